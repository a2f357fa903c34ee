import { ledgerFor } from "../../rule/diversity.js";
import type { Ledger } from "../../rule/ledger.js";
import type { Rule } from "../../rule/rule.js";
import { squaredDistance } from "../../space/kd-tree.js";

/**
 * The clusters of one patch, while they change. A cluster without members is closed. `move` keeps centroids and the
 * ledger current, and `refresh` brings the other figures up to date. Moves made after `beginTrial` can be undone.
 */
export class Partition {
  readonly members: number[][] = [];
  readonly clusterOf: Int32Array;
  readonly centroids: Float64Array;
  /** From each point to its centroid, squared. */
  readonly costs: Float64Array;
  /** The sum of each cluster's costs. */
  readonly scatter: Float64Array;
  /** From each centroid to its farthest member. */
  readonly radii: Float64Array;
  readonly ledger: Ledger;
  openCount = 0;
  /** Roughly the distances computed so far. */
  work = 0;
  /** How much the total cost has fallen since the trial began. */
  saving = 0;
  private readonly slots: Int32Array;
  private readonly isStale: Uint8Array;
  private readonly stale: number[] = [];
  /** Clusters that have closed. Some have opened again since. */
  private readonly vacated: number[] = [];
  /** Each point that moved in the trial, and where it was. Null outside a trial. */
  private undoLog: number[] | null = null;

  /** Cluster c starts with the points from `offsets[c]` up to `offsets[c + 1]`. */
  constructor(
    readonly coords: Float64Array,
    readonly dims: number,
    rule: Rule,
    offsets: Int32Array,
  ) {
    const size = coords.length / dims;
    const capacity = size + 1;
    this.clusterOf = new Int32Array(size);
    this.slots = new Int32Array(size);
    this.costs = new Float64Array(size);
    this.centroids = new Float64Array(capacity * dims);
    this.scatter = new Float64Array(capacity);
    this.radii = new Float64Array(capacity);
    this.isStale = new Uint8Array(capacity);
    this.ledger = ledgerFor(rule, capacity);
    for (let cluster = 0; cluster + 1 < offsets.length; cluster++) {
      this.members.push([]);
      for (let point = offsets[cluster]; point < offsets[cluster + 1]; point++) this.enrol(point, cluster);
      this.measure(cluster);
    }
  }

  /** Squared, as are all distances here but `radii`. */
  toCentroid(point: number, cluster: number): number {
    return squaredDistance(this.coords, point * this.dims, this.centroids, cluster * this.dims, this.dims);
  }

  betweenPoints(a: number, b: number): number {
    return squaredDistance(this.coords, a * this.dims, this.coords, b * this.dims, this.dims);
  }

  betweenCentroids(a: number, b: number): number {
    return squaredDistance(this.centroids, a * this.dims, this.centroids, b * this.dims, this.dims);
  }

  /** A point that joins raises the cluster's scatter by this many times its squared distance to the centroid. */
  joiningFactor(cluster: number): number {
    const count = this.members[cluster].length;
    return count / (count + 1);
  }

  /** A point that leaves lowers the cluster's scatter by this many times its cost. */
  leavingFactor(cluster: number): number {
    const count = this.members[cluster].length;
    return count > 1 ? count / (count - 1) : 0;
  }

  /** How much a cluster's scatter rises if `joining` takes the place of its member `leaving`. */
  priceOfTrade(cluster: number, leaving: number, joining: number): number {
    const shift = this.betweenPoints(leaving, joining) / this.members[cluster].length;
    this.work += 3;
    return this.toCentroid(joining, cluster) - this.toCentroid(leaving, cluster) - shift;
  }

  /** Moves a point to a new cluster of its own, and returns that. */
  open(founder: number): number {
    const { members, vacated } = this;
    let cluster = vacated.pop();
    while (cluster !== undefined && members[cluster].length > 0) cluster = vacated.pop();
    cluster ??= members.push([]) - 1;
    this.move(founder, cluster);
    return cluster;
  }

  move(point: number, to: number): void {
    const { coords, centroids, dims, slots } = this;
    const from = this.clusterOf[point];
    const remaining = this.members[from];
    const last = remaining.pop() as number;
    if (last !== point) {
      remaining[slots[point]] = last;
      slots[last] = slots[point];
    }
    if (remaining.length > 0) this.ledger.remove(from, point);
    else {
      this.ledger.clear(from);
      this.vacated.push(from);
      this.openCount--;
    }
    this.enrol(point, to);
    const push = remaining.length > 0 ? 1 / remaining.length : 0;
    const pull = 1 / this.members[to].length;
    for (let axis = 0; axis < dims; axis++) {
      const value = coords[point * dims + axis];
      centroids[from * dims + axis] += (centroids[from * dims + axis] - value) * push;
      centroids[to * dims + axis] += (value - centroids[to * dims + axis]) * pull;
    }
    this.undoLog?.push(point, from);
    this.markStale(from);
    this.markStale(to);
    this.work += 6;
  }

  refresh(): void {
    while (this.stale.length > 0) this.measure(this.stale.pop() as number);
  }

  beginTrial(): void {
    this.undoLog = [];
    this.saving = 0;
  }

  endTrial(keep: boolean): void {
    const log = this.undoLog ?? [];
    this.undoLog = null;
    for (let at = log.length - 2; at >= 0 && !keep; at -= 2) this.move(log[at], log[at + 1]);
    this.refresh();
  }

  private enrol(point: number, cluster: number): void {
    this.slots[point] = this.members[cluster].push(point) - 1;
    if (this.slots[point] === 0) this.openCount++;
    this.clusterOf[point] = cluster;
    this.ledger.add(cluster, point);
  }

  private markStale(cluster: number): void {
    if (this.isStale[cluster] === 0) this.stale.push(cluster);
    this.isStale[cluster] = 1;
  }

  /** Works the centroid out afresh, so that the rounding of moves never adds up. */
  private measure(cluster: number): void {
    const { coords, centroids, costs, dims } = this;
    const members = this.members[cluster];
    const count = members.length;
    for (let axis = 0; axis < dims && count > 0; axis++) {
      // Offsets from a member make the centroid of equal points exactly their position.
      const origin = coords[members[0] * dims + axis];
      let sum = 0;
      for (let i = 1; i < count; i++) sum += coords[members[i] * dims + axis] - origin;
      centroids[cluster * dims + axis] = origin + sum / count;
    }
    let scatter = 0;
    let peak = 0;
    for (let i = 0; i < count; i++) {
      const cost = this.toCentroid(members[i], cluster);
      costs[members[i]] = cost;
      scatter += cost;
      if (cost > peak) peak = cost;
    }
    this.saving += this.scatter[cluster] - scatter;
    this.scatter[cluster] = scatter;
    this.radii[cluster] = Math.sqrt(peak);
    this.isStale[cluster] = 0;
    this.work += 2 + 2 * count;
  }
}
