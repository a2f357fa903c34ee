import { sumOf } from "../../arrays.js";
import type { Arena } from "../arena.js";
import { dissolveStraddlers } from "./dissolve.js";
import { PAIR_WIDTH, type Pairs } from "./pairs.js";
import type { Tray } from "./tray.js";

/** What a move or a swap may lose, in extents of its clusters, at a heat of 1. */
const TOLERANCE = { move: 0.47, swap: 0.53 };
/** The longer it has to cool, the hotter it starts and the farther it looks. */
const HEAT = { perPass: 0.25, most: 3.5 };
const REACH = { cold: 0.97, perHeat: 0.08 };
/** Clusters with a stray start this hot, and cool over more passes. That leaves far fewer for tightening. */
const STRAY_HEAT = 7;
const EXTRA_PASSES = { withStrays: 10, without: 2 };
/** The number of passes is for this many pairs to a cluster, and follows their real number within these factors. */
const USUAL_PAIRS = 4;
const PASS_FACTOR = { least: 0.6, most: 1.5 };
const PASSES_PER_PAIRING = 6;
/** A pair is dropped if both offers lose this much of the smaller extent, and more while it is hot. */
const HOPELESS = 0.25;
const NEVER = 2 ** 30;

/**
 * Threshold accepting: pass after pass, each pair of neighbours moves or swaps the members that lie nearest the other,
 * even at a loss, up to a limit that falls to 0. So spare points wander to where chains of moves would send them.
 */
export class Shaker {
  /** Counts the exchanges, and so tells which pairs have changed since they were last tried. */
  private clock = 0;
  private readonly changedAt: Int32Array;
  /** The extents at the start. If the tolerance grew with the extent, a hot cluster could run away. */
  private readonly scales: Float64Array;

  /** No cluster falls below `fewest` members. */
  constructor(
    private readonly tray: Tray,
    private readonly pairs: Pairs,
    private readonly fewest: number,
    private readonly arena: Arena,
  ) {
    this.changedAt = arena.takeInts(tray.size.length);
    this.scales = arena.takeFloats(tray.size.length);
  }

  /** Returns whether the total cost is now no higher. */
  run(usualPasses: number): boolean {
    const { tray, pairs } = this;
    this.recenterSince(0);
    this.scales.set(tray.extent);
    const before = sumOf(tray.cost);
    const firstHeat = Math.min(HEAT.most, HEAT.perPass * usualPasses);
    const reach = REACH.cold + REACH.perHeat * firstHeat;
    pairs.find(reach);
    const factor = (USUAL_PAIRS * PAIR_WIDTH * tray.size.length) / pairs.end;
    const passes = Math.ceil(usualPasses * Math.max(PASS_FACTOR.least, Math.min(PASS_FACTOR.most, factor)) - 0.5);
    const total = passes + (tray.stray.some(Boolean) ? EXTRA_PASSES.withStrays : EXTRA_PASSES.without);
    for (let pass = 1; pass <= total; pass++) {
      const heat = pass < passes ? firstHeat * (1 - pass / passes) : 0;
      const since = ++this.clock;
      this.pass(pass, heat, Math.max(heat, STRAY_HEAT * (1 - (pass + 1) / total)));
      this.recenterSince(since);
      if (pass === passes) this.dissolve();
      else if (pass < passes && pass % PASSES_PER_PAIRING === 0) pairs.find(reach);
    }
    return sumOf(tray.cost) <= before;
  }

  private recenterSince(time: number): void {
    const { changedAt, tray } = this;
    for (let c = 0; c < changedAt.length; c++) if (changedAt[c] >= time) tray.recenter(c);
  }

  private dissolve(): void {
    const { tray, pairs, changedAt } = this;
    const since = ++this.clock;
    for (const heir of dissolveStraddlers(tray, pairs, this.arena)) changedAt[heir] = since;
    pairs.dropEmpty();
    this.recenterSince(since);
  }

  private pass(number: number, heat: number, strayHeat: number): void {
    const { changedAt, scales, tray } = this;
    const { list, end } = this.pairs;
    for (let at = 0; at < end; at += PAIR_WIDTH) {
      const a = list[at];
      const b = list[at + 1];
      const hasStray = tray.stray[a] + tray.stray[b] > 0;
      if (!hasStray && ((list[at + 2] - changedAt[a]) | (list[at + 2] - changedAt[b])) >= 0) continue;
      list[at + 2] = this.clock;
      const scale = ((hasStray ? strayHeat : heat) * 2 * scales[a] * scales[b]) / (scales[a] + scales[b]);
      const prefersStray = ((number + at) & 1) === 0;
      const fromA = tray.offer(a, b, prefersStray);
      const gainA = tray.gain;
      const fromB = tray.offer(b, a, prefersStray);
      const gainB = tray.gain;
      if (gainA > -TOLERANCE.move * scale && gainB <= 0 && this.mayMove(a, b)) tray.transfer(a, fromA, b);
      else if (gainB > -TOLERANCE.move * scale && gainA <= 0 && this.mayMove(b, a)) tray.transfer(b, fromB, a);
      else if (gainA + gainB > -TOLERANCE.swap * scale) tray.swap(fromA, fromB);
      else {
        if (Math.max(gainA, gainB) < -HOPELESS * (Math.min(scales[a], scales[b]) + scale)) list[at + 2] = NEVER;
        continue;
      }
      changedAt[a] = changedAt[b] = ++this.clock;
    }
  }

  private mayMove(from: number, to: number): boolean {
    return this.tray.size[from] > this.fewest && this.tray.room(to) > 0;
  }
}
