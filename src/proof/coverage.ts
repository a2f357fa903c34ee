// All that ranks before the radius: a valid clustering at all, the fewest or most clusters, and with `maxRadius` serving most.
import { justAbove } from "../geometry/floats.js";
import {
  answers,
  type Bound,
  countLeftOut,
  isComplete,
  LEFT_OUT,
  losingLess,
  lossOf,
  NO_BOUND,
  type Problem,
  radiusOf,
  type Solution,
  sitesOf,
} from "../model/problem.js";
import { isCountSettled, isServiceSettled, withAsMany } from "../model/ranking.js";
import type { Count } from "../rule/count.js";
import { fewestClusters, mostClusters } from "../rule/totals.js";
import { type Catalogue, siteCenters } from "./centers.js";
import { type Judge, pairsAt } from "./judge.js";
import { Neighbourhood } from "./neighbourhood.js";
import { applyAnswer, boundOf, relaxation, repair } from "./questions.js";

/** With no `maxRadius`, these multiples of the radius so far are tried first, because their subproblems are smaller. */
const STRETCHES = [1.5, 4];
const STRETCH_LEVEL = 3;

/** Works on a clustering in place until it answers a problem. Returns a bound if it is proved that none does. */
type Serve = (problem: Problem, centerOf: Int32Array) => Promise<Bound | undefined>;

/**
 * Completes a solution, or proves with its bound that none is complete. Then improves its number of clusters and what
 * it serves, until more is proved impossible. Tells of each step, and returns whether all this is settled.
 */
export async function cover(
  problem: Problem,
  start: Solution,
  judge: Judge,
  topLevel: number,
  tell: (solution: Solution) => void,
): Promise<boolean> {
  const { space, maxRadius } = problem;
  const centers = siteCenters(problem);
  const limit = maxRadius === undefined ? Infinity : justAbove(maxRadius);
  const within =
    (target: number, level: number): Serve =>
    (asked, centerOf) =>
      serveAllBut(asked, centers.below(target), target, centerOf, judge, level);
  const serve = within(limit, topLevel);

  let solution: Solution = { ...start, centerOf: new Int32Array(start.centerOf) };
  if (!isComplete(problem, start)) {
    const { centerOf } = solution;
    const reached = Math.max(radiusOf(space, centerOf), start.bound.distance);
    if (!isComplete({ ...problem, outliers: Infinity }, start)) centerOf.fill(LEFT_OUT);
    for (const stretch of maxRadius === undefined && reached > 0 ? STRETCHES : []) {
      await within(stretch * reached, Math.min(topLevel, STRETCH_LEVEL))(problem, centerOf);
    }
    const obstacle = await serve(problem, centerOf);
    if (obstacle) tell({ ...start, bound: obstacle });
    if (obstacle || !isComplete(problem, solution)) return obstacle !== undefined;
    // A bound for all the outliers that are allowed holds for fewer, but one for a number of clusters may not.
    const { count } = problem;
    solution = count?.goal
      ? { centerOf, bound: NO_BOUND, countBound: countByTotals(problem, count) }
      : { centerOf, bound: start.bound };
    tell(solution);
  }
  for (const [isSettled, improve] of [
    [isCountSettled, improveCount],
    [isServiceSettled, serveMore],
  ] as const) {
    while (!isSettled(problem, solution)) {
      const next = await improve(problem, solution, serve);
      if (!next) break;
      solution = { ...next, centerOf: new Int32Array(next.centerOf) };
      tell(solution);
    }
  }
  return isCountSettled(problem, solution) && isServiceSettled(problem, solution);
}

function countByTotals({ rule, space, outliers, openSites }: Problem, { goal, most }: Count): Solution["countBound"] {
  if (goal === "most") return { clusters: Math.min(most, space.siteCount, mostClusters(rule, space.size)) };
  return { clusters: Math.max(openSites.length, fewestClusters(rule, space.size, outliers)) };
}

/** A clustering with a better number of clusters, or this one with a proof that there is none. */
async function improveCount(problem: Problem, solution: Solution, serve: Serve): Promise<Solution | undefined> {
  const { space, count } = problem;
  const clusters = sitesOf(space, solution.centerOf).length;
  const beyond = count?.goal === "most" ? { least: clusters + 1, most: count.most } : { least: 0, most: clusters - 1 };
  const asked = { ...problem, count: beyond };
  const centerOf = new Int32Array(space.size).fill(LEFT_OUT);
  const proof = await serve(asked, centerOf);
  if (proof) return { ...solution, countBound: { clusters, proof } };
  return answers(asked, centerOf) ? { centerOf, bound: NO_BOUND, countBound: solution.countBound } : undefined;
}

/** A clustering with as many clusters that serves more, or this one with a proof that there is none. */
async function serveMore(problem: Problem, solution: Solution, serve: Serve): Promise<Solution | undefined> {
  const centerOf = new Int32Array(solution.centerOf);
  const asked = losingLess(withAsMany(problem, centerOf), lossOf(problem, centerOf));
  const proof = await serve(asked, centerOf);
  if (proof) return { ...solution, servesMost: true, serviceProof: proof };
  return answers(asked, centerOf) ? { ...solution, centerOf } : undefined;
}

async function serveAllBut(
  problem: Problem,
  catalogue: Catalogue,
  target: number,
  centerOf: Int32Array,
  judge: Judge,
  topLevel: number,
): Promise<Bound | undefined> {
  for (let level = 0; level <= topLevel && judge.workLeft > 0 && !answers(problem, centerOf); level++) {
    const leftOut = [...centerOf.keys()].filter((point) => centerOf[point] === LEFT_OUT);
    const neighbourhood = new Neighbourhood(problem, catalogue, pairsAt(level), judge.workLeft);
    for (const point of leftOut) neighbourhood.require(point);
    neighbourhood.grow(centerOf.keys());
    const loose = relaxation(problem, neighbourhood);
    const verdict = await judge.decide(loose.subproblem, level);
    if (verdict.status === "infeasible") return boundOf(problem, loose, verdict.core, target);
    if (neighbourhood.isWhole) {
      if (verdict.status === "feasible") applyAnswer(loose, verdict.ballOf, centerOf);
      continue;
    }
    // All that are asked for if possible, and otherwise one more.
    const within = leftOut.filter((point) => neighbourhood.required.has(point)).length;
    const allowances = [leftOut.length - within, leftOut.length - 1].map((count) => Math.max(count, problem.outliers));
    for (const outliers of within > 0 ? new Set(allowances) : []) {
      const strict = repair({ ...problem, outliers }, neighbourhood, centerOf, () => false);
      const answer = await judge.decide(strict.subproblem, level);
      if (answer.status !== "feasible") continue;
      applyAnswer(strict, answer.ballOf, centerOf);
      if (countLeftOut(centerOf) < leftOut.length) level--;
      break;
    }
  }
  return undefined;
}
