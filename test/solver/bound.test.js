import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { Runner } from "../../dist/parallel/runner.js";
import { runSync } from "../../dist/parallel/steps.js";
import { findBound } from "../../dist/solver/bound.js";
import { Quorums } from "../../dist/solver/quorums.js";
import { seed } from "../../dist/solver/seed/seed.js";
import { towns, uniform } from "./helpers.js";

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
