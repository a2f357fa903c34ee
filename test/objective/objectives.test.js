import { cluster, clusterAsync, InfeasibleError, InputError, verify } from "quorate";
import { describe, expect, test } from "vitest";
import { bruteForce } from "../support/brute-force.js";
import { SHAPES, seeded, tinyCases } from "../support/inputs.js";
import { leastTotal, meanOf, membersOf, microdata, scatter, squared, sum } from "./helpers.js";

function checked(input, options, name) {
  const result = cluster(input, options);
  const { problems, boundChecked } = verify(input, result, options);
  expect(problems, name).toEqual([]);
  expect(boundChecked, name).toBe(true);
  return result;
}

const varianceOf = (points, { labels }) => sum(membersOf(points, labels).map(scatter));
const starCost = (part) => Math.min(...part.map((center) => sum(part.map((p) => Math.sqrt(squared(p, center))))));
const SIZES = [[], ["weights"], ["maxSize"], ["groups"], ["quotas"], ["weights", "maxSize", "quotas", "groups"]];
const CENTERS = [["sites"], ["openSites"], ["matrix"], ["pairs"], ["sites", "matrix", "weights"], ["sites", "maxSize"]];

describe.each([
  ["variance", SIZES, Object.keys(SHAPES).filter((shape) => shape !== "manhattan")],
  ["mean", [...SIZES, ...CENTERS], Object.keys(SHAPES)],
])("%s", (objective, constraintSets, shapes) => {
  test.each(constraintSets.map((set) => [set]))("is valid, with a true bound, under %j", (constraints) => {
    for (const { name, input, options } of tinyCases(60, { constraints, shapes, maxPoints: 8 })) {
      const best = bruteForce(input, options);
      let result;
      try {
        result = checked(input, { ...options, objective }, name);
      } catch (error) {
        if (!(error instanceof InfeasibleError)) throw error;
        expect(best === null || !error.proved, name).toBe(true);
        continue;
      }
      expect(result.lowerBound, name).toBeLessThanOrEqual(best.radius * (1 + 1e-9) + 1e-9);
    }
  });

  test("honours weights, a maximum, quotas and groups together on a larger input", () => {
    const points = microdata(900, 3);
    const random = seeded(2);
    const options = {
      ...{ objective, minSize: 8, maxSize: 14, method: "fast", standardize: "mahalanobis" },
      weights: points.map(() => 0.5 + random()),
      groups: points.map((_, i) => i % 2),
      quotas: [{ members: points.map(() => random() < 0.5), min: 2 }],
    };
    expect(checked(points, options).optimal).toBe(false);
  });

  test("keeps every size equal if asked to", () => {
    const { sizes } = checked(microdata(200, 2), { objective, minSize: 5, maxSize: 5, method: "fast" });
    expect(new Set(sizes)).toEqual(new Set([5]));
  });

  test("gives the same result on any number of threads", async () => {
    const points = microdata(36_000, 3);
    const options = { objective, minSize: 6, method: "fast" };
    const { labels } = await clusterAsync(points, { ...options, threads: 3 });
    expect(checked(points, options).labels.every((label, i) => label === labels[i])).toBe(true);
  });

  test("is optimal at a cost of 0, with one cluster for each position", () => {
    const points = Array.from({ length: 90 }, (_, i) => [0.1 * (i % 3), 0.7 * (i % 3) ** 2]);
    const result = checked(points, { objective, minSize: 4 });
    expect(result).toMatchObject({ radius: 0, optimal: true });
    expect([...result.sizes]).toEqual([30, 30, 30]);
  });

  test.each([
    ...(objective === "variance" ? [[{ method: "exact" }, /"exact"/]] : []),
    [{ method: "flow" }, /"flow"/],
    [{ centers: objective === "mean" ? "free" : "points" }, /centers/],
  ])("refuses %j by name", async (extra, name) => {
    const error = await clusterAsync(microdata(9, 2), { objective, minSize: 3, ...extra }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(name);
    expect(error.message).toContain(objective);
  });
});

describe("against every partition of a tiny input", () => {
  const cases = tinyCases(150, { shapes: ["uniform", "ties", "line", "fiveDims", "clumps"], maxPoints: 9 });

  test.each([
    ["variance", scatter, varianceOf],
    ["mean", starCost, (_, { distances }) => sum(distances)],
  ])("the %s is nearly always least, and always where it is called optimal", (objective, costOf, totalOf) => {
    let hits = 0;
    for (const { name, input, options } of cases) {
      const result = checked(input, { ...options, objective }, name);
      const isLeast = totalOf(input, result) <= leastTotal(input, options, costOf) * (1 + 1e-9) + 1e-12;
      expect(isLeast || !result.optimal, name).toBe(true);
      hits += isLeast;
    }
    expect(hits / cases.length).toBeGreaterThan(0.95);
  });

  test("one varying column is solved exactly, with or without a maximum", () => {
    for (const { name, input, options } of tinyCases(80, { shapes: ["line"], constraints: ["maxSize"] })) {
      const least = leastTotal(input, options, scatter);
      if (least === Infinity) continue;
      const points = input.map(([x]) => [5, x]);
      const result = checked(points, { ...options, objective: "variance" }, name);
      expect(result.optimal, name).toBe(true);
      expect(varianceOf(points, result), name).toBeCloseTo(least, 9);
    }
  });
});

test("each objective beats the default at its own measure", () => {
  const points = microdata(300, 3);
  const [radius, mean, variance] = ["radius", "mean", "variance"].map((objective) =>
    checked(points, { minSize: 10, objective }),
  );
  expect(mean.meanDistance).toBeLessThan(radius.meanDistance);
  expect(varianceOf(points, variance)).toBeLessThan(Math.min(varianceOf(points, radius), varianceOf(points, mean)));
  expect([mean.optimal, variance.optimal]).toEqual([false, false]);
  expect(variance.lowerBound).toBeGreaterThan(0);
});

test("a radius that meets its bound does not make the mean optimal", () => {
  const random = seeded(1);
  // The far pair sets the radius, and the rest have a gap that the fast method leaves.
  const result = checked([[100, 0], [102, 0], ...random.list(200, () => [random(), random()])], {
    minSize: 2,
    objective: "mean",
    method: "fast",
  });
  expect(result).toMatchObject({ radius: 2, lowerBound: 2, optimal: false });
});

test("the centers of the variance are centroids, in the input's units", () => {
  const points = microdata(60, 4);
  const result = checked(points, { minSize: 5, objective: "variance", standardize: "z-score", centers: "free" });
  const centroids = membersOf(points, result.labels).flatMap(meanOf);
  expect([...result.centerCoords]).toEqual(centroids.map((value) => expect.closeTo(value, 8)));
  expect(new Set(result.centers)).toEqual(new Set([-1]));
});

test("the variance refuses what has no centroid", () => {
  const options = { minSize: 1, objective: "variance" };
  expect(() => cluster({ matrix: [[0]] }, options)).toThrow(/your own distances/);
  expect(() => cluster([[0]], { ...options, sites: [[1]] })).toThrow(/sites/);
  expect(() => cluster([[0]], { ...options, metric: "manhattan" })).toThrow(/manhattan/);
  expect(() => cluster([[0]], { ...options, maxRadius: 1 })).toThrow(/maxRadius/);
});

test("a search is not misled by the scale of its coordinates", () => {
  const points = microdata(120, 3);
  const options = { minSize: 4, objective: "variance" };
  const plain = varianceOf(points, checked(points, options));
  for (const scale of [1e-200, 1e200]) {
    const scaled = points.map((point) => point.map((value) => value * scale));
    expect(varianceOf(points, checked(scaled, options)) / plain).toBeLessThan(1.02);
  }
});

test("a lone point joins the nearest crowd, however far its first cluster was from there", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = seeded(seed);
    const place = () => random.list(2, () => 1000 * random());
    const towns = random.list(4, place);
    const points = [place(), ...random.list(404, (i) => towns[i % 4].map((value) => value + random()))];
    const { labels } = checked(points, { minSize: 4, objective: "variance", method: "fast" });
    const away = points.slice(1).map((point) => Math.sqrt(squared(point, points[0])));
    const mates = away.filter((_, i) => labels[i + 1] === labels[0]);
    expect(Math.max(...mates), `seed ${seed}`).toBeLessThan(Math.min(...away) + 2);
  }
});
