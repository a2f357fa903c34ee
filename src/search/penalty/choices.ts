import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";

/** Keeps the worth of a point's only site finite. */
const SOFTENING = 0.1;

/**
 * How many chosen sites reach each point of a fragment. The product of these numbers counts the ways to share the points
 * out, and the more ways there are, the likelier one keeps all limits. So a site is worth what it adds to its logarithm.
 */
export class Choices {
  readonly counts: Int32Array;

  constructor(
    private readonly space: Space,
    private readonly fragment: Fragment,
  ) {
    this.counts = fragment.arena.takeInts(fragment.points.length);
  }

  add(site: number, change: 1 | -1): void {
    const reach = this.fragment.reach(site);
    for (let i = 0; i < reach.length; i++) this.counts[reach[i]] += change;
    this.space.work += reach.length >> 1;
  }

  worth(site: number, isChosen: boolean): number {
    const reach = this.fragment.reach(site);
    let worth = 0;
    for (let i = 0; i < reach.length; i++) worth += 1 / (this.counts[reach[i]] - +isChosen + SOFTENING);
    this.space.work += reach.length;
    return worth;
  }
}
