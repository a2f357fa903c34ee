import { sortByKey } from "../../../space/select.js";
import type { Space } from "../../../space/space.js";
import type { Region } from "../region.js";

/** Each round of thinning considers this share of the sites that are yet to go. */
const SHARE_PER_ROUND = 0.2;
/** Keeps the worth of a point's only site finite. */
const SOFTENING = 0.1;

/**
 * How many chosen sites reach each point of a region. The product of these numbers counts the ways to share the points
 * out, and the more ways there are, the likelier one keeps all limits. So a site is worth what it adds to its logarithm.
 */
export class Choices {
  readonly counts: Int32Array;

  constructor(
    private readonly space: Space,
    private readonly region: Region,
  ) {
    this.counts = region.arena.takeInts(region.points.length);
  }

  add(site: number, change: 1 | -1): void {
    const reach = this.region.reach(site);
    for (let i = 0; i < reach.length; i++) this.counts[reach[i]] += change;
    this.space.work += reach.length >> 1;
  }

  worth(site: number, isChosen: boolean): number {
    const reach = this.region.reach(site);
    let worth = 0;
    for (let i = 0; i < reach.length; i++) worth += 1 / (this.counts[reach[i]] - +isChosen + SOFTENING);
    this.space.work += reach.length;
    return worth;
  }

  /** Drops the candidates that are worth least, until only so many are `wanted`. Leaves the counts as they were. */
  thinOut(candidates: Int32Array, wanted: number, mayDrop: (site: number) => boolean): Int32Array {
    let kept = candidates;
    for (const site of kept) this.add(site, 1);
    for (let before = Infinity; kept.length > wanted && kept.length < before; ) {
      before = kept.length;
      const worths = Float64Array.from(kept, (site) => (mayDrop(site) ? this.worth(site, true) : Infinity));
      sortByKey(worths, kept, 0, kept.length);
      const tried = Math.ceil(SHARE_PER_ROUND * (kept.length - wanted));
      kept = kept.filter((site, i) => {
        // Dropping a site raises the worth of its neighbours.
        const stays = i >= tried || worths[i] === Infinity || this.worth(site, true) > worths[tried - 1];
        if (!stays) this.add(site, -1);
        return stays;
      });
    }
    for (const site of kept) this.add(site, -1);
    return kept;
  }
}
