import type { CenterIndex, Cost } from "../cost/cost.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import type { Partition } from "../state/partition.js";

/** Slots beyond the nearest centers: for those near a straggler, and for clusters that open later. */
const EXTRA_SLOTS = 6;
/** A member straggles if this many times its distance from the center is beyond all of the nearest clusters. */
const STRAGGLING = 2;
const NEAR_STRAGGLER = 3;
const UNKNOWN = -1;

/** The clusters that each one borders on, found when first needed. Those of cluster c start at `targets[c * width]`. */
export class NearbyClusters {
  readonly width: number;
  readonly targets: Int32Array;
  private readonly counts: Int32Array;
  private readonly nearest: number;
  private index!: CenterIndex;
  private indexed!: Int32Array;
  private readonly found = new Neighbours();

  constructor(
    private readonly space: Space,
    private readonly partition: Partition,
    private readonly cost: Cost,
  ) {
    // A cluster borders on more others the more dimensions there are.
    this.nearest = space.extent === undefined ? 12 : Math.min(cost.hasSites ? 20 : 14, 4 * space.extent - 1);
    this.width = this.nearest + EXTRA_SLOTS;
    this.counts = new Int32Array(partition.capacity);
    this.targets = new Int32Array(partition.capacity * this.width);
    this.refresh();
  }

  /** Forgets all lists, since centers have moved. */
  refresh(): void {
    const { open } = this.partition;
    this.indexed = open.items.slice(0, open.size);
    this.index = this.cost.indexCenters(this.indexed);
    this.space.work += 8 * open.size;
    this.counts.fill(UNKNOWN);
  }

  /** How many neighbours a cluster has. Some may have closed since. */
  countFor(cluster: number): number {
    if (this.counts[cluster] === UNKNOWN) this.find(cluster);
    return this.counts[cluster];
  }

  /** The open ones, as a list of its own. */
  listFor(cluster: number): number[] {
    const list: number[] = [];
    for (let link = cluster * this.width, end = link + this.countFor(cluster); link < end; link++) {
      if (this.partition.open.has(this.targets[link])) list.push(this.targets[link]);
    }
    return list;
  }

  /** The open clusters whose centers were nearest to a point at the last `refresh`. */
  around(point: number, count: number): number[] {
    const { found } = this;
    this.index.nearPoint(point, count, found);
    found.sort();
    return Array.from(found.ids.subarray(0, found.length), (i) => this.indexed[i]).filter((cluster) =>
      this.partition.open.has(cluster),
    );
  }

  forget(cluster: number): void {
    this.counts[cluster] = UNKNOWN;
  }

  /** Links a cluster that has just opened, both ways, to its neighbours and to its parent. */
  introduce(cluster: number, parent: number): void {
    this.find(cluster);
    this.link(cluster, parent);
    for (const other of this.listFor(cluster)) {
      this.countFor(other);
      this.link(other, cluster);
    }
  }

  private find(cluster: number): void {
    const { cost, found, index } = this;
    this.counts[cluster] = 0;
    if (this.partition.size[cluster] === 0) return;
    index.nearCenter(cluster, this.nearest + 1, found);
    // A straggler may lie among quite other clusters than its center does.
    if (STRAGGLING * cost.radii[cluster] <= this.linkFound(cluster)) return;
    index.nearPoint(cost.farthestOf(cluster), NEAR_STRAGGLER, found);
    this.linkFound(cluster);
  }

  /** Nearest first. Returns how far the search went. */
  private linkFound(cluster: number): number {
    const { found } = this;
    found.sort();
    for (let i = 0; i < found.length; i++) this.link(cluster, this.indexed[found.ids[i]]);
    return found.length > 0 ? found.distances[found.length - 1] : 0;
  }

  private link(cluster: number, other: number): void {
    const { targets, width } = this;
    if (other === cluster) return;
    const end = cluster * width + this.counts[cluster];
    for (let i = cluster * width; i < end; i++) if (targets[i] === other) return;
    if (this.counts[cluster] < width) this.counts[cluster]++;
    targets[cluster * width + this.counts[cluster] - 1] = other;
  }
}
