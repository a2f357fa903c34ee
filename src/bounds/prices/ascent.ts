// Raises the bound by changing the prices, with the volume algorithm of Barahona and Anbil: a subgradient method that
// steps along an average of recent subgradients. The same average over the open sites estimates the linear program's
// solution. Steps look only at a core of likely sites and points. Between them, a pass over all gives the true bound.

import { WORK_BETWEEN_PAUSES } from "../../geometry/vectors.js";
import { LEFT_OUT, NONE, typicalClusterSize } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Branch } from "./branch.js";
import { type Candidates, keep } from "./candidates.js";
import type { Pass, Relaxation } from "./relaxation.js";

export interface Stint {
  /** The most passes, and the steps before each. */
  readonly passes: number;
  readonly steps: number;
  readonly stopAt: number;
}

/** Between two passes a price rises by at most this share of its scale, so that the core's lists stay nearly complete. */
const BOX = 0.15;
/** The core has this many sites for each that opens, and this many more. */
const CORE = { each: 4, base: 150 };
/** With whole knapsacks, a site of the core keeps its cheapest candidates: this many, and more for each member. */
const WHOLE_LIST = { base: 40, each: 4 };
/** The factor on the length of a step: at first, at most, the least that the stride holds it to, and near and at the end. */
const PACE = { first: 0.3, most: 2, capped: 0.03, slow: 0.02, least: 1e-4 };
/**
 * A step aims to gain at most this share of the total, or what so many points cost. Longer ones gain as much at first,
 * but leave the prices rough, which takes long to undo.
 */
const STRIDE = { share: 0.003, points: 4 };
const FAILURES_TO_SLOW = 8;
/** A site that opens less than this is forgotten. */
export const LEAST_OPENNESS = 0.005;
/** The weight of the latest subgradient in the average. */
const FRESHNESS = { most: 0.15, least: 0.04 };
/** Steps aim at least this share above the cutoff, so that they cross it and do not merely approach it. */
const OVERSHOOT = 1e-4;

export class Ascent {
  /** The best pass so far. */
  best!: Pass;
  /** For each site, about how far it opens in the linear program. */
  readonly openness: Float64Array;
  /** For each point: how far it has lately been from being served once, and the last site that took it, or NONE. */
  readonly unrest: Float64Array;
  readonly lastSite: Int32Array;
  /** A clustering that the sites have chosen by themselves. The reader resets it. */
  found: Int32Array | undefined;

  private branch!: Branch;
  private latest!: Pass;
  private core: Candidates[] = [];
  private coreSites: Int32Array = new Int32Array(0);
  /** The sites that opened at the last step. */
  private opened: Int32Array = new Int32Array(0);
  private pace = PACE.first;
  private isFresh = true;
  private readonly direction: Float64Array;
  private readonly gradient: Float64Array;
  private readonly scales: Float64Array;
  /** Of the last pass: for each point the best site that took it and that site's value, and the scale of each site's members. */
  private readonly bestSite: Int32Array;
  private readonly bestValue: Float64Array;
  private readonly siteScales: Float64Array;

  constructor(
    private readonly relaxation: Relaxation,
    /** About what each point costs. */
    private readonly usualCosts: Float64Array,
  ) {
    const { size, siteCount } = relaxation.sum.problem.space;
    this.openness = new Float64Array(siteCount);
    this.siteScales = new Float64Array(siteCount);
    this.unrest = new Float64Array(size);
    this.lastSite = new Int32Array(size);
    this.direction = new Float64Array(size);
    this.gradient = new Float64Array(size);
    this.scales = new Float64Array(size);
    this.bestSite = new Int32Array(size);
    this.bestValue = new Float64Array(size);
  }

  get isSlow(): boolean {
    return this.pace < PACE.slow;
  }

  get hasConverged(): boolean {
    return this.pace < PACE.least;
  }

  /** Starts on a branch from these prices. */
  *begin(branch: Branch, prices: Float64Array): Steps<void> {
    this.branch = branch;
    this.pace = PACE.first;
    this.isFresh = true;
    this.openness.fill(0);
    this.unrest.fill(0);
    this.lastSite.fill(NONE);
    yield* this.survey(prices);
    this.best = this.latest;
  }

  /** The same, from the best of a few guesses. */
  *beginAtBest(branch: Branch, guesses: readonly Float64Array[], cutoff: number): Steps<void> {
    const { relaxation } = this;
    let best = { prices: guesses[0], excess: -Infinity };
    for (const prices of guesses.length > 1 ? guesses : []) {
      let pass = yield* relaxation.pass(branch, prices);
      if (relaxation.divideIfSlow()) pass = yield* relaxation.pass(branch, prices);
      const excess = relaxation.excessOf(pass, prices, branch, cutoff);
      if (excess > best.excess) best = { prices, excess };
    }
    yield* this.begin(branch, best.prices);
    if (relaxation.divideIfSlow()) yield* this.begin(branch, best.prices);
  }

  /** Goes on until the bound reaches the cutoff, the ascent has converged or the stint is over. */
  *climb(cutoff: number, { passes, steps, stopAt }: Stint): Steps<void> {
    const { relaxation, branch } = this;
    const { space } = relaxation.sum.problem;
    const excessOf = (pass: Pass): number => relaxation.excessOf(pass, pass.prices, branch, cutoff);
    for (let pass = 0; pass < passes && excessOf(this.best) < 0 && !this.hasConverged && space.work < stopAt; pass++) {
      yield* this.survey(yield* this.stepInCore(cutoff, steps, stopAt));
      if (excessOf(this.latest) > excessOf(this.best)) this.best = this.latest;
    }
  }

  private *survey(prices: Float64Array): Steps<void> {
    const { relaxation, scales, bestSite, bestValue, siteScales, usualCosts } = this;
    for (let point = 0; point < prices.length; point++)
      scales[point] = (usualCosts[point] + Math.abs(prices[point])) / 2;
    bestSite.fill(NONE);
    bestValue.fill(Infinity);
    this.latest = yield* relaxation.pass(this.branch, prices, (site, value) => {
      const { ids, length } = relaxation.knapsack.members;
      let scale = Number.MIN_VALUE;
      for (let i = 0; i < length; i++) {
        scale += scales[ids[i]];
        if (value >= bestValue[ids[i]]) continue;
        bestValue[ids[i]] = value;
        bestSite[ids[i]] = site;
      }
      siteScales[site] = scale;
    });
  }

  /** The sites that open or lately have, each point's best, and those that are nearest to opening for their scale. */
  private chooseCore(): Int32Array {
    const { sites, values, open, displaced } = this.latest;
    const isIn = Uint8Array.from(this.openness, (share) => +(share > LEAST_OPENNESS));
    for (const i of open) isIn[sites[i]] = 1;
    for (const site of this.bestSite) if (site !== NONE) isIn[site] = 1;
    const ranked = new Neighbours();
    for (const [i, site] of sites.entries()) {
      if (values[i] < Infinity && !isIn[site])
        ranked.push(site, (values[i] - Math.max(displaced, -Number.MAX_VALUE)) / this.siteScales[site]);
    }
    const wanted = CORE.base + CORE.each * open.length;
    if (ranked.length > wanted) ranked.keepNearest(wanted);
    for (let i = 0; i < ranked.length; i++) isIn[ranked.ids[i]] = 1;
    return sites.filter((site) => isIn[site]);
  }

  private listCore(ceilings: Float64Array): void {
    const { relaxation } = this;
    const { finder, bonuses, isWhole } = relaxation;
    const longest = WHOLE_LIST.base + WHOLE_LIST.each * typicalClusterSize(relaxation.sum.problem);
    finder.aim(this.branch, ceilings);
    this.core = Array.from(this.chooseCore()).flatMap((site) => {
      const candidates = finder.at(site, isWhole ? Infinity : 1.25 * bonuses[site]);
      return candidates ? [isWhole ? cheapest(candidates, ceilings, longest) : keep(candidates)] : [];
    });
    this.coreSites = Int32Array.from(this.core, ({ site }) => site);
  }

  /** Returns the best prices that it has seen. */
  private *stepInCore(cutoff: number, steps: number, stopAt: number): Steps<Float64Array> {
    const { direction, gradient, scales } = this;
    const { sum } = this.relaxation;
    const { space } = sum.problem;
    let center = this.latest.prices.slice();
    let trial = center.slice();
    const ceilings = center.map((price, point) => price + BOX * scales[point]);
    this.listCore(ceilings);
    let excess = this.measure(center, cutoff);
    this.average(this.isFresh ? 1 : FRESHNESS.least);
    this.isFresh = false;
    const total = sum.toTotal(cutoff);
    const [beyond, stride] = [OVERSHOOT, Math.max(STRIDE.share, STRIDE.points / space.size)].map(
      (share) => share * total,
    );
    let pauseAt = space.work + WORK_BETWEEN_PAUSES;
    for (let step = 0, failures = 0; step < steps && excess < 0 && space.work < stopAt; step++) {
      const norm = this.dot(direction, direction);
      if (norm === 0) break;
      this.pace = Math.min(this.pace, Math.max(PACE.capped, stride / (beyond - excess)));
      const length = (this.pace * (beyond - excess)) / norm;
      for (let point = 0; point < trial.length; point++) {
        trial[point] = Math.min(ceilings[point], center[point] + length * scales[point] * direction[point]);
      }
      const reached = this.measure(trial, cutoff);
      if (reached === Infinity) break;
      const [along, own] = [this.dot(gradient, direction), this.dot(gradient, gradient)];
      // This weight makes the new direction shortest.
      const ideal = (norm - along) / (own - 2 * along + norm) || 0;
      this.average(Math.max(FRESHNESS.least, Math.min(FRESHNESS.most, ideal)));
      space.work += 3 * trial.length;
      if (reached > excess) {
        [center, trial, excess, failures] = [trial, center, reached, 0];
        if (along >= 0) this.pace = Math.min(PACE.most, 1.1 * this.pace);
      } else if (++failures % FAILURES_TO_SLOW === 0) this.pace *= 0.66;
      if (space.work < pauseAt) continue;
      pauseAt = space.work + WORK_BETWEEN_PAUSES;
      yield { stage: "prices", fraction: step / steps };
    }
    return center;
  }

  /** Returns the excess over the core, and sets `gradient` to how far each point is from being served once. */
  private measure(prices: Float64Array, cutoff: number): number {
    const { relaxation, core, gradient, lastSite, branch } = this;
    const { knapsack, leftOut } = relaxation;
    const values = new Float64Array(core.length);
    for (let i = 0; i < core.length; i++) values[i] = knapsack.solve(core[i], prices, Infinity);
    const choice = relaxation.choose(branch, prices, this.coreSites, values);
    const excess = relaxation.excessOf(choice, prices, branch, cutoff);
    if (excess === Infinity) return excess;
    this.opened = choice.open.map((i) => core[i].site);
    gradient.fill(1);
    let isDivided = false;
    for (const i of choice.open) {
      knapsack.solve(core[i], prices, Infinity);
      const { ids, distances: shares, length } = knapsack.members;
      for (let member = 0; member < length; member++) {
        gradient[ids[member]] -= shares[member];
        lastSite[ids[member]] = core[i].site;
        isDivided ||= shares[member] < 1;
      }
    }
    for (let i = 0; i < leftOut.length; i++) gradient[leftOut.ids[i]] -= leftOut.distances[i];
    if (!isDivided && gradient.every((miss) => miss === 0)) {
      this.found = lastSite.slice();
      for (let i = 0; i < leftOut.length; i++) this.found[leftOut.ids[i]] = LEFT_OUT;
    }
    return excess;
  }

  private average(freshness: number): void {
    const { direction, gradient, openness, unrest, coreSites } = this;
    for (let point = 0; point < direction.length; point++) {
      direction[point] += freshness * (gradient[point] - direction[point]);
      unrest[point] += freshness * (Math.abs(gradient[point]) - unrest[point]);
    }
    for (let i = 0; i < coreSites.length; i++) openness[coreSites[i]] *= 1 - freshness;
    for (const site of this.opened) openness[site] += freshness;
  }

  private dot(a: Float64Array, b: Float64Array): number {
    const { scales } = this;
    let sum = 0;
    for (let point = 0; point < a.length; point++) sum += scales[point] * a[point] * b[point];
    return sum;
  }
}

/** A copy with the candidates that gain at these prices, and at least `count` of the cheapest. */
function cheapest(candidates: Candidates, prices: Float64Array, count: number): Candidates {
  const { site, points, costs, length, fixed } = candidates;
  if (length - fixed <= count) return keep(candidates);
  const ranked = new Neighbours();
  for (let i = fixed; i < length; i++) ranked.push(i, costs[i] - prices[points[i]]);
  const gaining = ranked.distances.subarray(0, ranked.length).filter((loss) => loss < 0).length;
  ranked.keepNearest(Math.max(count, gaining));
  const kept = [...new Array(fixed).keys(), ...ranked.ids.subarray(0, ranked.length)];
  return {
    site,
    points: Int32Array.from(kept, (i) => points[i]),
    costs: Float64Array.from(kept, (i) => costs[i]),
    length: kept.length,
    fixed,
  };
}
