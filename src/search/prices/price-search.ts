// Branch and bound on the prices of the points. The sites that the prices open are also the best starts there are for the
// local search, so one search narrows the gap from both ends.
import FlatQueue from "flatqueue";
import { indicesWhere, sumOf } from "../../arrays.js";
import { type Assigned, assignToSites } from "../../assign/to-sites.js";
import { Ascent } from "../../bounds/prices/ascent.js";
import { Branch, FREE, OPEN, SHUT, type Split } from "../../bounds/prices/branch.js";
import { guessPrices, levelPrices, usualCosts } from "../../bounds/prices/first-prices.js";
import { Relaxation } from "../../bounds/prices/relaxation.js";
import type { Sum } from "../../bounds/prices/sum.js";
import type { Pricing } from "../../cost/pair-cost.js";
import { listClusters } from "../../model/cluster-lists.js";
import { answers, LEFT_OUT, NO_SUM_BOUND, NONE, type Problem } from "../../model/problem.js";
import { leaveOutCostliest } from "../../operators/leave-out.js";
import type { Steps } from "../../parallel/steps.js";
import { Random, scramble } from "../../random.js";
import { Connectivity } from "../../rule/connected.js";
import { Ledger } from "../../rule/ledger.js";
import { amountOf } from "../../rule/rule.js";
import type { PriceCase, SumEvidence } from "../../types.js";
import { MANNERS, polish } from "../descent/polish.js";
import { sitesFromPrices } from "./sites-from-prices.js";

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
const CASE_STINT = { passes: 2, steps: 25 };
/** The root has converged once this many stints close less than this share of the gap. */
const STALLED = { stints: 2, share: 0.03 };
/** A site counts as undecided if it opens by more than this, and closes by more than this. */
const UNDECIDED = 0.05;
/** Clusterings from the prices get this share of the work, and less once it branches. Those within this factor of the best are polished, with so much for each point. */
const PRIMAL = { share: 0.4, inCases: 0.15, margin: 1.04, work: 400 };

/** This many times the total dwarfs it, and leaves enough digits to compare it with. */
const RANSOM = 16;
/** Up to so many pairs, a flow is offered all of them. */
const FEW_PAIRS = 2e5;
/** So many choices of centers for pairs are tried in a row without a gain. */
const FLIPS_TRIED = 1000;

export class PriceSearch {
  centerOf: Int32Array;
  value: number;
  private readonly relaxation: Relaxation;
  private readonly ascent: Ascent;
  private readonly random: Random;
  private readonly rootBranch: Branch;
  private root?: Case;
  /** The cases that are neither settled nor split, by their bounds. */
  private readonly frontier = new FlatQueue<Case>();
  /** The least bound of the cases that have left the frontier without children. */
  private settled = Infinity;
  private cases = 1;
  private readonly tried = new Set<number>();
  private readonly startedAt: number;
  /** The duals of the flows that were offered every pair. */
  private readonly flowPrices: Float64Array[] = [];
  private primalWork = 0;
  private polishWork = 0;

  /** `start` must be complete, and have a value above 0. */
  constructor(
    private readonly sum: Sum,
    private readonly pricing: Pricing,
    start: Int32Array,
  ) {
    const { problem } = sum;
    const costs = usualCosts(sum, start);
    this.centerOf = start;
    this.value = sum.valueOf(start);
    this.relaxation = new Relaxation(
      sum,
      sumOf(costs) / (problem.weights ? sumOf(problem.weights) || 1 : costs.length),
    );
    this.ascent = new Ascent(this.relaxation, costs);
    this.random = new Random(problem.seed + 11);
    this.rootBranch = Branch.root(problem);
    this.startedAt = problem.space.work;
  }

  get spent(): number {
    return this.work - this.startedAt;
  }

  /** What is left between the value and the bound. */
  get gap(): number {
    return this.value - this.lowest;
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

  /** Goes on from another clustering, if it is valid and better. */
  offer(centerOf: Int32Array): number {
    const { problem } = this.sum;
    const value = answers(problem, centerOf) && areValid(problem, centerOf) ? this.sum.valueOf(centerOf) : Infinity;
    if (value < this.value) [this.value, this.centerOf] = [value, centerOf];
    return value;
  }

  /** Finds prices for the whole problem, with about so much work. */
  *ascend(work: number): Steps<void> {
    const { ascent, relaxation, rootBranch: branch } = this;
    const stopAt = this.work + work;
    if (!this.root) {
      const guesses = [...guessPrices(this.sum, this.centerOf), ...this.flowPrices];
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
      bound: Math.min(this.value, this.sum.roundUp(lowest)),
      whole: this.relaxation.isWhole,
      cases,
    };
  }

  private get work(): number {
    return this.sum.problem.space.work + this.polishWork;
  }

  private get cutoff(): number {
    return this.sum.cutoffFor(this.value);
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
    const { best } = this.ascent;
    const ownBound = relaxation.boundOf(best, branch, cutoff);
    if (ownBound < cutoff) relaxation.fixSites(best, branch, cutoff);
    const split = ownBound < cutoff ? this.chooseSplit(branch) : undefined;
    return { branch, prices: best.prices, ownBound, bound: Math.max(inherited, ownBound), split };
  }

  /**
   * Where nothing is left to decide, a point without a site has none that could take it. A price that dwarfs the total
   * shows at once what the ascent would creep towards: the case is impossible, or those points are left out.
   */
  private *close({ branch, prices, bound }: Case): Steps<Case> {
    const ransom = RANSOM * this.cutoff * (this.sum.isMean ? this.sum.weight : 1);
    yield* this.ascent.begin(
      branch,
      prices.map((_, point) => (branch.forced.has(point) ? 0 : ransom)),
    );
    yield* this.ascent.climb(this.cutoff, { passes: 1, steps: 0, stopAt: Infinity });
    if (this.ascent.found) this.offer(this.ascent.found);
    return this.describe(branch, bound);
  }

  /** The site that is most in doubt; failing that the most restless point; and failing that whatever is undecided. */
  private chooseSplit({ states, forced, banned }: Branch): Split | undefined {
    const { openness, unrest, lastSite, best } = this.ascent;
    const { space } = this.sum.problem;
    const doubtOf = (site: number): number => Math.min(openness[site], 1 - openness[site]);
    const free = best.sites.filter((site) => states[site] === FREE);
    const site = free.reduce((a, b) => (doubtOf(b) > doubtOf(a) ? b : a), free[0]);
    if (site !== undefined && doubtOf(site) > UNDECIDED) return { site };
    const loose = indicesWhere(space.size, (point) => !forced.has(point));
    const served = loose.filter((point) => lastSite[point] !== NONE && states[lastSite[point]] !== SHUT);
    const stakeOf = (point: number): number => unrest[point] * Math.abs(best.prices[point]);
    const point = served.reduce((a, b) => (stakeOf(b) > stakeOf(a) ? b : a), served[0]);
    if (point !== undefined && (site === undefined || unrest[point] > UNDECIDED))
      return { site: lastSite[point], point };
    if (site !== undefined) return { site };
    for (const other of loose) {
      const host = best.sites.find(
        (each) =>
          states[each] === OPEN && !banned.get(each)?.includes(other) && this.sum.costOf(other, each) < Infinity,
      );
      if (host !== undefined) return { site: host, point: other };
    }
    return undefined;
  }

  /** Makes a clustering from the sites that the prices open, as far as their share of the work allows. */
  private *tryPrices(branch: Branch): Steps<void> {
    const { ascent, relaxation, random, pricing } = this;
    const { problem } = this.sum;
    if (ascent.found) this.offer(ascent.found);
    ascent.found = undefined;
    const before = this.work;
    const share = this.hasBranched ? PRIMAL.inCases : PRIMAL.share;
    if (problem.adjacency || this.primalWork > share * this.spent) return;
    const sites = sitesFromPrices(relaxation, ascent, branch, random, this.tried.size > 0 ? 0.3 : 0);
    const key = sites.reduce((hash, site) => scramble(hash + site), sites.length);
    const centerOf = this.tried.has(key) ? null : (yield* this.assign(sites, this.leftOutByPrices(branch)))?.centerOf;
    this.tried.add(key);
    if (centerOf && this.offer(centerOf.slice()) < PRIMAL.margin * this.value) {
      const plan = { pricing, work: PRIMAL.work, manner: MANNERS.bold, isWhole: true };
      const spent = problem.space.work;
      yield* polish(problem, centerOf, plan, random);
      leaveOutCostliest(problem, centerOf, pricing);
      // A space that threads can share is copied for the polish, which then counts its work there.
      this.polishWork += PRIMAL.work * problem.space.size - (problem.space.work - spent);
      this.offer(centerOf);
    }
    this.primalWork += this.work - before;
  }

  /**
   * Shares the points anew among the sites of the best clustering. A center cannot leave its cluster, but in a cluster of
   * two either member will do, so with those it goes on from other choices, for up to so much work. The members of one
   * quota come first: if each pair has just one of them, the flow is then an exact matching.
   */
  *reassign(work: number): Steps<void> {
    const { problem } = this.sum;
    const { space, rule } = problem;
    const stopAt = this.work + work;
    const isNew = (round: number): boolean => round < rule.width || this.work < stopAt;
    for (let round = 0, fruitless = 0; fruitless < FLIPS_TRIED && isNew(round); round++, fruitless++) {
      const { sites, offsets, members } = listClusters(this.centerOf, space.siteCount);
      const pairs = indicesWhere(space.selfCentered ? sites.length : 0, (c) => offsets[c + 1] - offsets[c] === 2);
      if (round > 0 && 2 * pairs.length < sites.length) return;
      for (const c of round > 0 ? pairs : []) {
        const side = round < rule.width ? +!amountOf(rule, members[offsets[c]], round) : this.random.below(2);
        sites[c] = members[offsets[c] + side];
      }
      const before = this.value;
      const offersAll =
        sites.length === space.siteCount || (round < rule.width && space.size * sites.length <= FEW_PAIRS);
      const assigned = yield* this.assign(sites, undefined, offersAll);
      if (assigned?.centerOf && this.offer(assigned.centerOf) < before) fruitless = 0;
      if (assigned && offersAll) this.flowPrices.push(levelPrices(this.sum, assigned));
      yield { stage: "transport", fraction: 0 };
    }
  }

  /** With `maxRadius`, who is served has been settled by a search that ranks first. */
  private leftOutByPrices(branch: Branch): Int32Array | undefined {
    const {
      relaxation,
      ascent: { best },
    } = this;
    if (this.sum.problem.maxRadius !== undefined) return undefined;
    relaxation.excessOf(best, best.prices, branch, this.cutoff);
    return relaxation.leftOut.ids.slice(0, relaxation.leftOut.length);
  }

  private assign(
    sites: Int32Array,
    leftOut = indicesWhere(this.centerOf.length, (point) => this.centerOf[point] === LEFT_OUT),
    offersAll = sites.length === this.sum.problem.space.siteCount,
  ): Steps<Assigned | null> {
    const { sum, value } = this;
    return assignToSites(sum.problem, {
      sites,
      offersAll,
      costOf: (point, site) => sum.costOf(point, site),
      chargeOf: (point) => (sum.isMean ? value * sum.weights[point] : 0),
      leftOut: new Set(leftOut),
    });
  }
}

/** Whether every cluster keeps the rule and, if it must, is connected. */
function areValid({ space, rule, adjacency }: Problem, centerOf: Int32Array): boolean {
  const { sites, offsets, members } = listClusters(centerOf, space.siteCount);
  const ledger = new Ledger(rule, 1);
  const connectivity = adjacency && new Connectivity(adjacency);
  return sites.every((site, cluster) => {
    ledger.seat(0, site);
    ledger.tally(0, members, offsets[cluster], offsets[cluster + 1]);
    const pieces = connectivity?.piecesOf(members.subarray(offsets[cluster], offsets[cluster + 1])).length ?? 1;
    return (
      ledger.isQuorate(0) && !ledger.isOverfull(0) && pieces === 1 && (!space.selfCentered || centerOf[site] === site)
    );
  });
}
