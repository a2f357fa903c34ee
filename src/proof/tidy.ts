import { within } from "../cost/pair-cost.js";
import type { Effort } from "../model/effort.js";
import { LEFT_OUT, type Problem, radiusOf, type Solution } from "../model/problem.js";
import { withAsMany } from "../model/ranking.js";
import { allocate, sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { mannerOf, polish } from "../search/descent/polish.js";
import { redraw } from "../search/descent/redraw.js";
import { nameByMember, offerSites } from "../search/free/free-centers.js";
import { isTerritorial } from "../search/sites/scope.js";
import { Tightener } from "../search/tighten/tightener.js";
import type { VectorSpace } from "../space/vector-space.js";

/** The solver's local search does not keep clusters connected, so there the prover works alone. */
export function hasLocalSearch({ adjacency }: Pick<Problem, "adjacency">): boolean {
  return !adjacency;
}

/**
 * A subproblem cares for nothing but the radius. So within that radius, serve the points that it left out for no
 * reason, and lower the mean distance of the clusters that differ from `before`, or of all. Works in place.
 */
export function* tidy(whole: Problem, solution: Solution, effort: Effort, before?: Int32Array): Steps<void> {
  if (!hasLocalSearch(whole) || isSame(solution.centerOf, before)) return;
  const problem = withAsMany(whole, solution.centerOf);
  const { space } = problem;
  const changed = allocate(Uint8Array, space.siteCount);
  const centerOf = sharedCopy(solution.centerOf);
  const limit = radiusOf(space, centerOf);
  if (centerOf.includes(LEFT_OUT)) {
    yield* new Tightener(problem, { ...solution, centerOf }).serveLeftOut({
      limit,
      work: effort.tighten / 4,
      topLevel: 1,
    });
  }
  centerOf.forEach((site, point) => {
    if (site !== LEFT_OUT && site !== before?.[point]) changed[site] = 1;
  });
  const plan = { pricing: within(limit), work: effort.finalPolish, manner: mannerOf(effort), changed };
  if (isTerritorial(problem)) yield* redraw(problem, centerOf, effort, { isPolished: false });
  else yield* polish(problem, centerOf, plan, new Random(problem.seed + 4));
  solution.centerOf.set(centerOf);
}

/** The same with free centers. */
export function* tidyFree(problem: Problem, solution: Solution, effort: Effort, before: Int32Array): Steps<void> {
  if (!hasLocalSearch(problem) || isSame(solution.centerOf, before)) return;
  const sited = yield* offerSites(
    withAsMany(problem, solution.centerOf) as Problem<VectorSpace>,
    solution.centerOf,
    new Random(problem.seed + 6),
  );
  yield* tidy(sited.problem, { ...solution, centerOf: sited.centerOf }, effort);
  solution.centerOf.set(nameByMember(sited));
}

function isSame(centerOf: Int32Array, other?: Int32Array): boolean {
  return centerOf === other || (other?.every((site, point) => site === centerOf[point]) ?? false);
}
