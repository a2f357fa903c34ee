// Branch and bound on the prices of the points. The sites that the prices open are also the best starts there are for the
// local search, so one search narrows the gap from both ends.
import FlatQueue from "flatqueue";
import { sumOf } from "../../arrays.js";
import { Ascent } from "../../bounds/prices/ascent.js";
import { Branch, FREE, type Split } from "../../bounds/prices/branch.js";
import { guessPrices, usualCosts } from "../../bounds/prices/first-prices.js";
import { Relaxation } from "../../bounds/prices/relaxation.js";
import type { Sum } from "../../bounds/prices/sum.js";
import type { Pricing } from "../../cost/pair-cost.js";
import { NO_SUM_BOUND } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import type { PriceCase, SumEvidence } from "../../types.js";
import { BestClustering } from "./best-clustering.js";
import { chooseSplit } from "./choose-split.js";

interface Case {
  readonly branch: Branch;
  readonly prices: Float64Array;
  /** What its own prices prove, or its parent's if that is more. */
  readonly bound: number;
  readonly ownBound: number;
  /** Absent if nothing is left to decide. */
  readonly split?: Split;
  children?: Case[];
}

/** The ascent at the root, between two looks at its sites; and that in any other case. */
const ROOT_STINT = { passes: 3, steps: 30 };
const CASE_STINT = { passes: 1, steps: 36 };
/** The root has converged once this many stints close less than this share of the gap. */
const STALLED = { stints: 2, share: 0.03 };
/** Clusterings from the prices get this share of the work. */
const PRIMAL_SHARE = { atRoot: 0.4, inCases: 0.15 };
/** This many times the total dwarfs it, and leaves enough digits to compare it with. */
const RANSOM = 16;

export class PriceSearch {
  readonly best: BestClustering;
  private readonly relaxation: Relaxation;
  private readonly ascent: Ascent;
  private readonly rootBranch: Branch;
  private root?: Case;
  /** The cases that are neither settled nor split, by their bounds. */
  private readonly frontier = new FlatQueue<Case>();
  /** The least bound of the cases that have left the frontier without children. */
  private settled = Infinity;
  private cases = 1;
  private readonly startedAt: number;
  private primalWork = 0;

  /** `start` must be complete, and have a value above 0. */
  constructor(
    private readonly sum: Sum,
    pricing: Pricing,
    start: Int32Array,
  ) {
    const { problem } = sum;
    const costs = usualCosts(sum, start);
    this.best = new BestClustering(sum, pricing, start);
    this.relaxation = new Relaxation(
      sum,
      sumOf(costs) / (problem.weights ? sumOf(problem.weights) || 1 : costs.length),
    );
    this.ascent = new Ascent(this.relaxation, costs);
    this.rootBranch = Branch.root(problem);
    this.startedAt = problem.space.work;
  }

  get spent(): number {
    return this.work - this.startedAt;
  }

  /** What is left between the value and the bound. */
  get gap(): number {
    return this.best.value - this.lowest;
  }

  get hasBranched(): boolean {
    return this.cases > 1;
  }

  get isProved(): boolean {
    return this.root !== undefined && this.lowest >= this.cutoff;
  }

  /** Whether any case is left to split, with room for so many prices in the certificate. */
  canBranch(mostPrices: number): boolean {
    const hasRoom = (this.cases + 2) * this.sum.problem.space.size <= mostPrices;
    return hasRoom && (this.frontier.peekValue() ?? Infinity) < Math.min(this.cutoff, this.settled);
  }

  /** Finds prices for the whole problem, with about so much work. */
  *ascend(work: number): Steps<void> {
    const { ascent, relaxation, rootBranch: branch } = this;
    const stopAt = this.work + work;
    if (!this.root) {
      const guesses = [...guessPrices(this.sum, this.best.centerOf), ...this.best.flowPrices];
      yield* ascent.beginAtBest(branch, guesses, this.cutoff);
    }
    const bounds = [relaxation.boundOf(ascent.best, branch, this.cutoff)];
    while (this.work < stopAt && !ascent.hasConverged && bounds[0] < this.cutoff) {
      yield* ascent.climb(this.cutoff, { ...ROOT_STINT, stopAt });
      yield* this.tryPrices(branch);
      bounds.unshift(relaxation.boundOf(ascent.best, branch, this.cutoff));
      const before = bounds[STALLED.stints];
      if (before > 0 && bounds[0] - before < STALLED.share * (this.cutoff - before) && ascent.isSlow) break;
    }
    this.frontier.clear();
    this.settled = Infinity;
    this.cases = 1;
    this.root = this.conclude(Branch.root(this.sum.problem), 0);
  }

  /** Splits the weakest cases, with about so much work. */
  *branch(work: number, mostPrices: number): Steps<void> {
    const { ascent } = this;
    for (const stopAt = this.work + work; this.work < stopAt && this.canBranch(mostPrices); ) {
      const parent = this.frontier.peek() as Case;
      const children: Case[] = [];
      for (const holds of [true, false]) {
        const branch = parent.branch.given(parent.split as Split, holds);
        yield* ascent.begin(branch, parent.prices);
        yield* ascent.climb(this.cutoff, { ...CASE_STINT, stopAt: Infinity });
        if (this.relaxation.boundOf(ascent.best, branch, this.cutoff) < this.cutoff || ascent.found)
          yield* this.tryPrices(branch);
        const child = this.describe(branch, parent.bound);
        children.push(child.split || child.bound >= this.cutoff ? child : yield* this.close(child));
      }
      // A caller may drop these steps at any pause, so the tree changes only now.
      this.frontier.pop();
      parent.children = children;
      this.cases += 2;
      for (const child of children) this.file(child);
      yield { stage: "prices", fraction: 1 - (stopAt - this.work) / work || 0 };
    }
  }

  /** The bound so far, with as few cases as prove it. */
  proof(): SumEvidence {
    const lowest = Math.min(this.lowest, this.cutoff);
    if (!this.root || !(lowest > 0)) return NO_SUM_BOUND;
    const cases: PriceCase[] = [];
    for (const pending = [this.root]; pending.length > 0; ) {
      const { prices, ownBound, split, children } = pending.pop() as Case;
      const isLeaf = !children || ownBound >= lowest;
      cases.push({ prices: Array.from(prices), ...(!isLeaf && { split }) });
      if (!isLeaf) pending.push(children[1], children[0]);
    }
    return {
      kind: "prices",
      bound: Math.min(this.best.value, this.sum.roundUp(lowest)),
      whole: this.relaxation.isWhole,
      cases,
    };
  }

  private get work(): number {
    return this.best.work;
  }

  private get cutoff(): number {
    return this.sum.cutoffFor(this.best.value);
  }

  private get lowest(): number {
    return Math.min(this.settled, this.frontier.peekValue() ?? Infinity);
  }

  private conclude(branch: Branch, inherited: number): Case {
    const described = this.describe(branch, inherited);
    this.file(described);
    return described;
  }

  private file(known: Case): void {
    if (known.split && known.bound < this.cutoff) this.frontier.push(known, known.bound);
    else this.settled = Math.min(this.settled, known.bound);
  }

  /** The case that the ascent has just worked on. */
  private describe(branch: Branch, inherited: number): Case {
    const { relaxation, cutoff } = this;
    const { best: pass } = this.ascent;
    const ownBound = relaxation.boundOf(pass, branch, cutoff);
    const known = { branch, prices: pass.prices, ownBound, bound: Math.max(inherited, ownBound) };
    if (ownBound >= cutoff) return known;
    // Sites that these prices decide stay decided only in a case below this one, so then there must be a split.
    const site = branch.states.indexOf(FREE);
    relaxation.fixSites(pass, branch, cutoff);
    return { ...known, split: chooseSplit(this.sum, this.ascent, branch) ?? (site < 0 ? undefined : { site }) };
  }

  /**
   * Where nothing is left to decide, a point without a site has none that could take it. A price that dwarfs the total
   * shows at once what the ascent would creep towards: the case is impossible, or those points are left out.
   */
  private *close({ branch, prices, bound }: Case): Steps<Case> {
    const ransom = RANSOM * this.sum.toTotal(this.cutoff);
    yield* this.ascent.begin(
      branch,
      prices.map((_, point) => (branch.forced.has(point) ? 0 : ransom)),
    );
    yield* this.ascent.climb(this.cutoff, { passes: 1, steps: 0, stopAt: Infinity });
    if (this.ascent.found) this.best.offer(this.ascent.found);
    return this.describe(branch, bound);
  }

  /** Makes a clustering from the prices, as far as its share of the work allows. */
  private *tryPrices(branch: Branch): Steps<void> {
    const { ascent, relaxation, best } = this;
    if (ascent.found) best.offer(ascent.found);
    ascent.found = undefined;
    const before = this.work;
    const share = this.hasBranched ? PRIMAL_SHARE.inCases : PRIMAL_SHARE.atRoot;
    if (this.sum.problem.adjacency || this.primalWork > share * this.spent) return;
    yield* best.tryPrices(relaxation, ascent, branch);
    this.primalWork += this.work - before;
  }
}
