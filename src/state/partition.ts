import { sumOf } from "../arrays.js";
import { LEFT_OUT, NONE } from "../model/problem.js";
import type { Random } from "../random.js";
import { ledgerFor } from "../rule/diversity.js";
import type { Ledger } from "../rule/ledger.js";
import type { Rule } from "../rule/rule.js";
import { FRESH_MEMORY, type Memory } from "./arena.js";
import { IndexSet } from "./index-set.js";
/** Hears of every change to a partition, undoing included. */
export interface Observer {
  onLeave(point: number, cluster: number): void;
  onJoin(point: number, cluster: number): void;
  onSeat(cluster: number): void;
}

export interface Dimensions {
  /** How many points it will hold, and how many clusters can be open at once. */
  readonly points: number;
  readonly clusters: number;
  /** The point that must be in the cluster at a site, or NONE. Absent if no site has one. */
  readonly homeOf?: (site: number) => number;
}

/** An entry for each point. Partitions that hold different points may share these. */
export interface Places {
  readonly clusterOf: Int32Array;
  /** Where the point stands among `members`. */
  readonly placeOf: Int32Array;
}

/** Slots of the pool for each point. The spare ones let clusters grow for a while before it is laid out anew. */
const POOL_SHARE = 4;
const LEAST_ROOM = 6;
/** In the undo log, in place of a former site. */
const WAS_CLOSED = -2;

/**
 * The state of every local search: which cluster each point is in, where each cluster's center is, and what it holds. A
 * partition takes any move, valid or not, so operators ask `ledger` and `isPinned` first. A trial can be undone.
 *
 * The members of cluster c are `members[start[c] .. start[c] + size[c])`. Any move may change their order, and the array.
 */
export class Partition {
  readonly clusterOf: Int32Array;
  members: Int32Array;
  readonly start: Int32Array;
  readonly size: Int32Array;
  readonly site: Int32Array;
  /** The member that each cluster must keep, or NONE. */
  readonly home: Int32Array;
  readonly open: IndexSet;
  readonly ledger: Ledger;
  /** The number after the last cluster's. It is a row of the ledger for scratch work. */
  readonly capacity: number;
  observer: Observer | undefined = undefined;

  private readonly placeOf: Int32Array;
  private readonly room: Int32Array;
  private readonly homeOf: Dimensions["homeOf"];
  /** The cluster at each open site. It is made when it is first asked for. */
  private tenants: Map<number, number> | undefined = undefined;
  private poolEnd = 0;
  /** Where `openAt` starts to look for an unused number. */
  private vacancy = 0;
  private isInTrial = false;
  /** Pairs: a point and its former cluster, or the complement of a cluster and its former site. */
  private readonly undoLog: number[] = [];
  private undoLength = 0;

  /** A partition of the points from 0 up, all of them left out. */
  static blank(rule: Rule, dimensions: Dimensions, memory: Memory = FRESH_MEMORY): Partition {
    const { points } = dimensions;
    const places = { clusterOf: memory.takeInts(points), placeOf: memory.takeInts(points) };
    const partition = new Partition(rule, dimensions, places, memory);
    partition.reserve(LEFT_OUT, points);
    for (let point = 0; point < points; point++) partition.enrol(point, LEFT_OUT);
    return partition;
  }

  /** It holds no points until they `enrol`. */
  constructor(rule: Rule, { points, clusters, homeOf }: Dimensions, places: Places, memory: Memory) {
    this.capacity = clusters;
    this.homeOf = homeOf;
    this.clusterOf = places.clusterOf;
    this.placeOf = places.placeOf;
    this.members = memory.takeInts(POOL_SHARE * points + 4 * LEAST_ROOM);
    // The last row lists the points that are left out.
    this.start = memory.takeInts(clusters + 1);
    this.size = memory.takeInts(clusters + 1);
    this.room = memory.takeInts(clusters + 1);
    this.site = memory.takeInts(clusters);
    this.home = memory.takeInts(clusters);
    this.open = new IndexSet(memory, clusters);
    this.ledger = ledgerFor(rule, clusters + 1, memory.takeFloats((clusters + 1) * rule.width));
  }

  /** Like the next two, it takes LEFT_OUT as well as a cluster. */
  sizeOf(cluster: number): number {
    return this.size[this.rowOf(cluster)];
  }

  memberAt(cluster: number, slot: number): number {
    return this.members[this.start[this.rowOf(cluster)] + slot];
  }

  /** A copy, which stays as it is while points move. */
  membersOf(cluster: number): Int32Array {
    const row = this.rowOf(cluster);
    return this.members.slice(this.start[row], this.start[row] + this.size[row]);
  }

  /** NONE if there is none. */
  anyMember(cluster: number, random: Random): number {
    const size = this.sizeOf(cluster);
    return size > 0 ? this.memberAt(cluster, random.below(size)) : NONE;
  }

  slotOf(point: number): number {
    return this.placeOf[point] - this.start[this.rowOf(this.clusterOf[point])];
  }

  /** Whether a point must stay where it is, for as long as its cluster keeps its site. */
  isPinned(point: number): boolean {
    const cluster = this.clusterOf[point];
    return cluster !== LEFT_OUT && this.home[cluster] === point;
  }

  /** NONE if the site is closed. */
  clusterAt(site: number): number {
    const { open } = this;
    this.tenants ??= new Map(Array.from(open.items.subarray(0, open.size), (cluster) => [this.site[cluster], cluster]));
    return this.tenants.get(site) ?? NONE;
  }

  /** Opens an empty cluster, and returns its number. */
  openAt(site: number): number {
    while (this.open.has(this.vacancy)) this.vacancy = (this.vacancy + 1) % this.capacity;
    this.seat(this.vacancy, site);
    return this.vacancy;
  }

  /** Gives a cluster a site, and opens it if it is closed. */
  seat(cluster: number, site: number): void {
    const wasOpen = this.open.has(cluster);
    this.log(~cluster, wasOpen ? this.site[cluster] : WAS_CLOSED);
    if (wasOpen) this.vacate(cluster);
    else this.open.add(cluster);
    this.tenants?.set(site, cluster);
    this.site[cluster] = site;
    this.home[cluster] = this.homeOf ? this.homeOf(site) : NONE;
    this.ledger.seat(cluster, site);
    this.observer?.onSeat(cluster);
  }

  /** The caller moves its members elsewhere, before or after. */
  close(cluster: number): void {
    this.log(~cluster, this.site[cluster]);
    this.vacate(cluster);
    this.open.delete(cluster);
    this.home[cluster] = NONE;
    this.vacancy = cluster;
  }

  /** To a cluster, or to LEFT_OUT. */
  move(point: number, to: number): void {
    const { members, placeOf } = this;
    const from = this.clusterOf[point];
    const row = this.rowOf(from);
    const last = members[this.start[row] + --this.size[row]];
    members[placeOf[point]] = last;
    placeOf[last] = placeOf[point];
    if (from !== LEFT_OUT) {
      // Running totals gather rounding, of which an empty cluster should keep none.
      if (this.size[row] > 0) this.ledger.remove(from, point);
      else this.ledger.clear(from);
      this.observer?.onLeave(point, from);
    }
    this.log(point, from);
    this.enrol(point, to);
  }

  /** Takes in a point that the partition does not hold yet. */
  enrol(point: number, cluster: number): void {
    const row = this.rowOf(cluster);
    if (this.size[row] === this.room[row]) this.reserve(cluster, 2 * this.size[row] + LEAST_ROOM);
    const place = this.start[row] + this.size[row]++;
    this.members[place] = point;
    this.placeOf[point] = place;
    this.clusterOf[point] = cluster;
    if (cluster === LEFT_OUT) return;
    this.ledger.add(cluster, point);
    this.observer?.onJoin(point, cluster);
  }

  /** Makes room for so many members, which saves moving the cluster as it grows. */
  reserve(cluster: number, room: number): void {
    const row = this.rowOf(cluster);
    if (this.poolEnd + room > this.members.length) this.layOutAnew(room);
    this.copyToEnd(row, room, this.members);
  }

  /** Adds a cluster's totals up anew, without the rounding that moves have left. */
  recount(cluster: number): void {
    this.ledger.tally(cluster, this.members, this.start[cluster], this.start[cluster] + this.size[cluster]);
  }

  /** How many changes are on trial. */
  get changes(): number {
    return this.undoLength / 2;
  }

  beginTrial(): void {
    this.isInTrial = true;
    this.undoLength = 0;
  }

  keepTrial(): void {
    this.isInTrial = false;
  }

  undoTrial(): void {
    const log = this.undoLog;
    this.isInTrial = false;
    for (let at = this.undoLength - 2; at >= 0; at -= 2) {
      if (log[at] >= 0) this.move(log[at], log[at + 1]);
      else if (log[at + 1] === WAS_CLOSED) this.close(~log[at]);
      else this.seat(~log[at], log[at + 1]);
    }
  }

  /** Two clusters that trade sites share one for a moment. */
  private vacate(cluster: number): void {
    if (this.tenants?.get(this.site[cluster]) === cluster) this.tenants.delete(this.site[cluster]);
  }

  private log(subject: number, former: number): void {
    if (!this.isInTrial) return;
    this.undoLog[this.undoLength++] = subject;
    this.undoLog[this.undoLength++] = former;
  }

  private rowOf(cluster: number): number {
    return cluster === LEFT_OUT ? this.capacity : cluster;
  }

  /** Into a new pool without gaps, with `spare` slots at its end. */
  private layOutAnew(spare: number): void {
    const old = this.members;
    this.members = new Int32Array(Math.max(old.length, POOL_SHARE * sumOf(this.size)) + spare);
    this.poolEnd = 0;
    for (let row = 0; row <= this.capacity; row++) this.copyToEnd(row, this.size[row] + (this.size[row] >> 1), old);
  }

  private copyToEnd(row: number, room: number, source: Int32Array): void {
    const { members, placeOf, poolEnd } = this;
    for (let slot = 0, start = this.start[row]; slot < this.size[row]; slot++) {
      members[poolEnd + slot] = source[start + slot];
      placeOf[source[start + slot]] = poolEnd + slot;
    }
    this.start[row] = poolEnd;
    this.room[row] = room;
    this.poolEnd += room;
  }
}
