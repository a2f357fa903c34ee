import type { Space } from "../../space/space.js";
import { LEFT_OUT } from "../problem.js";

export const END = -1;

/** A whole clustering, with each cluster's members in a linked list so that a few clusters can be rewritten cheaply. */
export class Layout {
  /** From each point to its center; Infinity if it is left out. */
  readonly distances: Float64Array;
  /** The first member of each site's cluster, and the member after each point. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** Nonzero for the sites whose clusters were rewritten. */
  readonly changed: Uint8Array;
  leftOut = 0;

  constructor(
    private readonly space: Space,
    readonly centerOf: Int32Array,
    changed: Uint8Array,
  ) {
    this.distances = new Float64Array(space.size);
    this.first = new Int32Array(space.siteCount);
    this.next = new Int32Array(space.size);
    this.changed = changed;
    this.reload();
  }

  /** Catches up with changes that others made to `centerOf`. */
  reload(): void {
    this.first.fill(END);
    this.leftOut = 0;
    for (let point = this.space.size - 1; point >= 0; point--) this.link(point);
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
      this.distances[point] = Infinity;
      this.leftOut++;
    } else {
      this.distances[point] = this.space.distance(point, site);
      this.next[point] = this.first[site];
      this.first[site] = point;
    }
  }
}
