import { cluster, clusterAsync, verifyAsync } from "quorate";
import { describe, expect, test } from "vitest";
import { grid, river, triangulated } from "./maps.js";

/** `verify` checks that each cluster is connected, and every bound. */
async function checked(input, options, solve = cluster) {
  const result = await solve(input, options);
  expect(await verifyAsync(input, result, options)).toMatchObject({ problems: [], boundChecked: true });
  return result;
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const { points, adjacency, weights } = triangulated(400);
const fast = { adjacency, weights, method: "fast" };

describe("each constraint", () => {
  const sites = grid(5).points.map(([x, y]) => [0.1 + x / 5, 0.1 + y / 5]);
  const siteMaxSizes = sites.map((_, site) => 3000 + 2000 * (site % 3));
  const cases = {
    "a narrow window": { minSize: 1000, maxSize: 1100 },
    quotas: { minSize: 1000, quotas: [{ members: points.map((_, i) => i % 7 === 0), min: 2 }] },
    "exact balance": { clusters: 16, balance: 0, weights: undefined },
    maxClusters: { maxClusters: 7 },
    "sites with limits": { sites, siteMaxSizes, openSites: [0, 1], clusters: 10 },
    outliers: { minSize: 2000, outliers: 12 },
    "a reach": { clusters: 4, maxRadius: 0.2 },
    "the fewest within a reach": { maxRadius: 0.2 },
    groups: { minSize: 1000, groups: points.map(([x]) => (x < 0.5 ? "west" : "east")), maxRadius: 0.3 },
  };
  test.each(Object.keys(cases))("%s", async (name) => {
    const result = await checked(points, { ...fast, ...cases[name] });
    expect(result.unassigned).toBeLessThan(name === "a reach" ? 220 : 13);
  });

  test("own distances that leave far pairs out", async () => {
    const within = (distance) => (distance < 0.25 ? distance : Infinity);
    const matrix = points.map(([x, y]) => points.map(([u, v]) => within(Math.hypot(x - u, y - v))));
    expect((await checked({ matrix }, { ...fast, minSize: 1500 })).radius).toBeLessThan(0.2);
  });
});

test("the most and the fewest come near their bounds", async () => {
  const most = await checked(points, { adjacency, weights, minSize: 600, clusters: "most" });
  expect(most.countBound).toBe(Math.floor(sum(weights) / 600));
  expect(most.centers.length).toBeGreaterThanOrEqual(0.95 * most.countBound);
  const fewest = await checked(points, { ...fast, maxSize: 1000 });
  expect(fewest.centers.length).toBeLessThanOrEqual(1.05 * fewest.countBound);
});

test("a heavy area fills one cluster, and parts the light ones on either side of it", async () => {
  const line = grid(5, 1);
  const options = { adjacency: line.adjacency, weights: [3, 3, 100, 3, 3], minSize: 10, clusters: "most" };
  expect(await checked(line.points, options)).toMatchObject({ countBound: 1, optimal: true });
});

test("each objective is best by its own measure", async () => {
  const options = { ...fast, clusters: 12 };
  const [radius, mean, weighted] = await Promise.all(
    ["radius", "mean", "weighted-mean"].map((objective) => checked(points, { ...options, objective })),
  );
  expect(radius.radius).toBeLessThan(mean.radius);
  expect(mean.meanDistance).toBeLessThan(radius.meanDistance);
  expect(weighted.weightedMeanDistance).toBeLessThan(radius.weightedMeanDistance);
});

test("variance finds regions that are alike, however they lie", async () => {
  const map = grid(12);
  const ringOf = ([x, y]) => Math.floor(Math.max(Math.abs(x - 5.5), Math.abs(y - 5.5)) / 2);
  const values = map.points.map((point) => [[0, 10, 1][ringOf(point)]]);
  const result = await checked(values, { adjacency: map.adjacency, clusters: 3, objective: "variance" });
  expect(result.radius).toBe(0);
});

test("a few large regions are balanced and compact", async () => {
  const map = grid(60);
  const { labels, radius } = await checked(map.points, {
    adjacency: map.adjacency,
    clusters: 4,
    balance: 0,
    method: "fast",
  });
  expect(radius).toBeLessThan(1.1 * Math.hypot(15, 15));
  const border = sum(map.adjacency.map((others, i) => others.filter((j) => labels[i] !== labels[j]).length));
  expect(border).toBeLessThan(1.3 * 120);
});

test("the bound knows that a river parts its banks", async () => {
  const map = river(9);
  const result = await checked(map.points, { adjacency: map.adjacency, minSize: 2 });
  expect(cluster(map.points, { minSize: 2 }).radius).toBe(1);
  expect(result).toMatchObject({ radius: 3, lowerBound: 3, optimal: true, certificate: { kind: "connected" } });
});

test("a hub with many leaves is one region", async () => {
  const star = grid(600, 1).points;
  const result = await checked(star, { adjacency: star.map(() => [0]), minSize: 2, method: "fast" });
  expect(result.sizes).toEqual(new Float64Array([600]));
});

test("the result does not depend on threads, or on how the links are listed", async () => {
  const options = { ...fast, minSize: 1000 };
  const twice = adjacency.map((others, i) => [i, ...others, ...others.toReversed()]);
  for (const [i, others] of adjacency.entries()) for (const j of others) twice[j].push(i);
  const { labels } = cluster(points, options);
  expect((await clusterAsync(points, { ...options, threads: 2, adjacency: twice })).labels).toEqual(labels);
});

test("a time limit gives a result that is no worse, and finishSignal ends it", async () => {
  const options = { adjacency, weights, minSize: 600, clusters: "most" };
  const finish = new AbortController();
  let steps = 0;
  const onProgress = () => ++steps === 60 && finish.abort();
  const plain = cluster(points, options);
  const patient = await checked(
    points,
    { ...options, timeLimit: 600, finishSignal: finish.signal, onProgress },
    clusterAsync,
  );
  expect(patient.centers.length - plain.centers.length || plain.radius - patient.radius).toBeGreaterThanOrEqual(0);
});
