import { buildTree } from "../../space/kd-build.js";
import { KdTree } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import { gatherRows } from "../../space/vector-space.js";
import type { Partition } from "./partition.js";

/** Room in a list for clusters that open later. */
const LATECOMERS = 4;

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
      if (!list.includes(cluster)) list[Math.min(list.length, this.width + LATECOMERS)] = cluster;
    }
    this.partition.work += 2 * own.length;
  }

  private find(cluster: number): number[] {
    const { tree, found, partition } = this;
    tree.aim(partition.centroids, cluster).nearest(Infinity, this.width + 1, found);
    found.sort();
    const list: number[] = [];
    for (let i = 0; i < found.length; i++) {
      const other = this.indexed[tree.data.order[found.ids[i]]];
      if (other !== cluster) list.push(other);
    }
    partition.work += tree.work + 6 * found.length;
    tree.work = 0;
    this.lists[cluster] = list;
    return list;
  }
}
