import { cluster } from "quorate";
import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { Quorums } from "../../dist/bounds/quorums.js";
import { findBound } from "../../dist/bounds/witness.js";
import { chooseEffort } from "../../dist/model/effort.js";
import { countLeftOut } from "../../dist/model/problem.js";
import { Runner } from "../../dist/parallel/runner.js";
import { runSync } from "../../dist/parallel/steps.js";
import { seed } from "../../dist/search/seed.js";
import { solveLocally } from "../../dist/solve/driver.js";
import { seeded } from "../support/inputs.js";
import { expectValid, towns, uniform } from "./helpers.js";

const COUNT = 70_000;

test.each([
  ["even points", () => [uniform(COUNT, 2, 1), {}]],
  ["outliers", () => [uniform(COUNT, 2, 2), { outliers: 300 }]],
  ["towns with weights", () => [towns(COUNT, 3), { weights: uniform(COUNT, 1, 4).coords, outliers: 7 }]],
  ["sites", () => [uniform(COUNT, 2, 5), { sites: uniform(20_000, 2, 6), outliers: 2 }]],
])("the bound that threads find block by block is that of a look at every point: %s", async (_, make) => {
  const [input, given] = make();
  const options = { minSize: 4, ...given };
  const problem = poseProblem(runSync(prepare(input, options)).parts[0], options);
  const quorums = new Quorums(problem);
  const reaches = Float64Array.from({ length: COUNT }, (_, point) => quorums.reach(point, 0));
  const search = findBound(problem, runSync(seed(problem)), new Quorums(problem));
  const { distance, points } = await new Runner({ threads: 3 }).run(search);
  expect(distance).toBe(reaches.toSorted()[COUNT - 1 - problem.outliers]);
  expect(new Set(points).size).toBe(problem.outliers + 1);
  expect(points.filter((point) => reaches[point] < distance)).toEqual([]);
});

test.each([
  ["towns", towns(COUNT, 13), { maxRadius: 0.05 }],
  ["few points", uniform(400, 2, 14), { maxRadius: 0.04 }],
  ["sites", uniform(3000, 2, 15), { maxRadius: 0.02, sites: uniform(900, 2, 16) }],
  ["large clusters", towns(3000, 17), { maxRadius: 1, minSize: 30 }],
])("with maxRadius, unservable points and those that the search finds make one bound: %s", (_, input, given) => {
  const options = { minSize: 4, ...given };
  const problem = poseProblem(runSync(prepare(input, options)).parts[0], options);
  const { space } = problem;
  const { centerOf, bound } = runSync(solveLocally(problem, chooseEffort("fast", problem, space.size)));
  const quorums = new Quorums(problem);
  const reaches = Float64Array.from(centerOf, (_, point) => quorums.reach(point, 0));
  expect(reaches.filter((reach) => reach > problem.maxRadius).length).toBeGreaterThan(20);
  // The last repairs may serve a few more points after the bound is found.
  expect(new Set(bound.points).size).toBeGreaterThan(countLeftOut(centerOf));
  expect(bound.distance).toBe(reaches.toSorted()[space.size - bound.points.length]);
  expect(bound.points.filter((point) => reaches[point] < bound.distance)).toEqual([]);
  expectValid(input, cluster(input, { ...options, method: "fast" }), options);
});

test.each([
  ["many dimensions", uniform(700, 30, 7), { minSize: 110 }],
  ["many dimensions and outliers", uniform(700, 12, 8), { minSize: 210, outliers: 5 }],
  ["a line, where whole nodes are counted", uniform(2100, 1, 9), { minSize: 1000 }],
])("the bound for large clusters is that of all pairs: %s", (_, input, options) => {
  const problem = poseProblem(runSync(prepare(input, options)).parts[0], options);
  const { space } = problem;
  const forAll = (compute) => new Float64Array(space.size).map((_, i) => compute(i));
  const radii = forAll((site) => forAll((point) => space.distance(point, site)).sort()[options.minSize - 1]);
  const reaches = forAll((point) =>
    radii.reduce((least, radius, site) => Math.min(least, Math.max(radius, space.distance(point, site))), Infinity),
  );
  const { distance } = runSync(findBound(problem, runSync(seed(problem)), new Quorums(problem)));
  expect(distance).toBe(reaches.sort()[space.size - 1 - problem.outliers]);
});

test.each([{}, { sites: uniform(40, 2, 11) }])("what is remembered of one limit misleads at no other", (given) => {
  const options = { minSize: 5, ...given };
  const problem = poseProblem(runSync(prepare(uniform(60, 2, 10), options)).parts[0], options);
  const { space } = problem;
  const times = (count, compute) => new Float64Array(count).map((_, i) => compute(i));
  const radii = times(space.siteCount, (site) => times(space.size, (point) => space.distance(point, site)).sort()[4]);
  const reachOf = (point) => Math.min(...radii.map((radius, site) => Math.max(radius, space.distance(point, site))));
  const quorums = new Quorums(problem, 32);
  const random = seeded(12);
  for (let question = 0; question < 3000; question++) {
    const [point, site] = [random.between(0, space.size - 1), random.between(0, space.siteCount - 1)];
    const limit = random.pick([0, 0.3 * random(), radii[site], reachOf(point), Infinity]);
    expect(quorums.isEligible(site, limit)).toBe(radii[site] <= limit);
    if (limit < Infinity) expect(quorums.canServe(point, limit)).toBe(reachOf(point) <= limit);
    if (question % 50 === 0)
      expect([quorums.radius(site), quorums.reach(point, 0)]).toEqual([radii[site], reachOf(point)]);
  }
});
