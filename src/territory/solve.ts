import type { Steps } from "../parallel/steps.js";
import { findBound } from "../solver/bound.js";
import { type Budget, chooseEffort, type Effort } from "../solver/effort.js";
import {
  isComplete,
  lossOf,
  type Problem,
  radiusOf,
  type Solution,
  servingAsMuch,
  strongerBound,
} from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { solve } from "../solver/solve.js";
import { VectorSpace } from "../space/vector-space.js";
import { leastLoss, leastRadius } from "./aims.js";
import { boundByCover } from "./cover-bound.js";
import { draw, isTerritorial } from "./draw.js";
import { solveFromCover } from "./from-cover.js";
import { solveFromModes } from "./from-modes.js";
import { boundBySpread } from "./greedy.js";
import { Ladder } from "./ladder.js";
import { solveCoarsely } from "./large.js";
import { affordsProgram, hasFewClusters, mostOf, suitsProgram, workFor } from "./scope.js";

/** Failing to find any clustering is worse than being slow, so every method tries as hard as the default. */
const COMPLETING: Budget["method"] = "auto";
const FLAT_DIMS = 4;
/** A bound from samples would not close a smaller gap. */
const SMALL_GAP = 1.02;
const BOUND_SHARE = 0.4;

/**
 * The default solver for the radius: the local search, and then, where clusters are few or counted and a gap is left,
 * the program over sites. The solution may fall short of the constraints (see `isComplete`).
 */
export function* solveForRadius(problem: Problem, budget: Budget, floor = 0): Steps<Solution> {
  const solution = yield* search(problem, budget, floor);
  if (!problem.count || floor === Number.MAX_VALUE || !isComplete(problem, solution)) return solution;
  // A witness knows nothing of a count, and with no minimum it proves nothing at all.
  const { centerOf, bound } = solution;
  const radius = radiusOf(problem.space, centerOf);
  return { ...solution, bound: yield* boundBySpread(servingAsMuch(problem, centerOf), radius, bound) };
}

function* search(problem: Problem, budget: Budget, floor: number): Steps<Solution> {
  const { space } = problem;
  const effort = chooseEffort(budget.method, problem, budget.total);
  const isMap = isTerritorial(problem);
  const work = workFor(problem, budget);
  // Repairs move large clusters slowly, so at first they only make a start for the program.
  let first = yield* solve(problem, isMap ? chooseEffort("fast", problem, budget.total) : effort, floor);
  if (isMap && budget.method === "auto" && !suitsProgram(problem, radiusOf(space, first.centerOf), work)) {
    const large = isFlat(problem) ? yield* solveLarge(problem, first, work, floor) : null;
    if (large) return large;
    first = yield* solve(problem, effort, floor, first.bound);
    if (space instanceof VectorSpace && !isFlat(problem)) first = yield* solveFromModes(problem, first, floor);
  }
  let solution = yield* complete(problem, first, budget);
  if (!isComplete(problem, solution)) return solution;
  if (budget.method === "auto" || problem.spareWeight !== undefined)
    solution = yield* serveMore(problem, solution, work);
  if (budget.method === "auto") solution = yield* shrink(problem, solution, effort, work, floor);
  const isFirst = solution.centerOf === first.centerOf;
  if (isMap || !isFirst) yield* draw(problem, solution.centerOf, effort, isFirst);
  return solution;
}

/** Cells of the tree are compact only in few dimensions. */
function isFlat(problem: Problem): problem is Problem<VectorSpace> {
  return problem.space instanceof VectorSpace && problem.space.dims <= FLAT_DIMS;
}

/** Null if the coarse search does no better than the first. */
function* solveLarge(
  problem: Problem<VectorSpace>,
  first: Solution,
  work: number,
  floor: number,
): Steps<Solution | null> {
  const { space, maxRadius, outliers } = problem;
  const isOpen = ({ centerOf, bound }: Solution, gap: number): boolean =>
    radiusOf(space, centerOf) > gap * Math.max(floor, bound.distance);
  if (isComplete(problem, first) && maxRadius === undefined && !isOpen(first, 1)) return null;
  const centerOf = yield* solveCoarsely(problem, first, work);
  if (!centerOf) return null;
  const rest = servingAsMuch(problem, centerOf);
  const bound = maxRadius === undefined ? first.bound : yield* findBound(rest, centerOf, new Quorums(problem));
  if (Math.min(outliers, rest.outliers) > 0 || !isOpen({ centerOf, bound }, SMALL_GAP)) return { centerOf, bound };
  return { centerOf, bound: yield* boundByCover(problem, radiusOf(space, centerOf), bound, BOUND_SHARE * work) };
}

function* shrink(problem: Problem, solution: Solution, effort: Effort, work: number, floor: number): Steps<Solution> {
  const rest = servingAsMuch(problem, solution.centerOf);
  const ladder = new Ladder(leastRadius(rest), solution.centerOf, Math.max(floor, solution.bound.distance));
  if (ladder.isClosed) return solution;
  if (!suitsProgram(rest, ladder.value, work)) {
    const isCounted =
      problem.maxRadius === undefined && problem.count?.most === mostOf(problem) && !hasFewClusters(problem);
    return isCounted ? yield* solveFromCover(problem, solution, effort) : solution;
  }
  // Where more might be served, that comes first and the radius is a detail.
  yield* ladder.climb(problem.maxRadius === undefined || solution.servesMost ? work : work / 4);
  return { ...solution, centerOf: ladder.centerOf, bound: strongerBound(solution.bound, ladder.proof) };
}

/** Looks for any valid clustering where the local search has found none, or for a proof that there is none. */
export function* complete(problem: Problem, solution: Solution, { total }: Budget): Steps<Solution> {
  const { maxRadius = Number.MAX_VALUE, start } = problem;
  if (isComplete(problem, solution) || solution.bound.distance > maxRadius) return solution;
  const work = workFor(problem, { method: COMPLETING, total });
  const ladder = new Ladder(leastRadius(problem), solution.centerOf, solution.bound.distance);
  if (!start && affordsProgram(problem, maxRadius, work)) yield* ladder.findAny(work);
  const centerOf = start?.slice() ?? ladder.centerOf;
  if (!isComplete(problem, { centerOf })) return { centerOf, bound: strongerBound(solution.bound, ladder.proof) };
  return { centerOf, bound: solution.bound };
}

/** With `maxRadius`. */
function* serveMore(problem: Problem, solution: Solution, work: number): Steps<Solution> {
  const { maxRadius } = problem;
  if (maxRadius === undefined) return solution;
  if (solution.servesMost || lossOf(problem, solution.centerOf) === 0) return { ...solution, servesMost: true };
  if (!suitsProgram(problem, maxRadius, work)) return solution;
  const ladder = new Ladder(leastLoss(problem), solution.centerOf, 0);
  yield* ladder.climb(work);
  const { centerOf, isClosed, proof } = ladder;
  const service = { servesMost: isClosed, serviceProof: isClosed && proof.refutation ? proof : undefined };
  if (centerOf === solution.centerOf) return { ...solution, ...service };
  const bound = yield* findBound(servingAsMuch(problem, centerOf), centerOf, new Quorums(problem));
  return { centerOf, bound, ...service };
}
