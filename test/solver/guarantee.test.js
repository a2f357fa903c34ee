import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { buildResult } from "../../dist/api/result.js";
import { runSync } from "../../dist/parallel/steps.js";
import { solveLocally } from "../../dist/solve/driver.js";
import { seeded } from "../support/inputs.js";
import { expectValid, towns } from "./helpers.js";

/** With no work for the search, the factor rests on the guarantee stage alone. */
function withoutSearch(points, options) {
  const prepared = runSync(prepare(points, options));
  const [part] = prepared.parts;
  const problem = poseProblem(part, options);
  const effort = { polishRounds: [0], finalPolish: 0, tighten: 0, topLevel: 0 };
  const result = buildResult(prepared, [{ part, problem, solution: runSync(solveLocally(problem, effort)) }], options);
  expectValid(points, result, options);
  return result;
}

/** Clumps of one more than a cluster, which cuts into whole clusters tend to tear apart. */
function clumps(seed) {
  const random = seeded(seed);
  return random
    .list(40, () => [80 * random() - 40, 80 * random() - 40])
    .flatMap(([x, y]) => random.list(random.between(6, 9), () => [x + random() / 10, y + random() / 10]));
}

test.each([
  ["plain counts", 2, () => ({})],
  ["the sphere", 2, () => ({ metric: "haversine" })],
  ["weights", 3, (points) => ({ weights: points.map((_, i) => 1 + (i % 3) / 2) })],
  ["quotas", 3, (points) => ({ quotas: [{ members: points.map((_, i) => i % 2), min: 2 }] })],
  ["sites", 3, (points) => ({ sites: points.filter((_, i) => i % 3 === 0) })],
  ["sites that must open", 3, (points) => ({ sites: points.filter((_, i) => i % 2 === 0), openSites: [0, 1, 2, 30] })],
])("the radius is within the factor of the bound for %s", (_, factor, optionsFor) => {
  for (let seed = 0; seed < 12; seed++) {
    const points = seed % 3 ? clumps(seed) : towns(400, seed).map(([x, y]) => [x / 3, y / 3]);
    const result = withoutSearch(points, { minSize: 5, ...optionsFor(points) });
    expect(result.radius).toBeLessThanOrEqual(factor * result.lowerBound);
  }
});
