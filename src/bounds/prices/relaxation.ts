// The Lagrangian relaxation of "each point is served once". Each point has a price, which it pays to every cluster that
// takes it. Each site then picks its members alone, and the best sites open. All prices, plus what those sites cost less
// what they are paid, is no more than the total of any valid clustering.
import { indicesWhere } from "../../arrays.js";
import { WORK_BETWEEN_PAUSES } from "../../geometry/vectors.js";
import { typicalClusterSize } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import { ANY_COUNT } from "../../rule/count.js";
import { Neighbours } from "../../space/neighbours.js";
import { selectByKey } from "../../space/select.js";
import { type Branch, FREE, OPEN, SHUT } from "./branch.js";
import { CandidateFinder } from "./candidates.js";
import { DivisibleKnapsack, type Knapsack, type Shares, takeCheapest } from "./knapsack.js";
import type { Sum } from "./sum.js";
import { WholeKnapsack } from "./whole-knapsack.js";

/** What the sites and the left-out points do at some prices. */
export interface Choice {
  /** All prices, plus the totals of the sites that open. Infinity if no choice of sites is allowed. */
  readonly total: number;
  /** Far more than rounding can have added to that. */
  readonly error: number;
  /** Places in the list of sites. */
  readonly open: Int32Array;
  /** What one more site saves by making room, and what one fewer costs by needing a stand-in. */
  readonly displaced: number;
  readonly standIn: number;
}

/** The relaxation at some prices, over all sites of a branch. Unlike that over a core, it is a true bound. */
export interface Pass extends Choice {
  readonly prices: Float64Array;
  readonly sites: Int32Array;
  readonly values: Float64Array;
}

/** Whole knapsacks look at every pair of a point and a site, and so are for small inputs or tiny clusters. */
const WHOLE = { pairs: 40_000, tinyPairs: 1e6, tinyCluster: 4 };
const ROUNDING = 4e-13;
/** A site that needs more to fill its minimum looks this much farther, and after so many tries at all points. */
const WIDENING = { factor: 2, tries: 14 };

export class Relaxation {
  knapsack: Knapsack;
  readonly finder: CandidateFinder;
  readonly sizes: Float64Array;
  /** For each site, the bonus that last let it fill its minimum. */
  readonly bonuses: Float64Array;
  /** The points that the last call of `excessOf` left out. */
  readonly leftOut: Shares = new Neighbours();
  private readonly divisible: DivisibleKnapsack;
  private readonly ranked = new Neighbours();

  constructor(
    readonly sum: Sum,
    /** About what a unit of size costs. */
    private readonly unitCost: number,
    { mayBeWhole = true } = {},
  ) {
    const { problem } = sum;
    const { space, rule, weights, adjacency } = problem;
    this.sizes = weights ?? new Float64Array(space.size).fill(1);
    this.finder = new CandidateFinder(sum, this.sizes);
    this.bonuses = new Float64Array(space.siteCount);
    this.divisible = new DivisibleKnapsack(problem, this.sizes);
    const mostPairs = typicalClusterSize(problem) <= WHOLE.tinyCluster ? WHOLE.tinyPairs : WHOLE.pairs;
    const isWhole = mayBeWhole && (rule.amounts || weights || adjacency) && space.size * space.siteCount <= mostPairs;
    this.knapsack = isWhole ? new WholeKnapsack(problem, this.sizes, this.divisible) : this.divisible;
  }

  get isWhole(): boolean {
    return this.knapsack !== this.divisible;
  }

  /** Goes over to divisible points if whole ones have proved too slow. Returns whether it did. */
  divideIfSlow(): boolean {
    const isSlow = this.knapsack instanceof WholeKnapsack && this.knapsack.hasGivenUp;
    if (isSlow) this.knapsack = this.divisible;
    return isSlow;
  }

  /** `visit` hears of each site's value, while the knapsack holds its members. */
  *pass(branch: Branch, prices: Float64Array, visit?: (site: number, value: number) => void): Steps<Pass> {
    const { space } = this.sum.problem;
    const sites = indicesWhere(space.siteCount, (site) => branch.states[site] !== SHUT);
    const values = new Float64Array(sites.length);
    this.finder.aim(branch, prices);
    for (let i = 0, pauseAt = space.work + WORK_BETWEEN_PAUSES; i < sites.length; i++) {
      values[i] = this.valueAt(sites[i], prices);
      if (values[i] < Infinity) visit?.(sites[i], values[i]);
      if (space.work < pauseAt) continue;
      pauseAt = space.work + WORK_BETWEEN_PAUSES;
      yield { stage: "prices", fraction: i / sites.length };
    }
    return { ...this.choose(branch, prices, sites, values), prices, sites, values };
  }

  /** The sites that must open, and the best others as far as the count allows. */
  choose({ states }: Branch, prices: Float64Array, sites: Int32Array, values: Float64Array): Choice {
    const { ranked } = this;
    const { space, count: { least, most } = ANY_COUNT } = this.sum.problem;
    const open: number[] = [];
    let gaining = 0;
    ranked.length = 0;
    for (let i = 0; i < sites.length; i++) {
      if (states[sites[i]] === OPEN) open.push(i);
      else if (values[i] < Infinity) ranked.push(i, values[i]);
      gaining += +(states[sites[i]] === FREE && values[i] < 0);
    }
    const wanted = Math.min(most, Math.max(least, open.length + gaining)) - open.length;
    const isPossible = wanted >= 0 && wanted <= ranked.length;
    if (isPossible && wanted < ranked.length) selectByKey(ranked.distances, ranked.ids, 0, ranked.length, wanted);
    let worst = -Infinity;
    for (let rank = 0; isPossible && rank < wanted; rank++) {
      open.push(ranked.ids[rank]);
      worst = Math.max(worst, ranked.distances[rank]);
    }
    const next = isPossible && wanted < ranked.length ? ranked.distances[wanted] : Infinity;
    let [total, magnitude] = [isPossible ? 0 : Infinity, 0];
    for (let point = 0; point < prices.length; point++) {
      total += prices[point];
      magnitude += Math.abs(prices[point]);
    }
    for (const i of open) {
      total += values[i];
      magnitude += Math.abs(values[i]);
    }
    space.work += 3 * sites.length + (prices.length >> 1);
    return {
      total,
      error: total < Infinity ? ROUNDING * magnitude : 0,
      open: Int32Array.from(open),
      displaced: open.length >= most ? worst : Math.max(0, worst),
      standIn: open.length <= least ? next : Math.min(0, next),
    };
  }

  /**
   * By how much the relaxation's total is above that of a clustering whose figure is `value`. At 0 or more, no
   * clustering has a lower figure. A mean is below the value just if the total of cost less `value` × weight is below 0.
   */
  excessOf({ total, error }: Choice, prices: Float64Array, { forced }: Branch, value: number): number {
    const { leftOut, ranked, sizes } = this;
    const { problem, weights, isMean } = this.sum;
    const { outliers, spareWeight = Infinity, space } = problem;
    const charge = isMean ? value : 0;
    const isByWeight = spareWeight < Infinity;
    leftOut.length = ranked.length = 0;
    for (let point = 0; outliers > 0 && point < prices.length; point++) {
      const loss = charge * weights[point] - prices[point];
      if (!(loss < 0) || (forced.size > 0 && forced.has(point))) continue;
      if (isByWeight && sizes[point] === 0) leftOut.push(point, 1);
      else if (!isByWeight || sizes[point] <= spareWeight) ranked.push(point, isByWeight ? loss / sizes[point] : loss);
    }
    space.work += 3 * ranked.length;
    if (!isByWeight && ranked.length > outliers) ranked.keepNearest(outliers);
    const count = Math.min(
      ranked.length,
      isByWeight ? takeCheapest(ranked, spareWeight, (point) => sizes[point]) : outliers,
    );
    for (let rank = 0; rank < count; rank++) leftOut.push(ranked.ids[rank], Math.min(1, count - rank));
    let excess = total - error - this.sum.toTotal(value);
    for (let i = 0; i < leftOut.length; i++) {
      excess += leftOut.distances[i] * (charge * weights[leftOut.ids[i]] - prices[leftOut.ids[i]]);
    }
    return excess;
  }

  /** The figure that a pass proves, up to `ceiling`. For a mean these are Dinkelbach's steps, which end after a few. */
  boundOf(pass: Pass, branch: Branch, ceiling: number): number {
    const { leftOut } = this;
    const { weights, weight, isMean } = this.sum;
    let bound = ceiling;
    while (bound > 0) {
      const excess = this.excessOf(pass, pass.prices, branch, bound);
      if (excess >= 0) return bound;
      let served = weight;
      for (let i = 0; i < leftOut.length; i++) served -= leftOut.distances[i] * weights[leftOut.ids[i]];
      bound = Math.min(bound * (1 - 1e-13), bound + excess / (isMean ? Math.max(0, served) : 1));
    }
    return 0;
  }

  /** Decides each site whose other state alone would take the bound to the cutoff. `verify` does the same. */
  fixSites(pass: Pass, branch: Branch, cutoff: number): void {
    const { sites, values, displaced, standIn } = pass;
    const lack = -this.excessOf(pass, pass.prices, branch, cutoff);
    const opens = new Uint8Array(sites.length);
    for (const i of pass.open) opens[i] = 1;
    for (const [i, site] of sites.entries()) {
      if (branch.states[site] !== FREE) continue;
      const rise = values[i] === Infinity ? Infinity : opens[i] ? standIn - values[i] : values[i] - displaced;
      if (rise * (1 - 1e-9) >= lack + pass.error) branch.states[site] = opens[i] ? OPEN : SHUT;
    }
  }

  /** The finder must be aimed at these prices. */
  membersAt(site: number, prices: Float64Array): Int32Array {
    const isPossible = this.valueAt(site, prices) < Infinity;
    return this.knapsack.members.ids.slice(0, isPossible ? this.knapsack.members.length : 0);
  }

  private valueAt(site: number, prices: Float64Array): number {
    const { finder, knapsack, divisible } = this;
    let bonus = this.isWhole ? Infinity : this.bonuses[site];
    for (let tries = 1; ; tries++) {
      const candidates = finder.at(site, bonus);
      if (!candidates) return Infinity;
      const value = knapsack.solve(candidates, prices, bonus);
      if (value < Infinity && !this.isWhole) this.bonuses[site] = 1.2 * divisible.lastPrice;
      if (value < Infinity || bonus === Infinity) return value;
      bonus = tries < WIDENING.tries ? Math.max(WIDENING.factor * bonus, this.unitCost / 8) : Infinity;
    }
  }
}
