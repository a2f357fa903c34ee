// The search that goes on beside the prover, when the caller has time to spare.
import {
  type Bound,
  NO_BOUND,
  type Problem,
  radiusOf,
  reachOf,
  type Solution,
  sitesOf,
  strongerBound,
} from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { exactly } from "../rule/count.js";
import { bestCount, leastLoss, leastRadius } from "../search/sites/aims.js";
import { isTerritorial, suitsProgram, workFor } from "../search/sites/scope.js";
import { SiteSearch } from "../search/sites/site-search.js";
import { Tightener } from "../search/tighten/tightener.js";

export type LocalSearch = Pick<Tightener, "solution" | "adopt" | "raiseBound" | "tighten">;

/** The program does about this much work in the time that repairs take for one unit. */
const PACE = 16;

/** It may change `solution.centerOf`. */
export function localSearchFor(problem: Problem, solution: Solution): LocalSearch {
  const work = workFor(problem, { method: "auto", total: problem.space.size });
  const isGlobal = isTerritorial(problem) || (problem.count?.most ?? Infinity) < Infinity;
  return isGlobal && suitsProgram(problem, radiusOf(problem.space, solution.centerOf), work)
    ? new Climber(problem, solution, work)
    : new Tightener(problem, solution);
}

/** Runs the search over sites in rounds of rising work. */
class Climber implements LocalSearch {
  private readonly search: SiteSearch;
  private bound: Bound;

  constructor(
    problem: Problem,
    { centerOf, bound }: Solution,
    private round: number,
  ) {
    // Another seed than the default stage had, which has tried its own choices.
    this.search = new SiteSearch(leastRadius({ ...problem, seed: problem.seed + 1 }), centerOf, bound.distance);
    this.bound = bound;
  }

  get solution(): Solution {
    return { centerOf: this.search.centerOf, bound: strongerBound(this.bound, this.search.proof) };
  }

  adopt(centerOf: Int32Array): void {
    this.search.offer(centerOf.slice());
  }

  raiseBound(bound: Bound): void {
    this.bound = strongerBound(this.bound, bound);
    this.search.bound = Math.max(this.search.bound, bound.distance);
  }

  *tighten(work: number, _topLevel?: number, floor = 0): Steps<void> {
    const { search } = this;
    search.bound = Math.max(search.bound, floor);
    if (work < Infinity) return yield* search.climb(PACE * work);
    for (; !search.isClosed; this.round *= 2) yield* search.climb(this.round);
  }
}

/** Improves what ranks before the radius, the number of clusters or else what is served, until `isDue`. */
export function* improveRank(problem: Problem, solution: Solution, isDue: () => boolean): Steps<Solution> {
  const { space, count } = problem;
  const { countBound } = solution;
  const clusters = sitesOf(space, solution.centerOf).length;
  const fixed = { ...problem, count: count?.goal ? exactly(clusters) : count, seed: problem.seed + 1 };
  const goal = countBound?.clusters === clusters ? undefined : count?.goal;
  let work = workFor(problem, { method: "auto", total: space.size });
  if (
    (!goal && (problem.maxRadius === undefined || solution.servesMost)) ||
    !suitsProgram(fixed, reachOf(problem), work)
  )
    return solution;
  const search = goal
    ? new SiteSearch(
        bestCount({ ...fixed, count }, goal),
        solution.centerOf,
        (goal === "fewest" ? 1 : -1) * (countBound?.clusters ?? 0),
      )
    : new SiteSearch(leastLoss(fixed), solution.centerOf, 0);
  for (; !search.isClosed && !isDue(); work *= 2) {
    for (const step of search.climb(work)) {
      if (isDue()) break;
      yield step;
    }
  }
  const { centerOf, isClosed, bound } = search;
  const proof = search.proof.refutation && search.proof;
  const kept = centerOf === solution.centerOf ? solution : { centerOf, bound: NO_BOUND, countBound };
  if (goal) return { ...kept, countBound: proof ? { clusters: Math.abs(bound), proof } : countBound };
  return { ...kept, servesMost: isClosed, serviceProof: isClosed ? proof : undefined };
}
