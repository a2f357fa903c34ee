import { boundOf } from "../../bounds/spread.js";
import { answers, NO_BOUND, type Problem, sitesOf } from "../../model/problem.js";
import { Stride } from "../../model/target-search.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { Decision } from "./decision.js";
import { Program, SiteFacts } from "./program.js";

/** Something to make small: the radius, what is left out, or the number of clusters. */
export interface Aim {
  readonly problem: Problem;
  /** Whether its values are whole numbers. */
  readonly isWhole: boolean;
  valueOf(centerOf: Int32Array): number;
  /** The request whose clusterings within the limit have a value below the target. */
  pose(target: number): { problem: Problem; limit: number };
}

/** A step below this share of the value gives way to the smallest step there is. */
const CLOSE = 0.001;
const GAIT = { first: 1, least: CLOSE, longest: Infinity, growth: 2, shrinkage: 4 };
const FIRST_STRIDE = 0.01;
const INHERITED_SETS = 16;
/** Of a round's work: for a first try at a target, and kept for raising the bound at the end. */
const STEP_SHARE = 1 / 40;
const BOUND_SHARE = 1 / 5;
/** While there is no clustering, these multiples of the bound are tried before any distance at all. */
const STRETCHES = [1.2, 1.5, 2, 3];

/** Narrows the gap between the value of a clustering and its bound, by deciding targets between the two. */
export class SiteSearch {
  /** Infinity while `centerOf` is not complete. */
  value = Infinity;
  /** The evidence for `bound`, if it was raised here. */
  proof = NO_BOUND;
  private facts?: SiteFacts;
  private readonly random: Random;
  private readonly stride = new Stride(GAIT);
  private firstSites?: Int32Array;
  private last?: Program;
  /** The decision on whether anything beats `value`. */
  private summit?: { target: number; decision: Decision };

  constructor(
    private readonly aim: Aim,
    public centerOf: Int32Array,
    public bound: number,
  ) {
    this.random = new Random(aim.problem.seed + 7);
    this.offer(centerOf);
  }

  get isClosed(): boolean {
    return this.bound >= this.value;
  }

  /** Goes on from another clustering, if it is better. */
  offer(centerOf: Int32Array): void {
    const value = answers(this.aim.problem, centerOf) ? this.aim.valueOf(centerOf) : Infinity;
    if (value < this.value) [this.value, this.centerOf] = [value, centerOf];
  }

  /** Spends about `work` on a first complete clustering. Near sites are shared out more easily than far ones. */
  *findAny(work: number): Steps<void> {
    const { space, maxRadius } = this.aim.problem;
    const stopAt = space.work + work;
    const near = maxRadius === undefined && this.bound > 0 ? STRETCHES.map((stretch) => stretch * this.bound) : [];
    for (const target of [...near, Infinity]) {
      const share = target < Infinity ? 4 * STEP_SHARE * work : stopAt - space.work;
      if (this.value === Infinity) yield* this.decide(target, share, 0.7);
    }
  }

  /** Spends about `work` on clusterings alone, from these sites, whose value may be about `guess`. */
  *descendFrom(sites: Int32Array, guess: number, work: number): Steps<void> {
    const { space } = this.aim.problem;
    const stopAt = space.work + work;
    this.firstSites = sites;
    for (let stretch = 0.01; this.value === Infinity && space.work < stopAt; stretch *= 3) {
      yield* this.decide(guess * (1 + stretch), work / 8, 1);
    }
    this.stride.share = this.aim.isWhole ? 1 : FIRST_STRIDE;
    yield* this.descend(stopAt, STEP_SHARE * work * 2, 1);
  }

  /** Spends about `work`, or less if the gap closes. It can be called again, best with more. */
  *climb(work: number): Steps<void> {
    const { space } = this.aim.problem;
    const stopAt = space.work + work;
    yield* this.descend(stopAt - BOUND_SHARE * work, STEP_SHARE * work, 0.5);
    for (let top = this.value; !this.isClosed && space.work < stopAt; ) {
      const target = this.between(this.bound, Math.min(top, this.value));
      if (target >= top) break;
      if (!(yield* this.decide(target, Math.min(stopAt - space.work, (BOUND_SHARE * work) / 3), 0))) top = target;
    }
    // A target that seemed too bold may only have needed more work.
    this.stride.share = Math.max(this.stride.share, 2 * CLOSE);
  }

  /** Each success doubles the stride. Each failure shortens it, and gives the next step more work. */
  private *descend(stopAt: number, firstWork: number, swapShare: number): Steps<void> {
    const { space } = this.aim.problem;
    for (let stepWork = firstWork; !this.isClosed && space.work < stopAt; ) {
      const [before, left] = [this.value, stopAt - space.work];
      const target = this.stride.isShortest ? before : Math.max(this.between(this.bound, before), this.below(before));
      const isDecided = yield* this.decide(target, target === before ? left : Math.min(left, stepWork), swapShare);
      const taken = (before - target) / Math.abs(before) || 0;
      if (this.value < before) this.stride.lengthen(Math.max(taken, this.aim.isWhole ? 1 / Math.abs(before) : 0));
      else if (!isDecided) {
        this.stride.shorten(taken);
        stepWork *= 1.25;
      }
    }
  }

  private below(value: number): number {
    const target = value - this.stride.share * Math.abs(value);
    return this.aim.isWhole ? Math.ceil(target) : target;
  }

  /** The middle, or `high` itself once the two are close. */
  private between(low: number, high: number): number {
    if (high - low <= CLOSE * Math.abs(high)) return high;
    return this.aim.isWhole ? Math.floor((low + high) / 2) + 1 : low / 2 + high / 2;
  }

  private *decide(target: number, work: number, swapShare: number): Steps<boolean> {
    const decision = this.summit?.target === target ? this.summit.decision : this.begin(target);
    if (target === this.value) this.summit = { target, decision };
    const verdict = yield* decision.advance(work, swapShare);
    if (!verdict) return false;
    const { problem, limit } = decision.program;
    if ("refutation" in verdict) [this.bound, this.proof] = [target, boundOf(problem, limit, verdict.refutation)];
    else [this.value, this.centerOf] = [this.aim.valueOf(verdict.centerOf), verdict.centerOf];
    return true;
  }

  private begin(target: number): Decision {
    const { problem, limit } = this.aim.pose(target);
    this.facts ??= new SiteFacts(this.aim.problem);
    const program = new Program(problem, limit, this.facts, this.last?.limit === limit ? this.last.balls : undefined);
    if (this.last) program.inherit(this.last, INHERITED_SETS);
    this.last = program;
    const sites = (this.value === Infinity && this.firstSites) || sitesOf(problem.space, this.centerOf);
    return new Decision(program, sites, this.random);
  }
}
