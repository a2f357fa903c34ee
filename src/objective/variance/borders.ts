import { gatherRows } from "../../arrays.js";
import { buildTree } from "../../space/kd-build.js";
import { KdTree } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Partition } from "./partition.js";

/** Room in a list for clusters that open later. */
const LATECOMERS = 4;
/** A member straggles if this many times its distance from the centroid is beyond all of the nearest clusters. */
const STRAGGLING = 2;
const NEAR_STRAGGLER = 4;

/** The clusters that each one borders on, nearest first, found when first needed. Some may have closed since. */
export class Borders {
  private lists: (number[] | undefined)[] = [];
  private tree!: KdTree;
  private indexed!: Int32Array;
  private readonly found = new Neighbours();

  constructor(
    private readonly partition: Partition,
    private readonly width: number,
  ) {}

  /** Indexes the centroids as they are now. It comes before any other call. */
  refresh(): void {
    const { members, centroids, dims } = this.partition;
    const open: number[] = [];
    for (let cluster = 0; cluster < members.length; cluster++) if (members[cluster].length > 0) open.push(cluster);
    this.indexed = new Int32Array(open);
    this.tree = new KdTree(buildTree(gatherRows(centroids, dims, this.indexed), dims), false);
    this.lists = new Array(members.length).fill(undefined);
    this.partition.work += 12 * open.length;
  }

  of(cluster: number): number[] {
    return this.lists[cluster] ?? this.find(cluster);
  }

  forget(cluster: number): void {
    this.lists[cluster] = undefined;
  }

  /** Links a cluster that has just opened to its parent, and makes it known to all of its neighbours. */
  introduce(cluster: number, parent: number): void {
    const own = this.find(cluster);
    if (!own.includes(parent)) own.unshift(parent);
    for (const other of own) {
      if (this.partition.members[other].length === 0) continue;
      const list = this.of(other);
      if (!list.includes(cluster)) list[Math.min(list.length, this.width + NEAR_STRAGGLER + LATECOMERS)] = cluster;
    }
    this.partition.work += 2 * own.length;
  }

  private find(cluster: number): number[] {
    const { centroids, coords, costs, members, radii } = this.partition;
    const list: number[] = [];
    const range = this.addNearest(list, cluster, centroids, cluster, this.width + 1);
    // A straggler may lie among quite other clusters than its centroid does.
    if (STRAGGLING * radii[cluster] > range) {
      const farthest = members[cluster].reduce((a, b) => (costs[b] > costs[a] ? b : a));
      this.addNearest(list, cluster, coords, farthest, NEAR_STRAGGLER);
    }
    this.lists[cluster] = list;
    return list;
  }

  /** Searches from a row of `vectors`, and returns how far it went. */
  private addNearest(list: number[], cluster: number, vectors: Float64Array, row: number, count: number): number {
    const { tree, found } = this;
    tree.aim(vectors, row).nearest(Infinity, count, found);
    found.sort();
    const known = list.length;
    for (let i = 0; i < found.length; i++) {
      const other = this.indexed[tree.data.order[found.ids[i]]];
      if (other !== cluster && !(known > 0 && list.includes(other))) list.push(other);
    }
    this.partition.work += tree.work + 6 * found.length;
    tree.work = 0;
    return found.distances[found.length - 1];
  }
}
