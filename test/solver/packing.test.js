import { describe, expect, test } from "vitest";
import { plantedRequest } from "../../bench/support/planted.mjs";
import { seeded } from "../support/inputs.js";
import { verified } from "./helpers.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const sum = (values) => values.reduce((a, b) => a + b, 0);

function scatter(count, seed) {
  const next = seeded(seed);
  return { next, points: times(count, () => [next(), next()]) };
}

describe("weights in a narrow window", () => {
  test.each(times(15, (seed) => seed))("planted request %i gets a clustering", (seed) => {
    const { input, options } = plantedRequest(seed, 150);
    expect(verified(input, { ...options, method: "fast" }).unassigned).toBe(0);
  });

  test.each([
    [519, 15_000],
    [259, 3000],
    [102, 3000],
  ])("planted request %i, which trades alone cannot pack, gets a clustering", (seed, mostPoints) => {
    const { input, options } = plantedRequest(seed, mostPoints);
    expect(verified(input, { ...options, method: "fast" }).unassigned).toBe(0);
  });

  test("many small clusters come near the bound", () => {
    const { next, points } = scatter(1200, 1);
    const weights = points.map(() => Math.round(1000 * 30 ** next()));
    const { radius, lowerBound, centers } = verified(points, { weights, minSize: 47_500, maxSize: 52_500 });
    expect(centers.length).toBeGreaterThan(128);
    expect(radius / lowerBound).toBeLessThan(1.15);
  });

  test("the fewest clusters under a maximum are within 1% of the total's bound", () => {
    const { next, points } = scatter(800, 2);
    const weights = points.map(() => 10 + Math.floor(50 * next()));
    const { centers } = verified(points, { weights, maxSize: 100, objective: "mean" });
    expect(centers.length).toBeLessThanOrEqual(1.01 * Math.ceil(sum(weights) / 100));
  });
});

test("more outliers give a smaller radius in a narrow window", () => {
  const { next, points } = scatter(1000, 5);
  const weights = points.map(() => 1 + Math.floor(30 * next()));
  const radii = [0, 30, 400].map(
    (outliers) => verified(points, { weights, minSize: 95, maxSize: 105, outliers }).radius,
  );
  expect(radii[1]).toBeLessThan(radii[0]);
  expect(radii[2]).toBeLessThan(0.8 * radii[1]);
});

describe("many clusters within maxRadius", () => {
  test("no point is left out among enough others for a cluster", () => {
    const { points } = scatter(4000, 3);
    const options = { minSize: 20, maxSize: 21, maxRadius: 0.042, method: "fast" };
    const { labels } = verified(points, options);
    const leftOut = points.filter((_, i) => labels[i] < 0);
    const crowds = leftOut.map((point) => leftOut.filter((other) => between(point, other) <= options.maxRadius).length);
    expect(Math.max(...crowds)).toBeLessThan(options.minSize);
  });

  test("serving weight serves more weight, and serving points more points", () => {
    const { next, points } = scatter(2000, 4);
    const weights = points.map(() => (next() < 0.2 ? 10 : 1));
    const [byWeight, byPoints] = ["weight", "points"].map((serve) => {
      const { labels } = verified(points, { weights, minSize: 28, maxSize: 32, maxRadius: 0.033, serve });
      return weights.filter((_, i) => labels[i] >= 0);
    });
    expect(sum(byWeight)).toBeGreaterThan(sum(byPoints));
    expect(byPoints.length).toBeGreaterThan(byWeight.length);
  });
});
