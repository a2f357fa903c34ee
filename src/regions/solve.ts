import { boundFreeRadius, freeBound } from "../methods/free/bound.js";
import type { Steps } from "../parallel/steps.js";
import { isComplete, NO_BOUND, type Problem, type Solution } from "../solver/problem.js";
import { boundsOf } from "./bounds.js";
import { Drawing, type Terms } from "./draw.js";
import { persist } from "./persist.js";
import { learnFromRelaxation } from "./relax.js";

/** Where a gap is left, the search goes on for a few rounds, over this many areas in all. */
const EXTRA_ROUNDS = { most: 6, patience: 4, areas: 30_000 };

/** Solves a problem whose clusters must be connected. The solution may be incomplete (see `isComplete`). */
export function* solveRegions(problem: Problem, terms: Terms): Steps<Solution> {
  const drawing = new Drawing(problem, terms);
  const centerOf = yield* drawing.afresh();
  const goal = problem.count?.goal;
  const countBound = goal && { clusters: goal === "most" ? drawing.count.most : drawing.count.least };
  if (terms.objective === "variance") {
    let bound = NO_BOUND;
    if (isComplete(problem, { centerOf })) {
      bound = problem.outliers > 0 ? yield* freeBound(problem, centerOf) : boundFreeRadius(problem, centerOf);
    }
    return { centerOf, bound, countBound, isBest: drawing.census.most === 1 };
  }
  let solution: Solution = { centerOf, countBound, ...(yield* boundsOf(problem, centerOf, terms)) };
  if (terms.objective !== "radius" || terms.method === "fast") return solution;
  // Counting seldom meets the most regions that can be formed, so that gap says nothing of what more work would gain.
  const most = goal === "most" ? 0 : Math.min(EXTRA_ROUNDS.most, Math.floor(EXTRA_ROUNDS.areas / terms.total));
  if (most > 0) solution = yield* persist(problem, solution, terms, { most, patience: EXTRA_ROUNDS.patience });
  return isComplete(problem, solution) ? yield* learnFromRelaxation(problem, solution, drawing, terms) : solution;
}
