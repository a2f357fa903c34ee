// More search for the radius, where time is given for it or the prover has redrawn some regions.
import { totalCost } from "../../cost/objectives.js";
import { within } from "../../cost/pair-cost.js";
import { isComplete, lossOf, type Problem, radiusOf, reachOf, type Solution } from "../../model/problem.js";
import {
  byRadius,
  type Figures,
  isCountSettled,
  isServiceSettled,
  ranksBefore,
  withAsMany,
} from "../../model/ranking.js";
import type { Steps } from "../../parallel/steps.js";
import { scramble } from "../../random.js";
import { replace } from "./bounds.js";
import { Drawing, type Terms } from "./multilevel.js";

/** One round in this many starts afresh, and the others go on from the best. */
const FRESH_START = 3;

/** The most rounds in all, and the most in a row that gain nothing. */
export interface Rounds {
  readonly most: number;
  readonly patience: number;
}

/** Searches until the rounds or the time are over, or nothing is left to gain. */
export function* persist(problem: Problem, start: Solution, terms: Terms, { most, patience }: Rounds): Steps<Solution> {
  if (isSettled(problem, start, terms)) return start;
  // Each call must leave the paths of those before it, which end at the same clustering or have another patience.
  const seed = start.centerOf.reduce((hash, site) => scramble(hash + site), problem.seed ^ patience);
  const floor = Math.max(terms.floor, problem.count?.goal || !isComplete(problem, start) ? 0 : start.bound.distance);
  const drawing = new Drawing({ ...problem, seed }, { ...terms, floor });
  let best = start;
  for (let round = 1, stale = 0; round <= most && stale < patience; round++) {
    if (terms.isOver?.() || isSettled(problem, best, terms)) break;
    const isWhole = isComplete(problem, best);
    const centerOf = yield* isWhole && round % FRESH_START > 0 ? drawing.further(best.centerOf) : drawing.afresh();
    // A clustering that is better in its mean alone is kept, but is no reason to go on.
    const isProgress = ranksBefore(problem, centerOf, best.centerOf, byRadius(problem, terms.floor));
    stale = isProgress ? 0 : stale + 1;
    if (isProgress) best = yield* replace(problem, best, centerOf, terms);
    else if (ranksBefore(problem, centerOf, best.centerOf, byRadiusAndMean(problem, terms.floor)))
      best = { ...best, centerOf };
  }
  return best;
}

/** A subproblem cares for nothing but the radius, so the regions that come from one need their shapes back. */
export function* reshape(problem: Problem, solution: Solution, terms: Terms): Steps<Solution> {
  const floor = Math.max(terms.floor, radiusOf(problem.space, solution.centerOf));
  const drawing = new Drawing(withAsMany(problem, solution.centerOf), { ...terms, floor });
  return { ...solution, centerOf: yield* drawing.polish(solution.centerOf) };
}

export function isSettled(problem: Problem, solution: Solution, { floor }: Terms): boolean {
  const { space } = problem;
  if (!isComplete(problem, solution)) return solution.bound.distance > reachOf(problem);
  const isTight = radiusOf(space, solution.centerOf) <= Math.max(floor, solution.bound.distance);
  return isTight && isCountSettled(problem, solution) && isServiceSettled(problem, solution);
}

/** Of two clusterings with one radius, the better serves more, and then has less distance in all. */
export function byRadiusAndMean(problem: Problem, floor: number): Figures {
  return (centerOf) => [
    ...byRadius(problem, floor)(centerOf),
    lossOf(problem, centerOf),
    totalCost(problem, within(), centerOf),
  ];
}
