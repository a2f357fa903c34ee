import { grown } from "../../parallel/memory.js";
import { Neighbours } from "../../space/neighbours.js";
import type { SiteIndex, Space } from "../../space/space.js";
import { CLOSED, type Roster } from "./roster.js";

/** Slots beyond the nearest centers: for those near the farthest member, and for clusters that open later. */
const EXTRA_SLOTS = 4;
const NEAR_FARTHEST = 3;
const UNKNOWN = -1;

/** Each cluster's neighbours, found when first needed. Those of cluster c start at `targets[c * width]`. */
export class Links {
  readonly width: number;
  targets: Int32Array = new Int32Array(0);
  private counts: Int32Array = new Int32Array(0);
  private index!: SiteIndex;
  private indexed!: Int32Array;
  private readonly found = new Neighbours();

  constructor(
    private readonly space: Space,
    private readonly roster: Roster,
    private readonly nearest: number,
  ) {
    this.width = nearest + EXTRA_SLOTS;
    this.refresh();
  }

  /** Forgets all links, since centers have moved. */
  refresh(): void {
    const { site, count } = this.roster;
    const open: number[] = [];
    for (let cluster = 0; cluster < count; cluster++) if (site[cluster] !== CLOSED) open.push(cluster);
    this.indexed = new Int32Array(open);
    this.index = this.space.indexSites(this.indexed.map((cluster) => site[cluster]));
    this.space.work += 8 * open.length;
    this.reserve();
    this.counts.fill(UNKNOWN);
  }

  /** How many neighbours a cluster has. Some may have closed since. */
  countFor(cluster: number): number {
    if (this.counts[cluster] === UNKNOWN) this.find(cluster);
    return this.counts[cluster];
  }

  /** Links a cluster that has just opened, both ways, to its neighbours among the indexed clusters and to its parent. */
  introduce(cluster: number, parent: number): void {
    this.reserve();
    this.find(cluster);
    this.link(cluster, parent);
    for (let i = 0; i < this.counts[cluster]; i++) {
      const other = this.targets[cluster * this.width + i];
      this.countFor(other);
      this.link(other, cluster);
    }
  }

  private find(cluster: number): void {
    const { members, costs, start, size } = this.roster;
    let innermost = start[cluster];
    let farthest = innermost;
    for (let i = innermost + 1; i < start[cluster] + size[cluster]; i++) {
      if (costs[i] < costs[innermost]) innermost = i;
      if (costs[i] > costs[farthest]) farthest = i;
    }
    this.counts[cluster] = 0;
    if (size[cluster] === 0) return;
    const spacing = this.linkNearest(cluster, members[innermost], this.nearest + 1);
    // A straggler may lie among quite other clusters than its center does.
    if (2 * costs[farthest] > spacing) this.linkNearest(cluster, members[farthest], NEAR_FARTHEST);
  }

  /** Returns how far the search went. */
  private linkNearest(cluster: number, point: number, count: number): number {
    const { found } = this;
    this.index.nearest(point, Infinity, count, found);
    let range = 0;
    for (let i = 0; i < found.length; i++) {
      if (found.distances[i] > range) range = found.distances[i];
      this.link(cluster, this.indexed[found.ids[i]]);
    }
    return range;
  }

  private link(cluster: number, other: number): void {
    const { targets, width } = this;
    if (other === cluster) return;
    const end = cluster * width + this.counts[cluster];
    for (let i = cluster * width; i < end; i++) if (targets[i] === other) return;
    if (this.counts[cluster] < width) this.counts[cluster]++;
    targets[cluster * width + this.counts[cluster] - 1] = other;
  }

  private reserve(): void {
    const capacity = this.roster.site.length;
    if (capacity <= this.counts.length) return;
    this.counts = grown(this.counts, capacity);
    this.targets = grown(this.targets, capacity * this.width);
  }
}
