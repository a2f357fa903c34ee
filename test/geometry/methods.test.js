import { cluster, clusterAsync, InputError, verify } from "quorate";
import { describe, expect, test } from "vitest";
import { optimalRadius, rounding } from "../support/brute-force.js";
import { SHAPES, seeded, tinyCases } from "../support/inputs.js";

const FACTORS = { net: 4.1, "net-select": 4, "net-prune": 4.1, flow: 2 };
const METHODS = Object.keys(FACTORS);
const NET_METHODS = METHODS.filter((method) => method !== "flow");

/** Solves, and expects a valid result whose checked bound proves the factor without any tolerance. */
function solve(points, options, factor = FACTORS[options.method]) {
  const result = cluster(points, options);
  const { problems, boundChecked } = verify(points, result, options);
  const context = JSON.stringify(points.length < 20 ? { points, options } : options.minSize);
  expect({ problems, boundChecked }, context).toEqual({ problems: [], boundChecked: true });
  expect(result.radius, context).toBeLessThanOrEqual(factor * result.lowerBound);
  expect(result.lowerBound, context).toBeLessThanOrEqual(result.radius);
  return result;
}

function expectSoundBounds(method, cases, factor) {
  for (const { input, options, name } of cases) {
    const { lowerBound } = solve(input, { ...options, method }, factor);
    const optimum = optimalRadius(input, options);
    expect(lowerBound, name).toBeLessThanOrEqual(optimum + rounding(optimum, options.metric));
  }
}

describe.each(METHODS)("%s", (method) => {
  test("bounds the brute-force optimum from below, and so is within its factor of it", () => {
    expectSoundBounds(method, tinyCases(240, { maxPoints: 8 }));
  });

  test.each(Object.keys(SHAPES))("proves its factor on %s points", (shape) => {
    const random = seeded(9);
    const points = random.list(400, () => SHAPES[shape].point(random));
    for (const minSize of [2, 15, 150]) solve(points, { method, minSize, metric: SHAPES[shape].metric });
  });

  test("takes groups and standardized columns", () => {
    const random = seeded(6);
    const points = random.list(300, () => [random(), 1000 * random()]);
    solve(points, { method, minSize: 5, groups: points.map((_, i) => i % 3) });
    solve(points, { method, minSize: 5, standardize: "z-score" });
  });

  test("finds an optimum of 0", () => {
    const points = [0, 5, 0, 5, 5, 0].map((x) => [x, 1]);
    for (const minSize of [1, 3]) {
      expect(solve(points, { method, minSize })).toMatchObject({ radius: 0, lowerBound: 0, optimal: true });
    }
  });

  test("takes a spread from 1e-150 to 1e150", () => {
    const tight = [1, 2, 4].map((x) => [1e-150 * x, 0]);
    const far = [1e150, 0];
    expect(solve([...tight, far, far], { method, minSize: 2 }).radius).toBeLessThan(1e-149);
    expect(solve([...tight, far], { method, minSize: 2 }).radius).toBe(1e150);
    const ladder = Array.from({ length: 301 }, (_, i) => [10 ** (i - 150), 0]);
    solve([...ladder, ...ladder.slice(1)], { method, minSize: 2 });
  });

  test("keeps its factor where ties are decided by rounding", () => {
    for (let seed = 0; seed < 300; seed++) {
      const random = seeded(seed);
      const [step, metric] = [random.pick([0.1, 0.3, 1 / 7, 15]), random.pick(["euclidean", "manhattan", "haversine"])];
      const points = random.list(random.between(5, 14), (i) => [
        step * (i + random.between(0, 1)),
        seed % 2 ? 0 : step * (i % 5),
      ]);
      solve(points, { method, metric, minSize: random.between(2, 4) });
    }
  });

  test("gives the same result in both modes, and can be aborted", async () => {
    const random = seeded(1);
    const points = random.list(3000, () => [random(), random()]);
    const options = { method, minSize: 5 };
    expect(await clusterAsync(points, options)).toEqual(cluster(points, options));
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === "net" && controller.abort(new Error("enough"));
    await expect(clusterAsync(points, { ...options, signal: controller.signal, onProgress })).rejects.toThrow("enough");
  });
});

describe.each(NET_METHODS)("%s with constraints", (method) => {
  test("takes weights", () => {
    expectSoundBounds(method, tinyCases(240, { maxPoints: 8, constraints: ["weights"] }));
    const random = seeded(2);
    const points = random.list(2000, () => [random(), random()]);
    solve(points, { method, minSize: 7.5, weights: points.map(() => random.pick([0, 0, 0, 0, 0.1, 30])) });
  });

  test("takes maxSize from 2 × minSize − 1 up, at twice the factor", () => {
    const factor = method === "net-select" ? 8 : 8.1;
    const cases = tinyCases(160, { maxPoints: 8 });
    for (const { options } of cases) options.maxSize = 2 * options.minSize - 1;
    expectSoundBounds(method, cases, factor);
    const random = seeded(3);
    for (const { point, metric } of Object.values(SHAPES)) {
      const points = random.list(501, () => point(random));
      for (const maxSize of [13, 30]) solve(points, { method, metric, minSize: 7, maxSize }, factor);
    }
  });
});

test.each(["net", "net-prune"])("%s honours epsilon", (method) => {
  for (const { input, options } of tinyCases(48)) {
    for (const epsilon of [1e-9, 1e-6, 1, 1000]) solve(input, { ...options, method, epsilon }, 4 + epsilon);
  }
});

test.each([
  [{ method: "flow", weights: [1, 1, 1, 1] }, /weights.*split/s],
  [{ method: "flow", maxSize: 4 }, /maxSize/],
  [{ method: "flow", epsilon: 1 }, /epsilon/],
  [{ method: "net-select", epsilon: 1 }, /epsilon/],
  [{ method: "net", maxSize: 2 }, /maxSize.*3/s],
  [{ method: "net-prune", maxSize: 4, weights: [1, 1, 1, 1] }, /weights.*maxSize|maxSize.*weights/s],
  [{ method: "net", outliers: 1 }, /outliers/],
  [{ method: "flow", maxRadius: 1 }, /maxRadius/],
  [{ method: "net", sites: [[0]] }, /sites/],
  [{ method: "net", quotas: [{ members: [1, 0, 1, 0], min: 1 }] }, /quotas/],
  [{ method: "net", objective: "mean" }, /objective/],
  [{ method: "flow", centers: "free" }, /centers/],
])("refuses %j by name", (options, message) => {
  const call = () => cluster([[0], [1], [2], [3]], { minSize: 2, ...options });
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
