// Serving more points: enough of them for a clustering to be valid at all, and with `maxRadius` as many as can be.
import { justAbove } from "../geometry/floats.js";
import { countLeftOut, isComplete, LEFT_OUT, type Problem, radiusOf, type Solution } from "../solver/problem.js";
import { type Catalogue, siteCenters } from "./centers.js";
import { type Judge, pairsAt } from "./judge.js";
import { Neighbourhood } from "./neighbourhood.js";
import { applyAnswer, boundOf, relaxation, repair } from "./questions.js";

/** With no `maxRadius`, these multiples of the radius so far are tried first, because their subproblems are smaller. */
const STRETCHES = [1.5, 4];
const STRETCH_LEVEL = 3;

/**
 * Completes a solution, or proves with its bound that none is complete. With `maxRadius` it then serves more points
 * until that is proved impossible. Tells of each step, and returns whether the matter is settled.
 */
export async function cover(
  problem: Problem,
  start: Solution,
  judge: Judge,
  topLevel: number,
  tell: (solution: Solution) => void,
): Promise<boolean> {
  const { space, maxRadius } = problem;
  const centerOf = new Int32Array(start.centerOf);
  const asked = { centerOf, bound: start.bound };
  const reached = Math.max(radiusOf(space, centerOf), start.bound.distance);
  if (!isComplete({ ...problem, outliers: Infinity }, start)) centerOf.fill(LEFT_OUT);
  const centers = siteCenters(problem);
  const limit = maxRadius === undefined ? Infinity : justAbove(maxRadius);
  const serve = (outliers: number, target: number, level: number) =>
    serveAllBut({ ...problem, outliers }, centers.below(target), target, centerOf, judge, level);

  for (const stretch of maxRadius === undefined && reached > 0 ? STRETCHES : []) {
    await serve(problem.outliers, stretch * reached, Math.min(topLevel, STRETCH_LEVEL));
  }
  const obstacle = await serve(problem.outliers, limit, topLevel);
  if (obstacle) tell({ ...start, bound: obstacle });
  if (obstacle || !isComplete(problem, asked)) return obstacle !== undefined;

  for (let leftOut = countLeftOut(centerOf); ; leftOut = countLeftOut(centerOf)) {
    // A bound for more outliers holds for fewer, and `start` was complete or had its bound for all that are allowed.
    tell(asked);
    if (maxRadius === undefined || leftOut === 0) return true;
    const proof = await serve(leftOut - 1, limit, topLevel);
    if (proof) tell({ ...asked, servesMost: true, contested: proof.points });
    if (proof || countLeftOut(centerOf) === leftOut) return proof !== undefined;
  }
}

/** Works on `centerOf` in place until it is complete. Returns a bound if it is proved that it cannot be. */
async function serveAllBut(
  problem: Problem,
  catalogue: Catalogue,
  target: number,
  centerOf: Int32Array,
  judge: Judge,
  topLevel: number,
): Promise<Solution["bound"] | undefined> {
  const solution = { centerOf, bound: undefined as never };
  for (let level = 0; level <= topLevel && judge.workLeft > 0 && !isComplete(problem, solution); level++) {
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
    for (const outliers of within > 0 ? new Set([leftOut.length - within, leftOut.length - 1]) : []) {
      const strict = repair(
        { ...problem, outliers: Math.max(outliers, problem.outliers) },
        neighbourhood,
        centerOf,
        () => false,
      );
      const answer = await judge.decide(strict.subproblem, level);
      if (answer.status !== "feasible") continue;
      applyAnswer(strict, answer.ballOf, centerOf);
      if (countLeftOut(centerOf) < leftOut.length) level--;
      break;
    }
  }
  return undefined;
}
