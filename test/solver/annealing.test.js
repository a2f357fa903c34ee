import { expect, test } from "vitest";
import { plantedRequest } from "../../bench/support/planted.mjs";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { buildResult } from "../../dist/api/result.js";
import { verify } from "../../dist/index.js";
import { isComplete, LEFT_OUT, NO_BOUND } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { Tightener } from "../../dist/search/tighten/tightener.js";

const SEEDS = Array.from({ length: 15 }, (_, seed) => seed);

/** Anneals from nothing. Null if that finds no clustering, and otherwise the verified result. */
function annealed(input, options, work = 2e7) {
  const prepared = runSync(prepare(input, options));
  const [part] = prepared.parts;
  const problem = poseProblem(part, options);
  const solution = { centerOf: new Int32Array(prepared.count).fill(LEFT_OUT), bound: NO_BOUND };
  runSync(new Tightener(problem, solution).anneal(Number.MAX_VALUE, work));
  if (!isComplete(problem, solution)) {
    expect(solution.centerOf.every((site) => site === LEFT_OUT)).toBe(true);
    return null;
  }
  const result = buildResult(prepared, [{ part, problem, solution }], options);
  expect(verify(input, result, options).problems).toEqual([]);
  return result;
}

test.each(SEEDS)("annealing alone packs planted request %i", (seed) => {
  const { input, options } = plantedRequest(seed, 100);
  expect(annealed(input, options).unassigned).toBe(0);
});

test.each([1, 2, 3, 6, 12])("it opens the required sites, and meets a quota: request %i", (seed) => {
  const { input, options } = plantedRequest(seed, 100);
  // The generator deals its first points out to the clusters in turn, and numbers their sites first.
  const quotas = [{ members: options.weights.map((_, point) => point < options.weights.length / 2), min: 1 }];
  const { centers } = annealed(input, { ...options, quotas, openSites: [0, 1, 2] });
  expect([...centers]).toEqual(expect.arrayContaining([0, 1, 2]));
});

test("it leaves out points that fit nowhere, and no more than it may", () => {
  const points = Array.from({ length: 14 }, (_, i) => [i, i % 3]);
  const weights = [0.7, 0.3, 0.6, 0.4, 0.95, 0.2, 0.8, 0.5, 0.5, 0.95, 0.1, 0.9, 0.35, 0.65];
  const options = { weights, minSize: 1, maxSize: 1.001 };
  const { labels } = annealed(points, { ...options, outliers: 2 });
  expect(weights.filter((_, i) => labels[i] < 0)).toEqual([0.95, 0.95]);
  expect(annealed(points, { ...options, outliers: 1 }, 1e6)).toBeNull();
});
