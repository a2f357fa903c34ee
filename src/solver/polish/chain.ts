import type { Space } from "../../space/space.js";
import { LEAST_GAIN } from "./exchange.js";
import type { Links } from "./links.js";
import { CLOSED, type Roster } from "./roster.js";

/**
 * Lets a point leave a cluster that cannot spare it. The gap is filled from a neighbour, and that neighbour's gap from
 * the next, until a cluster can spare a point or the chain closes at the cluster that the first point went to. Each
 * step takes the cheapest filler, and the chain is dropped once it has spent its gain.
 */
export class Chain {
  /** The clusters of the last chain, from the first point's on. */
  readonly clusters: Int32Array;
  length = 0;
  private readonly slots: Int32Array;
  private readonly prunes: boolean;

  constructor(
    private readonly space: Space,
    private readonly roster: Roster,
    private readonly links: Links,
    private readonly depth: number,
  ) {
    this.clusters = new Int32Array(depth + 1);
    this.slots = new Int32Array(depth + 1);
    this.prunes = space.isMetric && space.selfCentered && !roster.weights;
  }

  /** Returns whether the member in `slot` has moved to `destination`, where it gains `gain`. */
  run(origin: number, slot: number, destination: number, gain: number): boolean {
    const { roster, links, clusters, slots, space } = this;
    const { ledger, members, start, size, site, peak } = roster;
    const first = members[start[origin] + slot];
    const mayEndOpen = ledger.canTake(destination, first);
    let credit = gain - LEAST_GAIN * peak[origin];
    clusters[0] = origin;
    slots[0] = slot;
    for (this.length = 1; this.length <= this.depth; this.length++) {
      const gap = clusters[this.length - 1];
      const gapSite = site[gap];
      const leaving = members[start[gap] + slots[this.length - 1]];
      let bestPrice = credit;
      let ends = false;
      let linkCount = links.countFor(gap);
      for (let link = gap * links.width; linkCount > 0; linkCount--, link++) {
        const donor = links.targets[link];
        if (site[donor] === CLOSED || this.isOnChain(donor)) continue;
        const mightEnd = donor === destination || (mayEndOpen && ledger.mightSpare(donor));
        if (!mightEnd && (ends || this.length === this.depth)) continue;
        const ceiling: number = mightEnd && !ends ? credit : bestPrice;
        if (this.prunes && space.distance(site[donor], gapSite) - 2 * peak[donor] >= ceiling) continue;
        const pinned = roster.pinned(donor);
        const inGap = roster.distancesTo(donor, gapSite);
        for (let base = start[donor], i = base, end = i + size[donor]; i < end; i++) {
          const price = -roster.gainAt(i, inGap[i - base]);
          if (!(price < ceiling)) continue;
          const point = members[i];
          if (point === pinned || !ledger.canTrade(gap, leaving, point)) continue;
          const isEnd: boolean =
            donor === destination ? ledger.canTrade(donor, point, first) : mayEndOpen && ledger.canSpare(donor, point);
          // Any filler that ends the chain beats any that does not.
          if (isEnd === ends ? price >= bestPrice : ends) continue;
          if (!isEnd && donor === destination) continue;
          bestPrice = price;
          ends = isEnd;
          clusters[this.length] = donor;
          slots[this.length] = i - base;
        }
      }
      if (bestPrice === credit) return false;
      if (ends) {
        this.length++;
        this.apply(destination);
        return true;
      }
      credit -= bestPrice;
    }
    return false;
  }

  private isOnChain(cluster: number): boolean {
    for (let i = 0; i < this.length; i++) if (this.clusters[i] === cluster) return true;
    return false;
  }

  private apply(destination: number): void {
    const { roster, clusters, slots } = this;
    let point = roster.remove(clusters[this.length - 1], slots[this.length - 1]);
    for (let i = this.length - 2; i >= 0; i--) point = roster.replace(clusters[i], slots[i], point);
    roster.add(destination, point);
  }
}
