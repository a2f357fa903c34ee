import { grown } from "../../parallel/memory.js";
import { gapTo, NODE_WIDTH } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Space } from "../../space/space.js";
import { hasCoordinates, type VectorSpace } from "../../space/vector-space.js";

/** Lists of members are forgotten once they hold this many entries. */
const CACHED_ENTRIES = 1 << 23;
/** A box is taken or dropped whole only if rounding cannot matter. */
const BOX_SLACK = 1e-12;

/**
 * The points within a limit of each site. A ball of thousands is a few dozen runs of the tree's order, so its total of
 * anything is a few dozen differences of running totals.
 */
export class Balls {
  private readonly lists = new Map<number, Int32Array>();
  private cached = 0;
  /** The runs of a site start and end at `ends[first[site]..last[site])`, in turn. −1 until they are needed. */
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private ends = new Int32Array(1 << 12);
  private length = 0;
  private readonly found = new Neighbours();

  constructor(
    private readonly space: Space,
    readonly limit: number,
  ) {
    this.first = new Int32Array(space.siteCount).fill(-1);
    this.last = new Int32Array(space.siteCount);
  }

  members(site: number): Int32Array {
    let list = this.lists.get(site);
    if (list) return list;
    if (this.cached > CACHED_ENTRIES) {
      this.lists.clear();
      this.cached = 0;
    }
    this.space.pointsWithin(site, this.limit, Infinity, this.found);
    list = this.found.ids.slice(0, this.found.length);
    this.lists.set(site, list);
    this.cached += list.length;
    return list;
  }

  /** The sites that have a point in their ball. */
  around(point: number): Int32Array {
    const { space, found } = this;
    if (space.selfCentered && space.isMetric) return this.members(point);
    space.nearestSites(point, this.limit, Infinity, found);
    return found.ids.slice(0, found.length);
  }

  /** `running[p]` is the total of the points before p. */
  total(site: number, running: Float64Array): number {
    if (this.first[site] < 0) this.findRuns(site);
    const { ends } = this;
    let total = 0;
    for (let at = this.first[site], last = this.last[site]; at < last; at += 2) {
      total += running[ends[at + 1]] - running[ends[at]];
    }
    this.space.work += 1 + ((this.last[site] - this.first[site]) >> 3);
    return total;
  }

  private findRuns(site: number): void {
    const { space, found } = this;
    this.first[site] = this.length;
    if (hasCoordinates(space)) this.descend(space, site, 0);
    else {
      space.pointsWithin(site, this.limit, Infinity, found);
      for (const point of found.ids.subarray(0, found.length).sort()) this.extend(site, point, point + 1);
    }
    this.last[site] = this.length;
  }

  private descend(space: VectorSpace, site: number, node: number): void {
    const { dims, siteCoords, manhattan } = space;
    const { nodes, boxes } = space.data.points;
    let near = 0;
    let far = 0;
    for (let axis = 0; axis < dims; axis++) {
      const value = siteCoords[site * dims + axis];
      const low = boxes[2 * dims * node + axis];
      const high = boxes[2 * dims * node + dims + axis];
      const gap = gapTo(value, low, high);
      const span = Math.max(value - low, high - value);
      near += manhattan ? gap : gap * gap;
      far += manhattan ? span : span * span;
    }
    space.work += 2;
    const power = manhattan ? this.limit : this.limit * this.limit;
    if (near > power * (1 + BOX_SLACK) + Number.MIN_VALUE) return;
    const start = nodes[node * NODE_WIDTH];
    const end = nodes[node * NODE_WIDTH + 1];
    const toRight = nodes[node * NODE_WIDTH + 2];
    if (far < power * (1 - BOX_SLACK)) this.extend(site, start, end);
    else if (toRight !== 0) {
      this.descend(space, site, node + 1);
      this.descend(space, site, node + toRight);
    } else {
      for (let point = start; point < end; point++) {
        if (space.distance(point, site) <= this.limit) this.extend(site, point, point + 1);
      }
      space.work += end - start;
    }
  }

  private extend(site: number, start: number, end: number): void {
    if (this.length > this.first[site] && this.ends[this.length - 1] === start) {
      this.ends[this.length - 1] = end;
      return;
    }
    if (this.length === this.ends.length) this.ends = grown(this.ends, 2 * this.length);
    this.ends[this.length++] = start;
    this.ends[this.length++] = end;
  }
}
