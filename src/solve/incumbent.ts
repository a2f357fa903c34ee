import { Sum } from "../bounds/prices/sum.js";
import { Quorums } from "../bounds/quorums.js";
import { findBound } from "../bounds/witness.js";
import { pricingOf, SUMS, totalCost, varianceOf } from "../cost/objectives.js";
import type { ClusterLists } from "../model/cluster-lists.js";
import { type Budget, chooseEffort, type Effort } from "../model/effort.js";
import {
  type Bound,
  isComplete,
  NO_BOUND,
  type Problem,
  radiusOf,
  reachOf,
  type Solution,
  servingAsMuch,
  sitesOf,
  strongerBound,
} from "../model/problem.js";
import { byRadius, type Figures, ranksBefore } from "../model/ranking.js";
import type { Steps } from "../parallel/steps.js";
import type { ProofSession } from "../proof/session.js";
import { exactly } from "../rule/count.js";
import type { PriceSearch } from "../search/prices/price-search.js";
import type { VectorSpace } from "../space/vector-space.js";
import type { Objective, SumEvidence } from "../types.js";
/** What the caller asks of the search, beside the problem. */
export interface Settings extends Budget {
  readonly objective: Objective;
  readonly hasFreeCenters?: boolean;
  /** No smaller radius is worth having, because another group already needs that much. As a distance. */
  readonly floor: number;
  /** One of the methods from the literature, which takes the place of the whole search. */
  readonly published?: (problem: Problem) => Steps<Solution>;
  /** Runs the local search alone, with this effort. */
  readonly localEffort?: Effort;
  /** The caller has no use for a bound on its sum. */
  readonly isUnbounded?: boolean;
  /** Present if the call can wait for proofs. */
  readonly session?: ProofSession;
  /** Hears of each stage that has run. */
  readonly onStage?: (stage: Stage, incumbent: Incumbent) => void;
}

/** One step of a plan. It improves the incumbent's clustering, or its bounds. */
export interface Stage {
  readonly name: string;
  /** Whether it has anything to do, given what the stages before it found. Absent if it always has. */
  readonly when?: (incumbent: Incumbent) => boolean;
  /** It runs once for all groups together, after their other stages, and is given them all. */
  readonly isJoint?: boolean;
  run(incumbent: Incumbent, all: readonly Incumbent[]): Steps<void>;
}

/** What one stage has worked out about the clustering, and saves the next from working out again. */
export interface Notes {
  radius?: number;
  /** The radius is at most this. */
  atMost?: number;
  isComplete?: boolean;
  lists?: ClusterLists;
  /** Nonzero for the sites of the clusters that have changed since the last polish. */
  readonly changed?: Uint8Array;
}

/** The best solution of one problem so far. */
export class Incumbent {
  /** The problem that was asked, until a stage has settled the number of clusters and sets that here. */
  problem: Problem;
  /** It may fall short of the constraints, if they are impossible or the search fails. */
  solution: Solution = { centerOf: new Int32Array(0), bound: NO_BOUND };
  notes: Notes = {};
  /** The search that the clustering comes from. Only the local search leaves it polished. */
  source: "local search" | "coarse cells" | "lloyd" | "free centers" | "elsewhere" = "local search";
  /** The search can do no more. Only free centers and proofs may follow. */
  isFinal = false;
  hasWitness = false;
  /** Undefined until the plan has decided it. */
  isLargeMap?: boolean;
  /** Later stages go on with it. */
  priceSearch?: PriceSearch;
  private knownQuorums?: Quorums;

  constructor(
    readonly asked: Problem,
    readonly settings: Settings,
    /** Solves a related problem by the plan that suits it. */
    readonly solve: (problem: Problem, changes?: Partial<Settings>) => Steps<Solution>,
  ) {
    this.problem = asked;
  }

  get centerOf(): Int32Array {
    return this.solution.centerOf;
  }

  get bound(): Bound {
    return this.solution.bound;
  }

  get radius(): number {
    this.notes.radius ??= radiusOf(this.problem.space, this.centerOf);
    return this.notes.radius;
  }

  /** Cheaper than `radius`, where a stage has noted it. */
  get radiusAtMost(): number {
    return this.notes.radius ?? this.notes.atMost ?? this.radius;
  }

  get isComplete(): boolean {
    this.notes.isComplete ??= isComplete(this.problem, this.solution);
    return this.notes.isComplete;
  }

  /** No radius below this is possible, or worth having. */
  get goal(): number {
    return Math.max(this.settings.floor, this.bound.distance);
  }

  /** It has no clustering yet, and no proof that there is none. */
  get isWanting(): boolean {
    return !this.isComplete && this.bound.distance <= reachOf(this.problem);
  }

  /** The problem that a bound on the radius is about: with `maxRadius`, that of serving as much. */
  get rivals(): Problem {
    return this.isComplete ? servingAsMuch(this.problem, this.centerOf) : this.problem;
  }

  /** The objective, if its centers are at sites. With several groups each has its total, since means do not add up. */
  get sum(): Sum {
    const { objective, total } = this.settings;
    return new Sum(this.rivals, objective, SUMS[objective].isMean === true && total === this.problem.space.size);
  }

  /** What ranks clusterings by the objective. The first figure is the one that bounds are about. */
  get figures(): Figures {
    const { problem } = this;
    const { objective } = this.settings;
    if (objective === "radius") return byRadius(problem);
    const pricing = pricingOf(problem, objective);
    const sum = pricing.hasCentroids ? undefined : this.sum;
    return (centerOf) => {
      const value = sum?.valueOf(centerOf) ?? varianceOf(problem as Problem<VectorSpace>, centerOf);
      // In the user's units, a sum of squares can overflow or vanish.
      return [value, value > 0 && value < Infinity ? 0 : totalCost(problem, pricing, centerOf)];
    };
  }

  get effort(): Effort {
    const { localEffort, method, total } = this.settings;
    return localEffort ?? chooseEffort(method, this.problem, total);
  }

  get quorums(): Quorums {
    this.knownQuorums ??= new Quorums(this.asked);
    return this.knownQuorums;
  }

  /** Must follow every change to the clustering, in place or not. */
  update(changes: Partial<Solution> = {}, notes: Notes = {}): void {
    this.solution = { ...this.solution, ...changes };
    this.notes = notes;
  }

  /** Takes the clustering of another search than the local one. */
  adopt(centerOf: Int32Array, source: Incumbent["source"] = "elsewhere"): void {
    if (centerOf === this.centerOf) return;
    this.update({ centerOf, stuck: undefined });
    this.source = source;
  }

  /** The same, if there is one and it ranks before the incumbent's. */
  offer(centerOf: Int32Array | null, source?: Incumbent["source"]): void {
    if (centerOf && centerOf !== this.centerOf && ranksBefore(this.problem, centerOf, this.centerOf, this.figures))
      this.adopt(centerOf, source);
  }

  raiseBound(bound: Bound): void {
    this.solution = { ...this.solution, bound: strongerBound(this.bound, bound) };
  }

  raiseSumBound(sumBound: SumEvidence): void {
    if (sumBound.bound > (this.solution.sumBound?.bound ?? 0)) this.solution = { ...this.solution, sumBound };
  }

  /** From here on, the stages keep the number of clusters that it has, if that is the goal. */
  fixCount(): void {
    const { asked, centerOf } = this;
    const clusters = sitesOf(asked.space, centerOf).length;
    this.isFinal = !this.isComplete || clusters === 0;
    if (!this.isFinal && asked.count?.goal) this.problem = { ...asked, count: exactly(clusters), start: centerOf };
  }

  /** Finds the witness bound anew, for a clustering that has other rivals than the last. */
  *resetBound(): Steps<void> {
    this.solution = { ...this.solution, bound: yield* findBound(this.rivals, this.centerOf, this.quorums) };
  }
}
