import { verify } from "quorate";
import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { buildResult } from "../../dist/api/result.js";
import { clusterAtModes } from "../../dist/construct/modes.js";
import { NO_BOUND, radiusOf } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { seed } from "../../dist/search/seed.js";
import { seeded } from "../support/inputs.js";

const [CROWDS, EACH, DIMS] = [6, 90, 16];

/** Each crowd fills a unit cube, and the cubes lie apart in all directions. */
const random = seeded(3);
const corners = Array.from({ length: CROWDS }, () => Array.from({ length: DIMS }, () => 2 * random()));
const points = Array.from({ length: CROWDS * EACH }, (_, i) => corners[i % CROWDS].map((low) => low + random()));

function fromSeed(input, options) {
  const prepared = runSync(prepare(input, options));
  const [part] = prepared.parts;
  const problem = poseProblem(part, options);
  const known = { centerOf: runSync(seed(problem)), bound: NO_BOUND };
  const before = radiusOf(problem.space, known.centerOf);
  const solution = { ...known, centerOf: runSync(clusterAtModes(problem, before)) ?? known.centerOf };
  const result = buildResult(prepared, [{ part, problem, solution }], options);
  expect(verify(input, result, options).valid).toBe(true);
  return { ...result, before };
}

test.each([
  ["a window", { minSize: 52, maxSize: 200 }],
  ["a count", { minSize: 52, clusters: CROWDS }],
  ["weights", { minSize: 110, weights: points.map(() => random.between(1, 3)) }],
])("no cluster spans two crowds in many dimensions: %s", (_, options) => {
  const { labels, radius, before } = fromSeed(points, options);
  expect(radius).toBeLessThan(before);
  expect(new Set(Array.from(labels, (label, i) => `${label} ${i % CROWDS}`)).size).toBe(CROWDS);
});

test.each([
  ["crowds too small for a cluster", points, { minSize: 100, maxSize: 140 }],
  ["more clusters than crowds", points, { minSize: 50, clusters: 9 }],
  ["fewer positions than clusters", points.map((_, i) => corners[i % CROWDS]), { minSize: 50, maxSize: 60 }],
])("the clustering stays valid and gets no wider with %s", (_, input, options) => {
  const { radius, before } = fromSeed(input, options);
  expect(radius).toBeLessThanOrEqual(before);
});
