import { allocate, borrow, recycle } from "../../parallel/memory.js";
import type { Neighbours } from "../../space/neighbours.js";
import type { Space } from "../../space/space.js";
import { LEFT_OUT, radiusOf } from "../problem.js";

export const END = -1;

/** A whole clustering, with each cluster's members in a linked list so that a few clusters can be rewritten cheaply. */
export class Layout {
  /** The first member of each site's cluster, and the member after each point. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** Nonzero for the sites whose clusters were rewritten. */
  readonly changed: Uint8Array;
  leftOut = 0;
  /** Holds every served point beyond `watchLimit`, so that finding the far ones takes no pass over all. */
  private readonly watched: number[] = [];
  private readonly isWatched: Uint8Array;

  constructor(
    private readonly space: Space,
    readonly centerOf: Int32Array,
    private watchLimit: number,
  ) {
    this.first = borrow(space.siteCount);
    this.next = borrow(space.size);
    this.changed = allocate(Uint8Array, space.siteCount);
    this.isWatched = new Uint8Array(space.size);
    this.reload();
  }

  release(): void {
    recycle(this.first, this.next);
  }

  /** Catches up with changes that others made to `centerOf`. */
  reload(): void {
    this.first.fill(END);
    this.leftOut = 0;
    for (let point = this.space.size - 1; point >= 0; point--) this.link(point);
    this.space.work += this.space.size >> 1;
  }

  /** From a point to its center; Infinity if it is left out. */
  distanceOf(point: number): number {
    const site = this.centerOf[point];
    return site === LEFT_OUT ? Infinity : this.space.distance(point, site);
  }

  /** Lists the served points beyond a limit, with negated distances, and returns the radius. */
  listBeyond(limit: number, far: Neighbours): number {
    if (limit < this.watchLimit) {
      this.watchLimit = limit;
      this.reload();
    }
    const { watched } = this;
    let radius = 0;
    let kept = 0;
    far.length = 0;
    this.space.work += 8 + 2 * watched.length;
    for (const point of watched) {
      const distance = this.distanceOf(point);
      if (distance <= this.watchLimit || distance === Infinity) this.isWatched[point] = 0;
      else {
        watched[kept++] = point;
        if (distance > radius) radius = distance;
        if (distance > limit) far.push(point, -distance);
      }
    }
    watched.length = kept;
    return kept > 0 ? radius : radiusOf(this.space, this.centerOf);
  }

  /** Gives `points[i]` the center `centers[i]`. The points must make up whole clusters, both before and after. */
  rewrite(points: Int32Array, centers: Int32Array): void {
    const { centerOf } = this;
    for (let i = 0; i < points.length; i++) {
      if (centerOf[points[i]] === LEFT_OUT) this.leftOut--;
      else this.first[centerOf[points[i]]] = END;
    }
    for (let i = 0; i < points.length; i++) {
      centerOf[points[i]] = centers[i];
      if (centers[i] !== LEFT_OUT) this.changed[centers[i]] = 1;
      this.link(points[i]);
    }
  }

  private link(point: number): void {
    const site = this.centerOf[point];
    if (site === LEFT_OUT) {
      this.leftOut++;
      return;
    }
    this.next[point] = this.first[site];
    this.first[site] = point;
    if (this.space.distance(point, site) > this.watchLimit && !this.isWatched[point]) {
      this.isWatched[point] = 1;
      this.watched.push(point);
    }
  }
}
