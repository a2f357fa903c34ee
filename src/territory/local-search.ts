// The search that goes on beside the prover, when the caller has time to spare.
import type { Steps } from "../parallel/steps.js";
import { exactly } from "../rule/count.js";
import {
  type Bound,
  NO_BOUND,
  type Problem,
  radiusOf,
  type Solution,
  sitesOf,
  strongerBound,
} from "../solver/problem.js";
import { Tightener } from "../solver/tighten/tightener.js";
import { bestCount, leastLoss, leastRadius } from "./aims.js";
import { isTerritorial } from "./draw.js";
import { Ladder } from "./ladder.js";
import { suitsProgram, workFor } from "./scope.js";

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

/** Climbs a ladder in rounds of rising work. */
class Climber implements LocalSearch {
  private readonly ladder: Ladder;
  private bound: Bound;

  constructor(
    problem: Problem,
    { centerOf, bound }: Solution,
    private round: number,
  ) {
    // Another seed than the default stage had, which has tried its own choices.
    this.ladder = new Ladder(leastRadius({ ...problem, seed: problem.seed + 1 }), centerOf, bound.distance);
    this.bound = bound;
  }

  get solution(): Solution {
    return { centerOf: this.ladder.centerOf, bound: strongerBound(this.bound, this.ladder.proof) };
  }

  adopt(centerOf: Int32Array): void {
    this.ladder.offer(centerOf.slice());
  }

  raiseBound(bound: Bound): void {
    this.bound = strongerBound(this.bound, bound);
    this.ladder.bound = Math.max(this.ladder.bound, bound.distance);
  }

  *tighten(work: number, _topLevel?: number, floor = 0): Steps<void> {
    const { ladder } = this;
    ladder.bound = Math.max(ladder.bound, floor);
    if (work < Infinity) return yield* ladder.climb(PACE * work);
    for (; !ladder.isClosed; this.round *= 2) yield* ladder.climb(this.round);
  }
}

/** Improves what ranks before the radius, the number of clusters or else what is served, until `isDue`. */
export function* improveRank(problem: Problem, solution: Solution, isDue: () => boolean): Steps<Solution> {
  const { space, count, maxRadius = Number.MAX_VALUE } = problem;
  const { countBound } = solution;
  const clusters = sitesOf(space, solution.centerOf).length;
  const fixed = { ...problem, count: count?.goal ? exactly(clusters) : count, seed: problem.seed + 1 };
  const goal = countBound?.clusters === clusters ? undefined : count?.goal;
  let work = workFor(problem, { method: "auto", total: space.size });
  if ((!goal && (problem.maxRadius === undefined || solution.servesMost)) || !suitsProgram(fixed, maxRadius, work))
    return solution;
  const ladder = goal
    ? new Ladder(
        bestCount({ ...fixed, count }, goal),
        solution.centerOf,
        (goal === "fewest" ? 1 : -1) * (countBound?.clusters ?? 0),
      )
    : new Ladder(leastLoss(fixed), solution.centerOf, 0);
  for (; !ladder.isClosed && !isDue(); work *= 2) {
    for (const step of ladder.climb(work)) {
      if (isDue()) break;
      yield step;
    }
  }
  const { centerOf, isClosed, bound } = ladder;
  const proof = ladder.proof.refutation && ladder.proof;
  const kept = centerOf === solution.centerOf ? solution : { centerOf, bound: NO_BOUND, countBound };
  if (goal) return { ...kept, countBound: proof ? { clusters: Math.abs(bound), proof } : countBound };
  return { ...kept, servesMost: isClosed, serviceProof: isClosed ? proof : undefined };
}
