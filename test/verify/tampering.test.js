import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { InputError } from "../../dist/errors.js";
import { verify } from "../../dist/verify/index.js";
import { sumWithin } from "../../dist/verify/sum-within.js";
import { seeded } from "../support/inputs.js";

const points = [
  [0, 0],
  [0, 1],
  [9, 0],
  [9, 3],
];
const options = { minSize: 2 };
const witness = { version: 1, kind: "witness", bound: 3, points: [3] };
const result = {
  labels: Int32Array.of(0, 0, 1, 1),
  centers: Int32Array.of(0, 2),
  centerCoords: Float64Array.of(0, 0, 9, 0),
  dims: 2,
  distances: Float64Array.of(0, 1, 0, 3),
  sizes: Float64Array.of(2, 2),
  unassigned: 0,
  radius: 3,
  meanDistance: 1,
  lowerBound: 3,
  optimal: true,
  certificate: witness,
  metric: "euclidean",
};
const problemsOf = (...request) => verify(...request).problems.join(" ");

test("a true result passes, with its bound and its optimality", () => {
  const expected = {
    valid: true,
    problems: [],
    radius: 3,
    objectiveValue: 3,
    boundChecked: true,
    optimalChecked: true,
  };
  expect(verify(points, result, options)).toEqual(expected);
});

test.each([
  [{ labels: [0, 0, 1] }, /label for each/],
  [{ labels: [0, 0, 1, 2] }, /label of point 3/],
  [{ labels: [0, 0, 1, 0.5] }, /label of point 3/],
  [{ labels: [0, 0, 1, 0] }, /below the minimum/],
  [{ labels: [0, 0, -1, -1] }, /left out is 2/],
  [{ centers: [0, 1] }, /not one of its members/],
  [{ centers: [0, -1] }, /center of cluster 1 is -1/],
  [{ centerCoords: Float64Array.of(0, 0, 9, 1) }, /coordinates given for cluster 1/],
  [{ dims: 3 }, /dims/],
  [{ distances: Float64Array.of(0, 1, NaN, 3) }, /distance of point 2/],
  [{ sizes: Float64Array.of(2, 3) }, /size of cluster 1/],
  [{ unassigned: 1 }, /left out is given/],
  [{ radius: 2.9999999 }, /radius is given/],
  [{ radius: NaN }, /radius is given/],
  [{ meanDistance: 0.9 }, /mean distance/],
  [{ weightedMeanDistance: 0.9 }, /weighted mean distance/],
  [{ served: "weight" }, /measure of service/],
  [{ countBound: 2 }, /has a countBound/],
  [{ metric: "manhattan" }, /metric/],
  [{ scaling: { mean: [0, 0], matrix: [1, 0, 0, 1] } }, /scaling/],
  [{ lowerBound: 2 }, /called optimal/],
  [{ lowerBound: NaN }, /certificate fails/],
  [{ certificate: undefined }, /certificate fails/],
  [{ certificate: { ...witness, bound: 2 } }, /it is for 2/],
  [{ certificate: { ...witness, points: [0] } }, /could be the center/],
  [{ certificate: { ...witness, points: [] } }, /may be left out/],
  [{ certificate: { ...witness, points: [3, 3] } }, /distinct/],
  [{ certificate: { ...witness, points: [4] } }, /distinct/],
  [{ certificate: { ...witness, version: 2 } }, /version/],
  [{ certificate: { ...witness, kind: "none" } }, /no evidence/],
  [{ certificate: { ...witness, kind: "trust" } }, /not known/],
  [{ certificate: { ...witness, kind: "packing" } }, /enough points/],
  [{ certificate: { ...witness, kind: "open-sites", sites: [3] } }, /need not open/],
  [{ certificate: { ...witness, kind: "subproblem", bound: 4 } }, /above the radius/],
])("a result changed to %j fails", (change, message) => {
  expect(problemsOf(points, { ...result, ...change }, options)).toMatch(message);
});

test.each([
  [{ minSize: 3 }, /below the minimum/],
  [{ minSize: 1, maxSize: 1 }, /above the maximum/],
  [{ weights: [1, 1, 1, 0.999999] }, /below the minimum/],
  [{ groups: ["a", "a", "a", "b"] }, /group of point 3/],
  [{ quotas: [{ members: [1, 1, 0, 0], min: 1, name: "treated" }] }, /treated of cluster 1 is 0/],
  [{ maxRadius: 2 }, /beyond 2/],
  [{ outliers: 1 }, /may be left out/],
  [{ sites: points, openSites: [1] }, /must open/],
  [{ standardize: "z-score" }, /scaling/],
  [{ centers: "free" }, /centers are free/],
  [{ clusters: 3 }, /is 2, but it must be 3/],
  [{ maxClusters: 1 }, /at most 1/],
  [{ clusters: 2, balance: 0.1, weights: [1, 1, 1, 2] }, /cluster 0 is 2, below the minimum of 3/],
  [{ sites: points, siteMinSizes: [0, 0, 3, 0] }, /cluster 1 is 2, below the minimum of 3/],
  [{ sites: points, siteMaxSizes: [1, 9, 9, 9] }, /cluster 0 is 2, above the maximum of 1/],
  [{ adjacency: [[1], [2], [], [0]] }, /cluster 1 are not connected/],
  [{ clusters: "fewest" }, /called optimal, but it has 2 clusters/],
])("the result fails for the options %j", (change, message) => {
  expect(problemsOf(points, result, { ...options, ...change })).toMatch(message);
});

test("a subproblem's bound is reported as not checked", () => {
  const checked = verify(points, { ...result, certificate: { ...witness, kind: "subproblem" } }, options);
  expect(checked).toMatchObject({ valid: true, boundChecked: false, optimalChecked: false });
});

test("free centers take a packing, and a witness for half its bound", () => {
  const free = {
    labels: [0, 0, 1, 1],
    centers: [-1, -1],
    centerCoords: Float64Array.of(0, 0.5, 9, 1.5),
    optimal: true,
  };
  const check = (kind) => {
    const certificate = { ...witness, kind, bound: 1.5 };
    return verify(points, { ...free, lowerBound: 1.5, certificate }, { ...options, centers: "free" });
  };
  expect(check("packing")).toMatchObject({ valid: true, radius: 1.5, optimalChecked: true });
  expect(check("witness")).toMatchObject({ valid: true, optimalChecked: true });
  const wide = { ...free, centerCoords: Float64Array.of(0, 0, 9, 0), certificate: witness };
  expect(verify(points, wide, { ...options, centers: "free" }).problems.join()).toMatch(/enough points near point 3/);
});

test("with maxRadius, a result that leaves out a point in reach is not optimal", () => {
  const lazy = { labels: [0, 0, -1], centers: [0], optimal: true };
  expect(problemsOf([[0], [0], [1]], lazy, { minSize: 2, maxRadius: 2 })).toMatch(/could join cluster 0/);
  expect(problemsOf([[0], [0], [3]], lazy, { minSize: 2, maxRadius: 2 })).toBe("");
});

test("fractional weights may round, and whole ones may not", () => {
  const one = { labels: new Array(10).fill(0), centers: [0] };
  const same = new Array(10).fill([1]);
  expect(verify(same, one, { minSize: 1, weights: new Array(10).fill(0.1) }).valid).toBe(true);
  expect(verify(same, one, { minSize: 1e13 + 1, weights: new Array(10).fill(1e12) }).valid).toBe(false);
});

test.each([1e-170, 1e-150, 1e150, 1e170])("distances are right at a scale of %d", (scale) => {
  const { radius } = verify(
    [
      [0, 0],
      [3 * scale, 4 * scale],
    ],
    { labels: [0, 0], centers: [0] },
    options,
  );
  expect(radius / scale).toBeCloseTo(5, 12);
});

describe("a scaling", () => {
  // The covariance matrix of these is [[2.5, 1.5], [1.5, 2.5]].
  const tilted = [
    [2, 2],
    [-2, -2],
    [1, -1],
    [-1, 1],
  ];
  const passes = (standardize, matrix) => {
    const one = { labels: [0, 0, 0, 0], centers: [0], scaling: { mean: [0, 0], matrix } };
    return verify(tilted, one, { minSize: 4, standardize }).valid;
  };
  const zScores = [1, 0, 0, 1].map((entry) => entry / Math.sqrt(2.5));
  const whitening = [0.5, 0.5, 1, -1].map((entry) => entry * Math.SQRT1_2);

  test("must be the one that was asked for", () => {
    expect([passes("z-score", zScores), passes("mahalanobis", whitening)]).toEqual([true, true]);
    expect([passes("z-score", whitening), passes("mahalanobis", zScores)]).toEqual([false, false]);
    expect(passes("mahalanobis", whitening.slice(0, 2))).toBe(false);
  });
});

test("a million faults give a few messages", () => {
  const many = Array.from({ length: 1000 }, (_, i) => i);
  const { problems } = verify({ coords: many, dims: 1 }, { labels: many, centers: many }, options);
  expect(problems).toHaveLength(6);
  expect(problems.at(-1)).toMatch(/995 more/);
});

test.each([
  [[[0, NaN]], options],
  [[[0, 0], [1]], options],
  [[[0, 91]], { ...options, metric: "haversine" }],
  [points, { minSize: NaN }],
  [points, { ...options, weights: [1] }],
  [{ matrix: [[-1]] }, options],
])("bad input %j is an InputError", (input, given) => {
  expect(() => verify(input, result, given)).toThrow(InputError);
});

test("sums within a reach equal a full scan, ties included, for a small share of its work", () => {
  const random = seeded(3);
  const grid = random.list(4000, () => [random.between(0, 99), random.between(0, 99)]);
  const all = grid.map((_, i) => i);
  const measure = (a, b) => Math.abs(grid[a][0] - grid[b][0]) + Math.abs(grid[a][1] - grid[b][1]);
  let work = 0;
  const distance = (a, b) => ++work && measure(a, b);
  const sums = new Float64Array(grid.length);
  sumWithin({ apart: distance, distance, slack: () => 0, amountOf: (i) => i % 3, reach: 10 }, all, all, sums);
  expect([...sums]).toEqual(all.map((a) => all.reduce((sum, b) => sum + (measure(a, b) < 10 ? b % 3 : 0), 0)));
  expect(work).toBeLessThan(grid.length ** 2 / 6);
});

test("the checker imports nothing of the solver", () => {
  const folder = new URL("../../src/verify/", import.meta.url);
  const source = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => readFileSync(new URL(name, folder), "utf8"));
  expect(source.join("")).not.toMatch(/from "(\.\.\/)+(solver|space|rule|methods|geometry|api|objective)\//);
});
