import { Neighbours } from "../../space/neighbours.js";
import type { Roster } from "./roster.js";

/** A gain below this share of the costs involved may be rounding, and could make moves go round in circles. */
export const LEAST_GAIN = 1e-9;

/** With weights or quotas, a point looks this far down the other side's list for one that it can trade with. */
const PARTNERS_TRIED = 8;
const USED = -1;

/** What each member of one cluster would gain in another. */
class Side {
  cluster = 0;
  best = -Infinity;
  bestSlot = 0;
  gains: Float64Array = new Float64Array(64);
  /** Slots worth moving, best first, with their gains negated. */
  readonly shortlist = new Neighbours();

  constructor(private readonly roster: Roster) {}

  measure(cluster: number, otherSite: number): void {
    const { roster } = this;
    const { members } = roster;
    const start = roster.start[cluster];
    const size = roster.size[cluster];
    const pinned = roster.pinned(cluster);
    if (size > this.gains.length) this.gains = new Float64Array(2 * size);
    const { gains } = this;
    const elsewhere = roster.distancesTo(cluster, otherSite);
    let best = -Infinity;
    let bestSlot = 0;
    for (let slot = 0; slot < size; slot++) {
      const gain = roster.gainAt(start + slot, elsewhere[slot]);
      gains[slot] = gain;
      if (gain > best && members[start + slot] !== pinned) {
        best = gain;
        bestSlot = slot;
      }
    }
    this.cluster = cluster;
    this.best = best;
    this.bestSlot = bestSlot;
  }

  listAbove(threshold: number): void {
    const { gains, shortlist, roster, cluster } = this;
    const pinned = roster.pinned(cluster);
    shortlist.length = 0;
    for (let slot = 0; slot < roster.size[cluster]; slot++) {
      if (gains[slot] > threshold && roster.members[roster.start[cluster] + slot] !== pinned)
        shortlist.push(slot, -gains[slot]);
    }
    shortlist.sort();
  }

  gainAt(rank: number): number {
    return rank < this.shortlist.length ? -this.shortlist.distances[rank] : -Infinity;
  }

  pointAt(rank: number): number {
    return this.roster.members[this.roster.start[this.cluster] + this.shortlist.ids[rank]];
  }
}

/** Moves and swaps points between two clusters whose centers stay. For plain counts the result is the best there is. */
export class Exchange {
  /** After a run that changed nothing, `own` tells which member of the first cluster would most like to leave. */
  readonly own: Side;
  private readonly other: Side;

  constructor(private readonly roster: Roster) {
    this.own = new Side(roster);
    this.other = new Side(roster);
  }

  /** Returns whether anything moved. If b's turn is still to come, gains that only its members see are left to it. */
  run(a: number, b: number, isWaiting: boolean, mostFromB: number): boolean {
    const { roster, own, other } = this;
    const least = LEAST_GAIN * (roster.peak[a] + roster.peak[b]);
    own.measure(a, roster.site[b]);
    if ((isWaiting && own.best <= 0) || this.isFutile(b, mostFromB, least)) return false;
    other.measure(b, roster.site[a]);
    if (this.isFutile(b, other.best, least)) return false;

    own.listAbove(Math.min(0, -other.best));
    other.listAbove(Math.min(0, -own.best));
    let hasMoved = false;
    for (let i = 0, j = 0; own.gainAt(i) > least || other.gainAt(j) > least; ) {
      if (own.gainAt(i) >= other.gainAt(j)) hasMoved = this.place(own, i++, other, j, least) || hasMoved;
      else hasMoved = this.place(other, j++, own, i, least) || hasMoved;
      while (i < own.shortlist.length && own.shortlist.ids[i] === USED) i++;
      while (j < other.shortlist.length && other.shortlist.ids[j] === USED) j++;
    }
    if (hasMoved) {
      roster.compact(a);
      roster.compact(b);
    }
    return hasMoved;
  }

  /** Neither a move nor a swap gains more than `least`, if no member of b gains more than `mostFromB`. */
  private isFutile(b: number, mostFromB: number, least: number): boolean {
    const { own } = this;
    const { ledger } = this.roster;
    const mightMove =
      (own.best > least && ledger.mightSpare(own.cluster)) || (mostFromB > least && ledger.mightSpare(b));
    return !mightMove && !(own.best + mostFromB > least);
  }

  /** Sends one point across: alone if the rule allows, or else in trade for the best partner from `firstPartner` on. */
  private place(from: Side, rank: number, to: Side, firstPartner: number, least: number): boolean {
    const { roster } = this;
    const { ledger } = roster;
    const point = from.pointAt(rank);
    const slot = from.shortlist.ids[rank];
    if (ledger.canSpare(from.cluster, point) && ledger.canTake(to.cluster, point)) {
      roster.transfer(from.cluster, slot, to.cluster);
      return true;
    }
    for (let j = firstPartner; j < firstPartner + PARTNERS_TRIED && from.gainAt(rank) + to.gainAt(j) > least; j++) {
      if (to.shortlist.ids[j] === USED) continue;
      const partner = to.pointAt(j);
      if (!ledger.canTrade(from.cluster, point, partner) || !ledger.canTrade(to.cluster, partner, point)) continue;
      roster.replace(from.cluster, slot, partner);
      roster.replace(to.cluster, to.shortlist.ids[j], point);
      to.shortlist.ids[j] = USED;
      return true;
    }
    return false;
  }
}
