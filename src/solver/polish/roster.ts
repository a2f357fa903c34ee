import { allocate, grown } from "../../parallel/memory.js";
import { Ledger } from "../../rule/ledger.js";
import type { Rule } from "../../rule/rule.js";
import type { Space } from "../../space/space.js";
import type { ClusterLists } from "../cluster-lists.js";

export const CLOSED = -1;
const VACANT = -1;

/** A distance costs itself, plus `penalty` for each unit by which it exceeds `limit`. Infinity forbids the excess. */
export interface Tariff {
  readonly limit: number;
  readonly penalty: number;
  /** What each point's cost is multiplied by: positive, and 1 on average. Absent if all count alike. */
  readonly weights?: Float64Array;
}

/** A point of no weight still goes to a near center, where that costs the others nothing to speak of. */
const LEAST_WEIGHT = 1e-7;

/** Weights as a tariff takes them. */
export function relativeWeights(weights: Float64Array): Float64Array {
  const mean = weights.reduce((sum, weight) => sum + weight / weights.length, 0);
  const relative = allocate(Float64Array, weights.length);
  for (let i = 0; i < weights.length; i++) relative[i] = mean > 0 ? Math.max(LEAST_WEIGHT, weights[i] / mean) : 1;
  return relative;
}

/** The pool of the last patch on this thread. Reusing it is much cheaper than touching fresh memory. */
let sparePool: WeakRef<{ members: Int32Array; costs: Float64Array }> | undefined;

/**
 * The clusters of one patch, while they change. Cluster c keeps its members and their costs side by side in
 * `[start[c], start[c] + size[c])` of one pool. Changes made after `beginTrial` can be undone.
 *
 * `costs` and `peak` are before weights, and so never below a distance. Moves are judged by `gainAt` and `saving`.
 */
export class Roster {
  /** Of the clusters, closed ones included, and of those that are open. */
  count = 0;
  openCount = 0;
  site: Int32Array;
  start: Int32Array;
  size: Int32Array;
  /** At least the largest cost in each cluster. */
  peak: Float64Array;
  members: Int32Array;
  costs: Float64Array;
  readonly ledger: Ledger;
  /** How much the total cost has fallen since the trial began. */
  saving = 0;
  readonly limit: number;
  readonly weights: Float64Array | undefined;
  private readonly penalty: number;
  private room: Int32Array;
  private poolEnd = 0;
  private scratch: Float64Array = new Float64Array(64);
  private readonly closed: number[] = [];
  /** Null where the points are the sites, since a center's own membership then keeps it unique. */
  private readonly openSites: Set<number> | null;
  private trial = 0;
  private isInTrial = false;
  private savedInTrial: Int32Array;
  /** For each cluster changed in the trial, as it was: its members, then their count, its site and its number. */
  private readonly undoLog: number[] = [];
  private undoLength = 0;

  constructor(
    private readonly space: Space,
    rule: Rule,
    tariff: Tariff,
    expected: { clusters: number; points: number },
  ) {
    const capacity = expected.clusters + (expected.clusters >> 2) + 4;
    this.site = new Int32Array(capacity);
    this.start = new Int32Array(capacity);
    this.size = new Int32Array(capacity);
    this.room = new Int32Array(capacity);
    this.savedInTrial = new Int32Array(capacity);
    this.peak = new Float64Array(capacity);
    const slots = Math.ceil(1.5 * expected.points) + 4 * capacity;
    const spare = sparePool?.deref();
    sparePool = undefined;
    const pool = spare && spare.members.length >= slots ? spare : null;
    this.members = pool?.members ?? new Int32Array(slots + (slots >> 2));
    this.costs = pool?.costs ?? new Float64Array(this.members.length);
    this.ledger = new Ledger(rule, capacity);
    this.limit = tariff.limit;
    this.penalty = tariff.penalty;
    this.weights = tariff.weights;
    this.openSites = space.selfCentered ? null : new Set();
  }

  costOf(point: number, site: number): number {
    return this.costAt(this.space.distance(point, site));
  }

  /** The cost of a distance, without a branch that is hard to predict. */
  private costAt(distance: number): number {
    const excess = distance - this.limit;
    // x + |x| is exactly 2 × max(x, 0). Where infinities make it NaN, the distance is the cost.
    const cost = distance + 0.5 * (excess + Math.abs(excess)) * this.penalty;
    return cost >= 0 ? cost : distance;
  }

  /** How much the total would fall if the member at this place of the pool were at another distance from its center. */
  gainAt(at: number, distance: number): number {
    return this.weigh(at, this.costs[at] - this.costAt(distance));
  }

  /** What the member at this place of the pool adds to the total. */
  burdenAt(at: number): number {
    return this.weigh(at, this.costs[at]);
  }

  private weigh(at: number, cost: number): number {
    return this.weights === undefined ? cost : cost * this.weights[this.members[at]];
  }

  /** How far each member of a cluster is from another site, by slot. The array is reused by the next call. */
  distancesTo(cluster: number, site: number): Float64Array {
    const start = this.start[cluster];
    const size = this.size[cluster];
    if (size > this.scratch.length) this.scratch = new Float64Array(2 * size);
    this.space.distancesTo(site, this.members, start, start + size, this.scratch);
    this.space.work += size;
    return this.scratch;
  }

  /** Opens the chosen clusters of the lists. */
  load({ sites, offsets, members }: ClusterLists, chosen: Int32Array): void {
    for (const listed of chosen) {
      const cluster = this.open(sites[listed], offsets[listed + 1] - offsets[listed]);
      for (let i = offsets[listed]; i < offsets[listed + 1]; i++)
        this.put(cluster, this.start[cluster] + this.size[cluster]++, members[i]);
    }
  }

  writeTo(centerOf: Int32Array): void {
    const { members, start, size, site } = this;
    for (let cluster = 0; cluster < this.count; cluster++) {
      for (let i = start[cluster]; i < start[cluster] + size[cluster]; i++) centerOf[members[i]] = site[cluster];
    }
  }

  retire(): void {
    sparePool = new WeakRef({ members: this.members, costs: this.costs });
  }

  totalCost(cluster: number): number {
    let total = 0;
    for (let i = this.start[cluster], end = i + this.size[cluster]; i < end; i++) total += this.burdenAt(i);
    return total;
  }

  /** The member that must stay because it is the center, or −1. */
  pinned(cluster: number): number {
    return this.openSites ? -1 : this.site[cluster];
  }

  isOpenSite(site: number): boolean {
    return this.openSites?.has(site) ?? false;
  }

  /** Opens an empty cluster with room for about `expected` members. */
  open(site: number, expected: number): number {
    if (this.closed.length === 0 && this.count === this.site.length) this.growClusters();
    const cluster = this.closed.pop() ?? this.count++;
    this.site[cluster] = CLOSED;
    this.save(cluster);
    this.setSite(cluster, site);
    this.peak[cluster] = 0;
    this.ledger.clear(cluster);
    if (this.room[cluster] < expected) this.relocate(cluster, expected + 2 + (expected >> 3));
    return cluster;
  }

  /** Closes a cluster that is empty. */
  close(cluster: number): void {
    this.save(cluster);
    this.setSite(cluster, CLOSED);
    if (!this.isInTrial) this.closed.push(cluster);
  }

  add(cluster: number, point: number): void {
    this.save(cluster);
    if (this.size[cluster] === this.room[cluster]) this.relocate(cluster, 2 * this.size[cluster] + 2);
    this.put(cluster, this.start[cluster] + this.size[cluster]++, point);
  }

  /** Moves the member in a slot. The slot stays vacant, so that other slots hold, until `compact`. */
  transfer(from: number, slot: number, to: number): void {
    this.save(from);
    const at = this.start[from] + slot;
    const point = this.members[at];
    this.release(from, at);
    this.members[at] = VACANT;
    this.add(to, point);
  }

  /** Puts a point in the place of a member, and returns that member. */
  replace(cluster: number, slot: number, point: number): number {
    this.save(cluster);
    const at = this.start[cluster] + slot;
    const leaving = this.members[at];
    this.release(cluster, at);
    this.put(cluster, at, point);
    return leaving;
  }

  /** Takes a member out at once, which moves the last member to its slot. */
  remove(cluster: number, slot: number): number {
    this.save(cluster);
    const at = this.start[cluster] + slot;
    const last = this.start[cluster] + --this.size[cluster];
    const leaving = this.members[at];
    this.release(cluster, at);
    this.members[at] = this.members[last];
    this.costs[at] = this.costs[last];
    return leaving;
  }

  compact(cluster: number): void {
    const { members, costs } = this;
    const start = this.start[cluster];
    let kept = start;
    let peak = 0;
    for (let i = start; i < start + this.size[cluster]; i++) {
      if (members[i] === VACANT) continue;
      if (costs[i] > peak) peak = costs[i];
      members[kept] = members[i];
      costs[kept++] = costs[i];
    }
    this.size[cluster] = kept - start;
    this.peak[cluster] = peak;
  }

  moveCenter(cluster: number, site: number): void {
    this.save(cluster);
    this.setSite(cluster, site);
    let peak = 0;
    for (let i = this.start[cluster], end = i + this.size[cluster]; i < end; i++) {
      const cost = this.costOf(this.members[i], site);
      this.saving += this.weigh(i, this.costs[i] - cost);
      this.costs[i] = cost;
      if (cost > peak) peak = cost;
    }
    this.peak[cluster] = peak;
  }

  beginTrial(): void {
    this.isInTrial = true;
    this.trial++;
    this.saving = 0;
    this.undoLength = 0;
  }

  endTrial(keep: boolean): void {
    const log = this.undoLog;
    this.isInTrial = false;
    // Sites are released first, since one may have passed from cluster to cluster.
    for (let at = this.undoLength; at > 0 && !keep; at -= 3 + log[at - 3]) this.setSite(log[at - 1], CLOSED);
    for (let at = this.undoLength; at > 0; at -= 3 + log[at - 3]) {
      const cluster = log[at - 1];
      if (!keep) {
        this.setSite(cluster, log[at - 2]);
        this.size[cluster] = 0;
        this.peak[cluster] = 0;
        this.ledger.clear(cluster);
        for (let i = at - 3 - log[at - 3]; i < at - 3; i++) this.add(cluster, log[i]);
      }
      if (this.site[cluster] === CLOSED) this.closed.push(cluster);
    }
    this.space.work += this.undoLength;
  }

  private save(cluster: number): void {
    if (!this.isInTrial || this.savedInTrial[cluster] === this.trial) return;
    this.savedInTrial[cluster] = this.trial;
    const log = this.undoLog;
    const size = this.size[cluster];
    for (let i = 0; i < size; i++) log[this.undoLength++] = this.members[this.start[cluster] + i];
    log[this.undoLength++] = size;
    log[this.undoLength++] = this.site[cluster];
    log[this.undoLength++] = cluster;
  }

  private setSite(cluster: number, site: number): void {
    this.openSites?.delete(this.site[cluster]);
    if (site !== CLOSED) this.openSites?.add(site);
    this.openCount += +(site !== CLOSED) - +(this.site[cluster] !== CLOSED);
    this.site[cluster] = site;
    this.ledger.seat(cluster, site);
  }

  private put(cluster: number, at: number, point: number): void {
    const cost = this.costOf(point, this.site[cluster]);
    this.members[at] = point;
    this.costs[at] = cost;
    this.saving -= this.burdenAt(at);
    if (cost > this.peak[cluster]) this.peak[cluster] = cost;
    this.ledger.add(cluster, point);
  }

  private release(cluster: number, at: number): void {
    this.saving += this.burdenAt(at);
    this.ledger.remove(cluster, this.members[at]);
  }

  private relocate(cluster: number, room: number): void {
    if (this.poolEnd + room > this.members.length) {
      this.members = grown(this.members, 2 * (this.poolEnd + room));
      this.costs = grown(this.costs, this.members.length);
    }
    const start = this.start[cluster];
    for (let i = 0; i < this.size[cluster]; i++) {
      this.members[this.poolEnd + i] = this.members[start + i];
      this.costs[this.poolEnd + i] = this.costs[start + i];
    }
    this.start[cluster] = this.poolEnd;
    this.room[cluster] = room;
    this.poolEnd += room;
  }

  private growClusters(): void {
    const capacity = 2 * this.count;
    this.site = grown(this.site, capacity);
    this.start = grown(this.start, capacity);
    this.size = grown(this.size, capacity);
    this.room = grown(this.room, capacity);
    this.savedInTrial = grown(this.savedInTrial, capacity);
    this.peak = grown(this.peak, capacity);
    this.ledger.reserve(capacity);
  }
}
