// Where regions are few, the same problem without connectedness has a strong bound, and its best clusters are often
// all but connected.
import type { Steps } from "../parallel/steps.js";
import { withAsMany } from "../proof/ranking.js";
import { type Problem, radiusOf, type Solution, sitesOf, strongerBound } from "../solver/problem.js";
import { withGoal } from "../territory/goal.js";
import { solveForRadius } from "../territory/solve.js";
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
  const { space, count, maxRadius, outliers } = problem;
  if (maxRadius !== undefined && outliers > 0) return solution;
  const regions = sitesOf(space, solution.centerOf).length;
  const isCovering = maxRadius !== undefined && count?.goal === "fewest" && solution.countBound?.clusters !== regions;
  const floor = Math.max(terms.floor, solution.bound.distance);
  const isCounted = regions <= FEW_REGIONS || regions === count?.most;
  const isOpen = isCounted && space.size <= MOST_POINTS && radiusOf(space, solution.centerOf) > floor;
  if (!isCovering && !isOpen) return solution;

  const posed = isCovering ? problem : { ...withAsMany(problem, solution.centerOf), start: solution.centerOf };
  const loose = yield* withGoal({ ...posed, adjacency: undefined }, terms, (each) =>
    solveForRadius(each, terms, floor),
  );
  let { centerOf, countBound } = solution;
  if (ranksBefore(problem, loose.centerOf, centerOf, floor, false)) {
    const connected = yield* drawing.connect(loose.centerOf);
    if (ranksBefore(problem, connected, centerOf, floor)) centerOf = connected;
  }
  if (countBound && loose.countBound && loose.countBound.clusters > countBound.clusters) countBound = loose.countBound;
  const isAsMany = !count?.goal || sitesOf(space, loose.centerOf).length === sitesOf(space, centerOf).length;
  const bound = isAsMany ? strongerBound(solution.bound, loose.bound) : solution.bound;
  return { ...solution, centerOf, countBound, bound };
}
