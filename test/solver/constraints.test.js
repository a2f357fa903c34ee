import { describe, expect, test } from "vitest";
import { distanceTable } from "../support/brute-force.js";
import { seeded } from "../support/inputs.js";
import { towns, uniform, verified } from "./helpers.js";

const points = towns(3000, 7);
const sites = points.filter((_, i) => i % 7 === 0);

describe("maxSize", () => {
  test("succeeds whenever some number of clusters fits the count", () => {
    const random = seeded(1);
    for (let trial = 0; trial < 40; trial++) {
      const minSize = random.between(1, 12);
      const maxSize = minSize + random.between(0, 2);
      const clusters = random.between(1, 25);
      const some = towns(random.between(clusters * minSize, clusters * maxSize), trial);
      const fewestSites = trial % 2 ? { sites: uniform(clusters, 2, trial), openSites: [0] } : {};
      const input = trial % 4 === 2 ? { matrix: distanceTable(some).table } : some;
      const { sizes } = verified(input, { minSize, maxSize, method: "fast", ...fewestSites });
      expect(Math.max(...sizes)).toBeLessThanOrEqual(maxSize);
    }
  });

  test("makes equal blocks of one treated and two controls", () => {
    const treated = points.map((_, i) => i % 3 === 0);
    const quotas = [
      { members: treated, min: 1 },
      { members: treated.map((is) => !is), min: 2 },
    ];
    expect(verified(points, { minSize: 3, maxSize: 3, quotas }).centers).toHaveLength(1000);
  });

  test.each([
    ["small whole", (_, i) => 1 + ((i * i) % 5), 20, 24],
    ["fractional", (random) => 10 * random(), 50, 52],
    ["multiples of five", (_, i) => [5, 10, 15, 10][i % 4], 100, 103],
    ["very uneven", (random) => Math.min(130, Math.floor(random() ** -1.5)), 100, 130],
  ])("packs %s weights into a narrow range", (_, weigh, minSize, maxSize) => {
    const random = seeded(4);
    const weights = points.map((_, i) => weigh(random, i));
    expect(verified(points, { minSize, maxSize, weights, method: "fast" }).unassigned).toBe(0);
  });
});

describe("sites", () => {
  test("sends each point to its nearest site when every site is busy enough", () => {
    const [many, few] = [uniform(4000, 2, 1), uniform(12, 2, 2)];
    const nearest = distanceTable(many, { sites: few }).table.map((row) => Math.min(...row));
    const result = verified(many, { minSize: 5, sites: few });
    expect(result.meanDistance).toBeCloseTo(nearest.reduce((a, b) => a + b) / 4000, 9);
  });

  test("opens a required site however remote it is", () => {
    const result = verified(points, { minSize: 10, sites: [[900, 900], ...sites], openSites: [0] });
    expect(result.centers).toContain(0);
    expect([result.optimal, result.certificate.kind]).toEqual([true, "open-sites"]);
  });
});

describe("your own distances", () => {
  test("reach the same radius as the coordinates they came from", () => {
    const some = points.slice(0, 500);
    const { radius } = verified(some, { minSize: 8 });
    expect(verified({ matrix: distanceTable(some).table }, { minSize: 8 }).radius).toBeCloseTo(radius, 9);
  });

  test("use only the pairs that are listed", () => {
    const steps = [-3, -2, -1, 1, 2, 3];
    const listed = seeded(1)
      .list(2000, (point) => steps.map((step) => [point, (point + step + 2000) % 2000, step > 0 ? step : -1.5 * step]))
      .flat();
    const [point, center, distance] = [0, 1, 2].map((column) => listed.map((pair) => pair[column]));
    expect(verified({ pairs: { point, center, distance }, pointCount: 2000 }, { minSize: 4 }).radius).toBeLessThan(4);
  });
});

describe("leaving points out", () => {
  test("more outliers give a smaller radius, and none is left out needlessly", () => {
    const radii = [0, 3, 12, 60].map((outliers) => {
      const result = verified(points, { minSize: 10, outliers });
      expect(result.radius).toBeLessThanOrEqual(1.1 * result.lowerBound);
      return result.radius;
    });
    expect(radii).toEqual(radii.toSorted((a, b) => b - a));
    expect(verified(new Array(9).fill([1, 1]), { minSize: 2, outliers: 4 }).unassigned).toBe(0);
  });

  test("maxRadius serves all that it can", () => {
    const line = [0, 1, 2, 50, 51, 100].map((x) => [x]);
    const result = verified(line, { minSize: 3, maxRadius: 2 });
    expect([...result.labels]).toEqual([0, 0, 0, -1, -1, -1]);
    expect(result).toMatchObject({ unassigned: 3, radius: 1, optimal: true });
    expect(verified(line, { minSize: 3, maxRadius: 0.5 })).toMatchObject({ unassigned: 6, radius: 0 });
  });
});

test("groups never mix, and the widest sets the radius", () => {
  const groups = points.map((_, i) => ["a", "b", 3][i % 3]);
  const alone = [0, 1, 2].map((group) => points.filter((_, i) => i % 3 === group));
  const widest = Math.max(...alone.map((some) => verified(some, { minSize: 6 }).radius));
  expect(verified(points, { minSize: 6, groups }).radius).toBeCloseTo(widest, 9);
});

describe("standardize", () => {
  const line = seeded(2).list(200, (i) => [Math.sin(i), Math.cos(7 * i)]);

  test("z-scores ignore each column's unit", () => {
    const stretched = line.map(([x, y]) => [1024 * x, y, 5]);
    const [a, b] = [line, stretched].map((some) => verified(some, { minSize: 4, standardize: "z-score" }));
    expect(b.lowerBound).toBeCloseTo(a.lowerBound, 9);
    expect(b.centerCoords.subarray(0, 3)).toEqual(Float64Array.from(stretched[b.centers[0]]));
  });

  test("Mahalanobis distances ignore mixing and repeating columns", () => {
    const mixed = line.map(([x, y]) => [x + 3 * y, y - x, 2 * x + 6 * y]);
    const [a, b] = [line, mixed].map((some) => verified(some, { minSize: 4, standardize: "mahalanobis" }));
    expect(b.lowerBound).toBeCloseTo(a.lowerBound, 9);
  });
});
