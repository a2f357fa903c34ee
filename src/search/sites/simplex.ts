// The least number of sites, open in part, that meets the rows of a program: a dual simplex method. It only steers. A
// bound rests on the sums that `cases.ts` checks, never on this arithmetic.
import type { Random } from "../../random.js";
import { Inverse } from "./inverse.js";
import type { Line, Program } from "./program.js";
import type { Choice } from "./separate.js";

const FEASIBLE = 1e-7;
const LEAST_PIVOT = 1e-7;
const PRICE_SLACK = 1e-9;
/** Costs lie this little below 1, at random, since equal costs make the method stall. */
const JITTER = 2e-5;
/** So far above the number allowed, the sums of a case hold by a safe margin. */
const CLEARANCE = 1e-4;
const PIVOTS_PER_REFRESH = 50;
const NONE = -1;

/** Row indices with their prices. */
export type Prices = { lines: Line[]; prices: number[] };

/** All that a case changes. */
export interface Basis {
  readonly inverse: Inverse;
  /** The sites that may be above 0 and the lines that hold with equality, equally many, as the inverse orders them. */
  readonly basic: number[];
  readonly tight: number[];
  readonly prices: number[];
  /** Squared lengths of the rows of the inverse, which say how far a breach really is. */
  readonly siteNorms: number[];
  readonly lineNorms: number[];
  /** What opening each site would cost beyond the prices of its lines. */
  readonly margins: Float64Array;
  readonly isClosed: Uint8Array;
  /** Sites that were not closed when this list was made, and the lines' sites among them. */
  live: Int32Array;
  liveSites: Map<number, Int32Array>;
  /** The lines that the case assumes. */
  readonly assumed: Set<number>;
}

export class Simplex {
  basis: Basis;
  private readonly costs: Float64Array;
  private readonly rates: Float64Array;
  /** Of each basic site, and the left side of each line. */
  private shares: number[] = [];
  private totals: Float64Array = new Float64Array(0);
  /** Prices that prove that no choice at all meets the rows. */
  private ray: Prices | null = null;

  constructor(
    private readonly program: Program,
    random: Random,
  ) {
    const { isEligible, eligible } = program;
    this.costs = Float64Array.from(isEligible, () => 1 - JITTER * random.fraction());
    this.rates = new Float64Array(isEligible.length);
    this.basis = {
      ...{ inverse: new Inverse(), basic: [], tight: [], prices: [], siteNorms: [], lineNorms: [] },
      margins: this.costs.slice(),
      isClosed: isEligible.map((mark) => 1 - mark),
      live: eligible,
      liveSites: new Map(),
      assumed: new Set(),
    };
  }

  copy(): Basis {
    const { inverse, basic, tight, prices, siteNorms, lineNorms, margins, isClosed, live, liveSites, assumed } =
      this.basis;
    this.program.problem.space.work += 200 + ((margins.length + basic.length ** 2 + lineNorms.length) >> 2);
    return {
      ...{ inverse: inverse.copy(), basic: [...basic], tight: [...tight], prices: [...prices] },
      ...{ siteNorms: [...siteNorms], lineNorms: [...lineNorms] },
      margins: margins.slice(),
      isClosed: isClosed.slice(),
      live,
      liveSites,
      assumed: new Set(assumed),
    };
  }

  close(sites: Iterable<number>): void {
    const { basis } = this;
    for (const site of sites) basis.isClosed[site] = 1;
    const live = basis.live.filter((site) => !basis.isClosed[site]);
    this.program.problem.space.work += basis.live.length;
    if (live.length > 0.7 * basis.live.length) return;
    basis.live = live;
    basis.liveSites = new Map();
  }

  /** The number of sites that the prices prove to be needed. */
  get value(): number {
    const { tight, prices } = this.basis;
    return tight.reduce((sum, line, i) => sum + prices[i] * this.program.lines[line].need, 0);
  }

  get prices(): Prices {
    return this.ray ?? { lines: this.basis.tight.map((line) => this.program.lines[line]), prices: this.basis.prices };
  }

  /** After `solve` has given "met". */
  get choice(): Choice {
    const places = Array.from(this.shares.keys()).filter((place) => this.shares[place] > 1e-6);
    const shares = places.map((place) => (Math.abs(this.shares[place] - 1) < 1e-6 ? 1 : this.shares[place]));
    return { sites: places.map((place) => this.basis.basic[place]), shares };
  }

  /** Pivots until all rows are met, or too many sites are needed, or the space's work reaches `stopAt`. */
  solve(stopAt: number, pivots = Infinity): "met" | "refuted" | "paused" {
    const { program } = this;
    const { space } = program.problem;
    this.ray = null;
    for (let done = 0; done < pivots && space.work < stopAt; done++) {
      if (this.value > program.most + CLEARANCE) return "refuted";
      const { inverse, tight, basic, lineNorms, siteNorms, isClosed, assumed } = this.basis;
      if (done % PIVOTS_PER_REFRESH === 0 || basic.length === 0) {
        this.shares = Array.from(inverse.times(tight.map((line) => program.lines[line].need)));
        this.totals = this.totalsOf(this.shares);
      }
      const { totals } = this;
      let [worst, place, line] = [0, NONE, NONE];
      for (let i = 0; i < basic.length; i++) {
        const breach = isClosed[basic[i]] ? Math.abs(this.shares[i]) : -this.shares[i];
        if (breach > FEASIBLE && (breach * breach) / siteNorms[i] > worst)
          [worst, place] = [(breach * breach) / siteNorms[i], i];
      }
      while (lineNorms.length < totals.length) lineNorms.push(NONE);
      for (let i = 0; i < totals.length; i++) {
        const breach = program.lines[i].need - totals[i];
        if (breach <= FEASIBLE || !(program.lines[i].isGiven || assumed.has(i))) continue;
        if (lineNorms[i] === NONE)
          lineNorms[i] = this.rowOf(program.lines[i]).reduce((sum, value) => sum + value * value, 1);
        if ((breach * breach) / lineNorms[i] > worst) [worst, line] = [(breach * breach) / lineNorms[i], i];
      }
      if (worst === 0) return "met";
      // Rounding has made a tight line look broken.
      if (tight.includes(line)) this.restart();
      else if (!this.pivot(line === NONE ? place : NONE, line)) return "refuted";
    }
    return this.value > program.most + CLEARANCE ? "refuted" : "paused";
  }

  /** Forgets the basis, which rounding has spoilt. */
  private restart(): void {
    const empty = { inverse: new Inverse(), basic: [], tight: [], prices: [], siteNorms: [], lineNorms: [] };
    this.basis = { ...this.basis, ...empty, margins: this.costs.slice() };
  }

  /** The left side of every line, with so much of each basic site. */
  private totalsOf(amounts: ArrayLike<number>): Float64Array {
    const { lines, linesOf, dense, problem } = this.program;
    const { basic } = this.basis;
    const totals = new Float64Array(lines.length);
    let steps = 200 + lines.length + 2 * basic.length * dense.length;
    for (let i = 0; i < basic.length; i++) {
      const amount = amounts[i];
      if (amount === 0) continue;
      const own = linesOf[basic[i]];
      for (let at = 0; at < own.length; at++) totals[own[at]] += amount;
      steps += own.length;
    }
    for (const { index, values } of dense) {
      let total = 0;
      for (let i = 0; i < basic.length; i++) total += amounts[i] * (values as Float64Array)[basic[i]];
      totals[index] = total;
    }
    problem.space.work += steps >> 2;
    return totals;
  }

  private entryOf({ index, values }: Line, site: number): number {
    if (values) return values[site];
    const own = this.program.linesOf[site];
    let [low, high] = [0, own.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (own[middle] < index) low = middle + 1;
      else high = middle;
    }
    return +(own[low] === index);
  }

  /** How a line's left side grows with the slack of each tight line. */
  private rowOf(line: Line): Float64Array {
    this.program.problem.space.work += 8 * this.basis.basic.length;
    return this.basis.inverse.after(this.basis.basic.map((site) => this.entryOf(line, site)));
  }

  /** Adds a line's entries, times a factor, to `into` at the live sites. */
  addLine(line: Line, factor: number, into: Float64Array): void {
    const { live, liveSites, isClosed } = this.basis;
    const { values } = line;
    let sites = values ? live : liveSites.get(line.index);
    if (!sites) {
      const isLive = new Uint8Array(isClosed.length);
      for (let i = 0; i < live.length; i++) isLive[live[i]] = 1;
      sites = (line.sites as Int32Array).filter((site) => isLive[site] === 1);
      liveSites.set(line.index, sites);
      this.program.problem.space.work += (live.length >> 2) + (line.sites as Int32Array).length;
    }
    if (values) for (let i = 0; i < sites.length; i++) into[sites[i]] += factor * values[sites[i]];
    else for (let i = 0; i < sites.length; i++) into[sites[i]] += factor;
    this.program.problem.space.work += 4 + (sites.length >> 2);
  }

  /** Mends the basic site at `place`, or else the line. False if nothing can, which refutes the rows. */
  private pivot(place: number, line: number): boolean {
    const { program, rates } = this;
    const { inverse, basic, tight, prices, margins, live, isClosed, siteNorms, lineNorms } = this.basis;
    const sign = place !== NONE && this.shares[place] > 0 ? -1 : 1;
    const row = place === NONE ? this.rowOf(program.lines[line]) : inverse.row(place);
    // How fast the breach mends as each site opens.
    for (let i = 0; i < live.length; i++) rates[live[i]] = 0;
    for (let i = 0; i < tight.length; i++) {
      if (Math.abs(row[i]) > 1e-12) this.addLine(program.lines[tight[i]], -sign * row[i], rates);
    }
    if (place === NONE) this.addLine(program.lines[line], 1, rates);
    for (let i = 0; i < basic.length; i++) rates[basic[i]] = i === place ? -sign : 0;
    program.problem.space.work += live.length + ((tight.length * tight.length) >> 1);

    // Harris's two passes: the longest step that a little slack allows, and the firmest pivot within it.
    let longest = Infinity;
    for (let i = 0; i < live.length; i++) {
      const rate = rates[live[i]];
      if (rate > LEAST_PIVOT && margins[live[i]] + PRICE_SLACK < longest * rate && !isClosed[live[i]]) {
        longest = Math.max(0, margins[live[i]] + PRICE_SLACK) / rate;
      }
    }
    for (let i = 0; i < tight.length; i++) {
      if (sign * row[i] > LEAST_PIVOT)
        longest = Math.min(longest, Math.max(0, prices[i] + PRICE_SLACK) / (sign * row[i]));
    }
    let [rate, site, slack] = [LEAST_PIVOT, NONE, NONE];
    for (let i = 0; i < live.length; i++) {
      const own = rates[live[i]];
      if (own > rate && margins[live[i]] <= longest * own && !isClosed[live[i]]) [rate, site] = [own, live[i]];
    }
    for (let i = 0; i < tight.length; i++) {
      if (sign * row[i] > rate && prices[i] <= longest * sign * row[i]) [rate, site, slack] = [sign * row[i], NONE, i];
    }
    if (site === NONE && slack === NONE) {
      const lines = [...tight, ...(place === NONE ? [line] : [])].map((index) => program.lines[index]);
      this.ray = { lines, prices: lines.map((_, i) => (i < tight.length ? -sign * row[i] : 1)) };
      return false;
    }

    const step = Math.max(0, site === NONE ? prices[slack] : margins[site]) / rate;
    for (let i = 0; i < live.length; i++) margins[live[i]] -= step * rates[live[i]];
    for (let i = 0; i < tight.length; i++) prices[i] -= step * sign * row[i];
    const column =
      site === NONE
        ? inverse.column(slack)
        : inverse.times(tight.map((index) => -this.entryOf(program.lines[index], site)));
    const pivot = sign * rate;
    const norm = row.reduce((sum, value) => sum + value * value, +(place === NONE));
    const lineRates = this.totalsOf(column);
    if (site !== NONE) {
      for (const index of program.linesOf[site]) lineRates[index]++;
      for (const { index, values } of program.dense) lineRates[index] += (values as Float64Array)[site];
    }
    const { shares, totals } = this;
    const amount = (place === NONE ? program.lines[line].need - totals[line] : -shares[place]) / pivot;
    for (let i = 0; i < shares.length; i++) shares[i] += amount * column[i];
    for (let i = 0; i < totals.length; i++) totals[i] += amount * lineRates[i];
    shares.push(amount);
    this.updateNorms(inverse.times(row), column, lineRates, pivot, norm);
    inverse.border(column, row, pivot);
    basic.push(site);
    siteNorms.push(norm / pivot ** 2);
    tight.push(line);
    prices.push(step);
    if (site === NONE) lineNorms[tight[slack]] = norm / pivot ** 2;
    // Of the two that were just added, each stays only if it is real, and otherwise takes the other's leaver along.
    const last = basic.length - 1;
    const leaving = [place, site === NONE ? last : NONE].filter((at) => at !== NONE).sort((a, b) => b - a);
    const loosened = [slack, line === NONE ? last : NONE].filter((at) => at !== NONE).sort((a, b) => b - a);
    for (const [i, at] of leaving.entries()) {
      inverse.remove(at, loosened[i]);
      for (const list of [basic, siteNorms, shares]) dropAt(list, at);
      for (const list of [tight, prices]) dropAt(list, loosened[i]);
    }
    return true;
  }

  /** Forrest and Goldfarb's update, for the dual steepest edge. */
  private updateNorms(
    products: Float64Array,
    column: Float64Array,
    rates: Float64Array,
    pivot: number,
    norm: number,
  ): void {
    const { siteNorms, lineNorms } = this.basis;
    const updated = (old: number, rate: number, product: number): number =>
      Math.max(1e-4, old - (2 * rate * product) / pivot + (rate / pivot) ** 2 * norm);
    for (let i = 0; i < siteNorms.length; i++) siteNorms[i] = updated(siteNorms[i], column[i], products[i]);
    const lineProducts = this.totalsOf(products);
    for (let i = 0; i < lineNorms.length; i++) {
      if (lineNorms[i] !== NONE && rates[i] !== 0)
        lineNorms[i] = Math.max(1, updated(lineNorms[i], rates[i], lineProducts[i]));
    }
  }
}

/** Puts the last item in the place of another. */
function dropAt(list: number[], at: number): void {
  list[at] = list[list.length - 1];
  list.pop();
}
