import { cluster, clusterAsync, verify, verifyAsync } from "quorate";
import { describe, expect, test } from "vitest";
import { smallestBall } from "../../dist/geometry/enclosing-ball.js";
import { seeded, tinyCases } from "../support/inputs.js";
import { freeOptimum } from "./free-optimum.js";

const CASES = Number(process.env.QUORATE_CASES ?? 20);
const PLANAR = ["uniform", "ties", "duplicates", "identical", "line", "clumps", "spread", "tiny", "huge", "offset"];
const MIXES = [[], ["weights"], ["maxSize"], ["weights", "maxSize", "outliers"], ["groups", "quotas"]];

describe.each(MIXES.map((constraints) => [constraints.join(", ") || "no constraint", constraints]))(
  "free centers with %s",
  (_, constraints) => {
    const cases = tinyCases(CASES, { constraints, shapes: PLANAR, maxPoints: 9 }).map((each) => ({
      ...each,
      options: { ...each.options, centers: "free" },
      best: freeOptimum(each.input, each.options),
    }));

    test("exact equals brute force", async () => {
      for (const { name, input, options, best } of cases) {
        const result = await clusterAsync(input, { ...options, method: "exact" }).catch((error) => error);
        if (best === Infinity) {
          expect(result, name).toMatchObject({ name: "InfeasibleError", proved: true });
          continue;
        }
        expect(result.lowerBound, name).toBeLessThanOrEqual(best * (1 + 1e-14));
        expect(result.lowerBound, name).toBeGreaterThanOrEqual(best * (1 - 1e-10));
        // Near 1e9, a center can only be placed to within 1e-7.
        if (name.includes("offset")) expect(result.radius, name).toBeLessThan(best + 5e-7);
        else expect(result.optimal, name).toBe(true);
        expect(await verifyAsync(input, result, options), name).toMatchObject({ problems: [], boundChecked: true });
      }
    });

    test("the default method has a sound bound, and never does worse than centers at points", () => {
      for (const { name, input, options, best } of cases.filter(({ best }) => best < Infinity)) {
        const { centers, ...atPoints } = options;
        let fixed;
        try {
          fixed = cluster(input, atPoints);
        } catch (error) {
          expect(error.proved, name).toBe(false);
          continue;
        }
        const result = cluster(input, options);
        expect(result.lowerBound, name).toBeLessThanOrEqual(best * (1 + 1e-14));
        expect(result.radius, name).toBeLessThanOrEqual(fixed.radius * (1 + 1e-5));
        expect(verify(input, result, options), name).toMatchObject({ problems: [], boundChecked: true });
      }
    });
  },
);

test("the bound is sound in five dimensions", () => {
  const radiusOf = (points) => smallestBall(points.flat(), 5, [...points.keys()]).radius;
  for (const { name, input, options } of tinyCases(20, { shapes: ["fiveDims"], maxPoints: 8 })) {
    const asked = { ...options, centers: "free" };
    const result = cluster(input, asked);
    expect(result.lowerBound, name).toBeLessThanOrEqual(freeOptimum(input, options, radiusOf) * (1 + 1e-14));
    expect(verify(input, result, asked), name).toMatchObject({ problems: [], boundChecked: true });
  }
});

test("on the sphere, results hold across the date line, at the poles and between antipodes", () => {
  for (const { name, input, options } of tinyCases(80, { shapes: ["world", "dateLine", "poles", "antipodes"] })) {
    const result = cluster(input, { ...options, centers: "free" });
    expect(verify(input, result, { ...options, centers: "free" }), name).toMatchObject({
      problems: [],
      boundChecked: true,
    });
    expect(result.radius, name).toBeLessThanOrEqual(cluster(input, options).radius + 1e-3);
  }
});

test.each([
  [
    [
      [179, 0],
      [-179, 0],
    ],
    1,
  ],
  [
    [
      [0, 80],
      [120, 80],
      [-120, 80],
    ],
    10,
  ],
  [
    [
      [10, 20],
      [-170, -20],
    ],
    90,
  ],
])("the smallest cap around %j spans %d°", (points, degrees) => {
  const { radius } = cluster(points, { minSize: points.length, metric: "haversine", centers: "free" });
  expect(radius).toBeCloseTo((6371.0088 * degrees * Math.PI) / 180, 2);
});

test.each(["z-score", "mahalanobis"])("with %s, centers come back in the input's units", async (standardize) => {
  const random = seeded(1);
  const points = random.list(24, () => [1000 * random(), 5 + random()]);
  const options = { minSize: 3, centers: "free", standardize };
  const result = await clusterAsync(points, { ...options, method: "exact" });
  expect(result.centerCoords.every((value, i) => i % 2 === 0 || (value >= 5 && value <= 6))).toBe(true);
  expect(await verifyAsync(points, result, options)).toMatchObject({ problems: [], optimalChecked: true });
});

test("no two centers share a position", async () => {
  const cross = [
    [-1, 0],
    [1, 0],
    [0, -1],
    [0, 1],
    [50, 0],
    [58, 0],
    [20, 20],
    [20, 20],
    [20, 20],
    [20, 20],
  ];
  const { centerCoords, centers } = await clusterAsync(cross, { minSize: 2, centers: "free", method: "exact" });
  expect(new Set(Array.from(centers, (_, i) => `${centerCoords.subarray(2 * i, 2 * i + 2)}`)).size).toBe(
    centers.length,
  );
});

test.each([
  [{ metric: "manhattan" }, /manhattan/],
  [{ sites: [[0, 0]] }, /sites/],
  [{ maxRadius: 1 }, /maxRadius/],
  [{ metric: "haversine", method: "exact" }, /"exact" is not supported outside the plane/],
  [{ metric: "haversine", timeLimit: 1 }, /timeLimit is not supported outside the plane/],
])("%j is refused by name", async (options, message) => {
  await expect(
    clusterAsync(
      [
        [0, 0],
        [1, 1],
      ],
      { minSize: 2, centers: "free", ...options },
    ),
  ).rejects.toThrow(message);
});
