import { Dissolver } from "./dissolver";
import { PAIR_WIDTH, Pairs } from "./pairs";
import { Tray } from "./tray";

/** What a move or a swap may lose, in extents of its clusters, at a heat of 1. */
const MOVE_TOLERANCE: f64 = 0.47;
const SWAP_TOLERANCE: f64 = 0.53;
/** The longer it has to cool, the hotter it starts and the farther it looks. */
const HEAT_PER_PASS: f64 = 0.25;
const MOST_HEAT: f64 = 3.5;
const COLD_REACH: f64 = 0.97;
const REACH_PER_HEAT: f64 = 0.08;
/** Clusters with a stray start this hot, and cool over more passes. That leaves far fewer for tightening. */
const STRAY_HEAT: f64 = 7;
const STRAY_PASSES: i32 = 10;
const SETTLING_PASSES: i32 = 2;
/** The number of passes is for this many pairs to a cluster, and follows their real number within these factors. */
const USUAL_PAIRS: f64 = 4;
const LEAST_FACTOR: f64 = 0.6;
const MOST_FACTOR: f64 = 1.5;
const PASSES_PER_PAIRING: i32 = 6;
/** A pair is dropped if both offers lose this share of the smaller extent, and more while it is hot. */
const HOPELESS: f64 = 0.25;
const NEVER: i32 = i32.MAX_VALUE;

/**
 * Threshold accepting: pass after pass, each pair of neighbours moves or swaps the members that lie nearest the other,
 * even at a loss, up to a limit that falls to 0. So spare points wander to where chains of moves would send them.
 */
export class Shaker {
  /** Counts the exchanges, and so tells which pairs have changed since they were last tried. */
  private clock: i32 = 0;
  private readonly changedAt: StaticArray<i32>;
  /** The extents at the start. If the tolerance grew with the extent, a hot cluster could run away. */
  private readonly scales: StaticArray<f64>;

  /** No cluster falls below `fewest` members. */
  constructor(
    private readonly tray: Tray,
    private readonly pairs: Pairs,
    private readonly fewest: i32,
  ) {
    this.changedAt = new StaticArray<i32>(tray.count);
    this.scales = new StaticArray<f64>(tray.count);
  }

  /** Returns whether the total cost is now no higher. Unless it `isHot`, nothing is done at a loss. */
  run(usualPasses: f64, isHot: bool): bool {
    const tray = this.tray;
    this.recenterSince(0);
    for (let cluster = 0; cluster < tray.count; cluster++) this.scales[cluster] = tray.extent[cluster];
    const before = tray.totalCost();
    const firstHeat = min(MOST_HEAT, HEAT_PER_PASS * usualPasses);
    const reach = COLD_REACH + REACH_PER_HEAT * firstHeat;
    this.pairs.find(reach);
    const factor = (USUAL_PAIRS * PAIR_WIDTH * tray.count) / this.pairs.end;
    const passes = max(1, i32(nearest(usualPasses * max(LEAST_FACTOR, min(MOST_FACTOR, factor)))));
    const total = passes + (tray.stray.some((place: i32): bool => place > 0) ? STRAY_PASSES : SETTLING_PASSES);
    for (let pass = 1; pass <= total; pass++) {
      const heat = firstHeat * max(0, 1 - f64(pass) / passes);
      const since = ++this.clock;
      const strayHeat = max(heat, STRAY_HEAT * (1 - f64(pass + 1) / total));
      this.pass(pass, isHot ? heat : 0, isHot ? strayHeat : 0);
      this.recenterSince(since);
      if (pass === passes) {
        new Dissolver(tray, isHot).run(this.pairs, this.changedAt, ++this.clock);
        this.recenterSince(this.clock);
      } else if (pass < passes && pass % PASSES_PER_PAIRING === 0) this.pairs.find(reach);
    }
    return tray.totalCost() <= before;
  }

  private recenterSince(time: i32): void {
    for (let c = 0; c < this.tray.count; c++) if (this.changedAt[c] >= time) this.tray.recenter(c);
  }

  private pass(number: i32, heat: f64, strayHeat: f64): void {
    const tray = this.tray;
    const list = this.pairs.list;
    for (let at = 0; at < this.pairs.end; at += PAIR_WIDTH) {
      const a = list[at];
      const b = list[at + 1];
      const hasStray = tray.stray[a] + tray.stray[b] > 0;
      if (!hasStray && max(this.changedAt[a], this.changedAt[b]) <= list[at + 2]) continue;
      list[at + 2] = this.clock;
      if (!this.exchange(a, b, hasStray ? strayHeat : heat, ((number + at) & 1) === 0)) list[at + 2] = NEVER;
    }
  }

  /** Returns whether the pair is worth trying again. */
  @inline
  private exchange(a: i32, b: i32, heat: f64, prefersStray: bool): bool {
    const tray = this.tray;
    const fromA = tray.offer(a, b, prefersStray);
    const fromB = tray.offer(b, a, prefersStray);
    const gainA = tray.costAt(fromA, tray.start[a]) - tray.costAt(fromA, tray.start[b]);
    const gainB = tray.costAt(fromB, tray.start[b]) - tray.costAt(fromB, tray.start[a]);
    const scale = (heat * 2 * this.scales[a] * this.scales[b]) / (this.scales[a] + this.scales[b]);
    if (gainA > -MOVE_TOLERANCE * scale && gainB <= 0 && this.mayMove(a, b)) tray.transfer(a, fromA, b);
    else if (gainB > -MOVE_TOLERANCE * scale && gainA <= 0 && this.mayMove(b, a)) tray.transfer(b, fromB, a);
    else if (gainA + gainB > -SWAP_TOLERANCE * scale) tray.swap(fromA, fromB);
    else return max(gainA, gainB) >= -HOPELESS * (min(this.scales[a], this.scales[b]) + scale);
    this.changedAt[a] = ++this.clock;
    this.changedAt[b] = this.clock;
    return true;
  }

  private mayMove(from: i32, to: i32): bool {
    return this.tray.size[from] > this.fewest && this.tray.room(to) > 0;
  }
}
