import { cluster, clusterAsync } from "quorate";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/inputs.js";
import { expectValid, towns, uniform, verified } from "./helpers.js";

const SQUARE = [
  [0, 0],
  [0, 1],
  [9, 9],
  [9, 8],
];

describe("cluster", () => {
  test("gives the whole result for two pairs", () => {
    const result = verified(SQUARE, { minSize: 2 });
    expect([...result.labels]).toEqual([0, 0, 1, 1]);
    expect([...result.sizes]).toEqual([2, 2]);
    expect(result).toMatchObject({ radius: 1, meanDistance: 0.5, lowerBound: 1, optimal: true, unassigned: 0 });
    expect(result.certificate).toMatchObject({ version: 1, kind: "witness", bound: 1 });
    expect(structuredClone(result)).toEqual(result);
  });

  test("measures across the date line in kilometres", () => {
    const points = [179.5, -179.5, 0, 0.25].map((longitude) => [longitude, 0]);
    expect(verified(points, { minSize: 2, metric: "haversine" }).radius).toBeCloseTo(111.19508, 4);
  });

  test("leaves its input as it was", () => {
    const points = uniform(500, 2, 1);
    const options = { minSize: 4, weights: new Float64Array(500).fill(1.5), sites: uniform(90, 2, 2) };
    const before = structuredClone([points, options]);
    verified(points, options);
    expect([points, options]).toEqual(before);
  });

  test("takes a minimum of 1, and of everything", () => {
    const points = towns(300, 1);
    expect(verified(points, { minSize: 1 })).toMatchObject({ radius: 0, optimal: true });
    const whole = verified(points, { minSize: 300 });
    expect([whole.centers.length, whole.optimal]).toEqual([1, true]);
  });

  test("takes zero and fractional weights, and a point heavier than the minimum", () => {
    expect(verified(SQUARE, { minSize: 1, weights: [0, 50, 0.25, 0.75] }).radius).toBe(1);
    const tenths = { minSize: 1, weights: new Array(10).fill(0.1) };
    expect(verified(uniform(10, 2, 1), tenths).centers).toHaveLength(1);
  });

  test("gives each position one center", () => {
    const random = seeded(3);
    const points = random.list(40_000, () => [random.between(0, 4), random.between(0, 4)]);
    const result = verified(points, { minSize: 10 });
    expect([result.centers.length, result.radius]).toEqual([25, 0]);
    expect(verified(new Array(100).fill([3, 3]), { minSize: 7 }).centers).toHaveLength(1);
    expect(verified(new Array(100).fill([3, 3]), { minSize: 7, maxSize: 50 }).centers.length).toBeLessThanOrEqual(3);
  });

  test("does not let a remote island coarsen a city", () => {
    const city = seeded(1).list(2000, (i) => [i % 50, Math.floor(i / 50)]);
    const result = verified([...city, [1e4, 0]], { minSize: 5 });
    expect(result.optimal).toBe(true);
    expect(result.certificate.points).toEqual([2000]);
    expect(result.centers.length).toBeGreaterThan(350);
  });

  test.each([1, 2, 3, 8, 60])("stays near its bound in %i dimensions", (dims) => {
    for (const metric of ["euclidean", "manhattan"]) {
      const result = verified(uniform(1200, dims, dims), { minSize: 6, metric });
      expect(result.radius).toBeLessThanOrEqual(1.25 * result.lowerBound);
    }
  });

  test("handles a large minimum, by count and by weight", () => {
    const points = uniform(30_000, 2, 5);
    const weights = Float64Array.from({ length: 30_000 }, (_, i) => i % 3);
    for (const options of [{ minSize: 1500 }, { minSize: 1500, weights }]) {
      const result = verified(points, options);
      expect(result.radius).toBeLessThanOrEqual(1.4 * result.lowerBound);
    }
  });
});

describe("clusterAsync", () => {
  const points = towns(70_000, 2);

  test.each([
    ["auto", {}],
    ["fast", { method: "fast" }],
    ["weights and sites", { weights: points.map((_, i) => i % 4), sites: points.filter((_, i) => i % 9 === 0) }],
  ])("gives the same result on one and on three threads: %s", async (_, extra) => {
    const options = { minSize: 8, seed: 5, ...extra };
    const result = await clusterAsync(points, { ...options, threads: 3 });
    expectValid(points, result, options);
    const alone = await clusterAsync(points, { ...options, threads: 1 });
    expect(alone.labels.every((label, i) => label === result.labels[i])).toBe(true);
    expect([alone.centers, alone.certificate]).toEqual([result.centers, result.certificate]);
  });

  test("repairs side by side with the same result on one and on three threads", async () => {
    const even = uniform(100_000, 3, 4);
    const shared = await clusterAsync(even, { minSize: 10, threads: 3 });
    const alone = await clusterAsync(even, { minSize: 10, threads: 1 });
    expectValid(even, shared, { minSize: 10 });
    expect(shared.radius).toBeLessThan(1.15 * shared.lowerBound);
    expect(alone.labels.every((label, i) => label === shared.labels[i])).toBe(true);
  });

  test("follows the seed", () => {
    const centersFor = (seed) => verified(uniform(600, 2, 1), { minSize: 5, seed }).centers;
    expect(centersFor(1)).toEqual(centersFor(1));
    expect(centersFor(1)).not.toEqual(centersFor(2));
  });

  test("reports progress, and can be aborted in any stage", async () => {
    const seen = [];
    await clusterAsync(points, { minSize: 8, method: "fast", onProgress: (progress) => seen.push(progress) });
    expect(seen.every(({ fraction }) => fraction >= 0 && fraction <= 1)).toBe(true);
    const stages = new Set(seen.map(({ stage }) => stage));
    expect([...stages]).toEqual(expect.arrayContaining(["index", "seed", "bound", "polish"]));
    for (const wanted of stages) {
      const controller = new AbortController();
      const onProgress = ({ stage }) => stage === wanted && controller.abort(new Error(wanted));
      const options = { minSize: 8, method: "fast", signal: controller.signal, onProgress };
      await expect(clusterAsync(points, options)).rejects.toThrow(wanted);
    }
  });

  test("honours a signal that is already aborted", async () => {
    const signal = AbortSignal.abort(new Error("too late"));
    await expect(clusterAsync(SQUARE, { minSize: 2, signal })).rejects.toThrow("too late");
    expect(() => cluster(SQUARE, { minSize: 2, signal })).toThrow("too late");
  });

  test("serves calls that overlap", async () => {
    const sizes = [4, 30];
    const results = await Promise.all(sizes.map((minSize) => clusterAsync(points, { minSize, method: "fast" })));
    for (const [i, minSize] of sizes.entries()) expectValid(points, results[i], { minSize });
  });
});
