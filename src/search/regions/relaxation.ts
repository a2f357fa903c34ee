import { lossOf, type Problem, type Solution, sitesOf, strongerBound } from "../../model/problem.js";
import { byRadius, ranksBefore } from "../../model/ranking.js";
import type { Steps } from "../../parallel/steps.js";
import { replace } from "./bounds.js";
import { Drawing, type Terms } from "./multilevel.js";
import { byRadiusAndMean } from "./persist.js";
/**
 * Takes a complete solution, and a `loose` one whose clusters need not be connected. Gives one that is no worse than the
 * first, with bounds that are no weaker.
 */
export function* learnFromRelaxation(
  problem: Problem,
  solution: Solution,
  loose: Solution,
  terms: Terms,
): Steps<Solution> {
  const { space, count, maxRadius } = problem;
  const floor = Math.max(terms.floor, solution.bound.distance);
  let best = solution;
  if (ranksBefore(problem, loose.centerOf, best.centerOf, byRadius(problem, floor))) {
    const centerOf = yield* new Drawing(problem, terms).connect(loose.centerOf);
    if (ranksBefore(problem, centerOf, best.centerOf, byRadiusAndMean(problem, floor)))
      best = yield* replace(problem, best, centerOf, terms);
  }
  if (count?.goal === "fewest" && (loose.countBound?.clusters ?? 0) > (best.countBound?.clusters ?? 0)) {
    best = { ...best, countBound: loose.countBound };
  }
  // What is proved of the looser clustering is about those with as many clusters that serve as much.
  const isAsMany = !count?.goal || sitesOf(space, loose.centerOf).length === sitesOf(space, best.centerOf).length;
  const servesAsMuch = maxRadius === undefined || lossOf(problem, loose.centerOf) === lossOf(problem, best.centerOf);
  if (!isAsMany || !servesAsMuch) return best;
  const { servesMost, serviceProof } = best.servesMost ? best : loose;
  return { ...best, bound: strongerBound(best.bound, loose.bound), servesMost, serviceProof };
}
