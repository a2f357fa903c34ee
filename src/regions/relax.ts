// Where regions are few, the same problem without connectedness has a strong bound, and its best clusters are often
// all but connected.
import type { Steps } from "../parallel/steps.js";
import { isServiceSettled, withAsMany } from "../proof/ranking.js";
import {
  isComplete,
  lossOf,
  type Problem,
  radiusOf,
  type Solution,
  sitesOf,
  strongerBound,
} from "../solver/problem.js";
import { withGoal } from "../territory/goal.js";
import { solveForRadius } from "../territory/solve.js";
import { replace } from "./bounds.js";
import type { Drawing, Terms } from "./draw.js";
import { ranksBefore } from "./rank.js";

/** With more regions, and no limit on their number, what sets the radius is local. */
const FEW_REGIONS = 48;
/** On a larger map the looser problem gets no bound that counts clusters. */
const MOST_POINTS = 30_000;

/** Takes a complete solution, and gives one that is no worse, with bounds that are no weaker. */
export function* learnFromRelaxation(
  problem: Problem,
  solution: Solution,
  drawing: Drawing,
  terms: Terms,
): Steps<Solution> {
  const { space, count, maxRadius } = problem;
  const regions = sitesOf(space, solution.centerOf).length;
  const isCovering = maxRadius !== undefined && count?.goal === "fewest" && solution.countBound?.clusters !== regions;
  const floor = Math.max(terms.floor, solution.bound.distance);
  const isCounted = regions <= FEW_REGIONS || regions === count?.most;
  const hasGap = radiusOf(space, solution.centerOf) > floor || !isServiceSettled(problem, solution);
  const isOpen = isCounted && space.size <= MOST_POINTS && hasGap;
  if (!isCovering && !isOpen) return solution;

  const posed = isCovering ? problem : { ...withAsMany(problem, solution.centerOf), start: solution.centerOf };
  const loose = yield* withGoal({ ...posed, adjacency: undefined }, terms, (each) =>
    solveForRadius(each, terms, floor),
  );
  if (!isComplete(problem, loose)) return solution;
  let best = solution;
  if (ranksBefore(problem, loose.centerOf, best.centerOf, floor, false)) {
    const centerOf = yield* drawing.connect(loose.centerOf);
    if (ranksBefore(problem, centerOf, best.centerOf, floor)) best = yield* replace(problem, best, centerOf, terms);
  }
  if (isCovering && (loose.countBound?.clusters ?? 0) > (best.countBound?.clusters ?? 0)) {
    best = { ...best, countBound: loose.countBound };
  }
  // What is proved of the looser clustering is about those with as many clusters that serve as much.
  const isAsMany = !count?.goal || sitesOf(space, loose.centerOf).length === sitesOf(space, best.centerOf).length;
  const servesAsMuch = maxRadius === undefined || lossOf(problem, loose.centerOf) === lossOf(problem, best.centerOf);
  if (!isAsMany || !servesAsMuch) return best;
  const { servesMost, serviceProof } = best.servesMost ? best : loose;
  return { ...best, bound: strongerBound(best.bound, loose.bound), servesMost, serviceProof };
}
