import { type Bound, NO_BOUND } from "../model/problem.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import type { Quorums } from "./quorums.js";

/** Where a count makes clusters far larger than their minimum, passes keep nearly all suspects, and so are given up. */
const MOST_KEPT = 0.98;
const FEW_SUSPECTS = 500;
const SLOW_PASSES = 24;
/** So many centers are remembered that a look at them all costs less than a query for a cluster's worth of points. */
const RECENT_CENTERS = { least: 8, most: 512, perMember: 1 / 2 };
/** From this size of cluster on, a query for a few neighbours adds little to the others. */
const COUNT_FOR_NEIGHBOURS = 100;
const NEIGHBOURS_TRIED = { most: 64, perMember: 1 / 8 };
const HUBS_TRIED = { most: 32, perMember: 1 / 32 };

/** What a search for witnesses looks for: the `wanted` largest b above `floor`. None is above `ceiling`. */
export interface Brief {
  readonly wanted: number;
  readonly floor: number;
  readonly ceiling: number;
  /** After this much work it looks at no more points, which can only weaken the bound. */
  readonly work?: number;
}

/** Points and their b. */
export type Testimony = [point: number, value: number][];

/** The points with the largest b so far. */
export class Witnesses {
  /** Only a b above this can raise the bound. */
  floor: number;
  readonly wanted: number;
  readonly ceiling: number;
  /** With negated values, so that the nearest are the largest. */
  private readonly best = new Neighbours();
  private readonly suspects = new Neighbours();
  private readonly neighbours = new Neighbours();
  /** Sites with r ≤ floor. One of them serves most suspects, which come in runs of neighbours. */
  private readonly recent: Int32Array;
  private recentCount = 0;
  private readonly stopAt: number;
  /** `servingNeighbour` has found one, as it does in many dimensions. */
  private hasFarNeighbours = false;

  constructor(
    private readonly space: Space,
    private readonly quorums: Quorums,
    brief: Brief,
  ) {
    this.wanted = brief.wanted;
    this.floor = brief.floor;
    this.ceiling = brief.ceiling;
    this.stopAt = space.work + (brief.work ?? Infinity);
    const { least, most, perMember } = RECENT_CENTERS;
    this.recent = new Int32Array(Math.max(least, Math.min(most, Math.floor(perMember * quorums.typicalCount))));
  }

  /** Takes the member farthest from all centers found so far, since that is the likeliest to be hard to serve. */
  considerCluster(site: number, members: Int32Array): void {
    const { suspects, space } = this;
    if (this.hasFarNeighbours && space.work < this.stopAt) this.rememberHubs(members);
    suspects.length = 0;
    for (let i = 0; i < members.length; i++) suspects.push(members[i], Infinity);
    const { ids, distances } = suspects;
    let center = site;
    let canServe = this.quorums.isEligible(site, this.floor);
    for (let slowPasses = 0; suspects.length > 0; ) {
      let kept = 0;
      let farthest = 0;
      for (let i = 0; i < suspects.length; i++) {
        const distance = space.distance(ids[i], center);
        if (canServe && distance <= this.floor) continue;
        ids[kept] = ids[i];
        distances[kept] = Math.min(distances[i], distance);
        if (distances[kept] > distances[farthest]) farthest = kept;
        kept++;
      }
      if (kept === 0) return;
      const isSlow = kept > MOST_KEPT * suspects.length && kept > FEW_SUSPECTS && ++slowPasses > SLOW_PASSES;
      const point = ids[farthest];
      suspects.length = kept - 1;
      ids[farthest] = ids[kept - 1];
      distances[farthest] = distances[kept - 1];
      center = this.consider(point);
      canServe = true;
      // While the floor is too low to dismiss many, a pass for each member would be wasted.
      while ((center < 0 || isSlow) && suspects.length > 0) center = this.consider(ids[--suspects.length]);
    }
  }

  /** Returns a site with r ≤ floor that serves the point, or −1. */
  consider(point: number): number {
    const { quorums, floor, space } = this;
    if (space.work >= this.stopAt) return -1;
    for (let i = Math.min(this.recentCount, this.recent.length) - 1; i >= 0; i--) {
      if (space.distance(point, this.recent[i]) <= floor) return this.recent[i];
    }
    const neighbour = quorums.typicalCount >= COUNT_FOR_NEIGHBOURS ? this.servingNeighbour(point) : -1;
    if (neighbour >= 0) return this.remember(neighbour);
    const isOwnCenter = space.selfCentered && quorums.isEligible(point, floor);
    const value = isOwnCenter ? floor : quorums.reach(point, floor, this.ceiling);
    this.record(point, value);
    const center = isOwnCenter ? point : quorums.center;
    return value > this.floor || center < 0 ? -1 : this.remember(center);
  }

  private remember(center: number): number {
    this.recent[this.recentCount++ % this.recent.length] = center;
    return center;
  }

  /**
   * In many dimensions even a point's nearest sites are far from it. They are those that are near to many points, and so
   * have a small r and serve many other suspects. Sites close by have much the same r as the point, and are passed over.
   */
  private servingNeighbour(point: number): number {
    const { neighbours, quorums, floor } = this;
    const count = Math.min(NEIGHBOURS_TRIED.most, Math.floor(NEIGHBOURS_TRIED.perMember * quorums.typicalCount));
    this.space.nearestSites(point, floor, count, neighbours);
    neighbours.sort();
    for (let i = 0; i < neighbours.length; i++) {
      if (neighbours.distances[i] <= floor / 2 || !quorums.isEligible(neighbours.ids[i], floor)) continue;
      this.hasFarNeighbours = true;
      return neighbours.ids[i];
    }
    return -1;
  }

  /** There, a cluster's most central sites serve more suspects than any others, and take no search to find. */
  private rememberHubs(members: Int32Array): void {
    const { neighbours: hubs, quorums, floor } = this;
    const count = Math.min(HUBS_TRIED.most, Math.ceil(HUBS_TRIED.perMember * members.length));
    this.space.centralSites(members, 0, members.length, count, hubs);
    for (const hub of hubs.ids.subarray(0, hubs.length)) if (quorums.isEligible(hub, floor)) this.remember(hub);
  }

  record(point: number, value: number): void {
    const { best, wanted } = this;
    if (!(value > this.floor)) return;
    best.push(point, -value);
    if (best.length >= wanted + (wanted >> 3)) this.raiseFloor();
  }

  raiseFloor(): void {
    if (this.best.length >= this.wanted) this.floor = -this.best.keepNearest(this.wanted);
  }

  testimony(): Testimony {
    const { ids, distances, length } = this.best;
    return Array.from({ length }, (_, i) => [ids[i], -distances[i]]);
  }

  /** `certain` are further witnesses, whose b is no lower than the ceiling. */
  toBound(certain: number[]): Bound {
    if (this.best.length < this.wanted) return NO_BOUND;
    const distance = -this.best.keepNearest(this.wanted);
    this.best.sort();
    const points = certain.concat(Array.from(this.best.ids.subarray(0, this.wanted)));
    return { kind: "witness", distance, length: this.space.toLength(distance), points };
  }
}
