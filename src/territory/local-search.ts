// The search that goes on beside the prover, when the caller has time to spare.
import type { Steps } from "../parallel/steps.js";
import { type Bound, type Problem, radiusOf, type Solution, strongerBound } from "../solver/problem.js";
import { Tightener } from "../solver/tighten/tightener.js";
import { leastRadius } from "./aims.js";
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
