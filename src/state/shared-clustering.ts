import { LEFT_OUT } from "../model/problem.js";
import { allocate, borrow, recycle } from "../parallel/memory.js";
import type { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";

export const END = -1;

/** A whole as plain data that workers can share. */
export interface SharedData {
  readonly centerOf: Int32Array;
  /** The first member of each site's cluster, and the member after each point. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  /** One more than the number of each point in the fragment that is being repaired; 0 outside it. */
  readonly marks: Int32Array;
  /** Nonzero for the sites whose clusters were rewritten. */
  readonly changed: Uint8Array;
  readonly isWatched: Uint8Array;
  watchLimit: number;
}

/** A range of points. */
export interface Zone {
  readonly start: number;
  readonly end: number;
}

/** A whole clustering, with each cluster's members in a linked list so that a few clusters can be rewritten cheaply. */
export class SharedClustering {
  readonly centerOf: Int32Array;
  readonly first: Int32Array;
  readonly next: Int32Array;
  readonly changed: Uint8Array;
  leftOut = 0;
  clusters = 0;
  /** Holds every served point beyond `watchLimit`, so that finding the far ones takes no pass over all. */
  readonly watched: number[] = [];

  static of(space: Space, centerOf: Int32Array, watchLimit: number): SharedClustering {
    const { size, siteCount } = space;
    const lists = { first: borrow(siteCount), next: borrow(size), marks: borrow(size) };
    const flags = { changed: allocate(Uint8Array, siteCount), isWatched: allocate(Uint8Array, size) };
    const whole = new SharedClustering(space, { centerOf, ...lists, ...flags, watchLimit }, { start: 0, end: size });
    whole.reload();
    return whole;
  }

  /** Only clusters that lie wholly in the zone may be rewritten. */
  constructor(
    private readonly space: Space,
    readonly data: SharedData,
    readonly zone: Zone,
  ) {
    this.centerOf = data.centerOf;
    this.first = data.first;
    this.next = data.next;
    this.changed = data.changed;
  }

  release(): void {
    recycle(this.first, this.next, this.data.marks);
  }

  /** Whether a point lies in the zone, along with the rest of its cluster. */
  isInZone(point: number): boolean {
    const { start, end } = this.zone;
    if (end - start === this.space.size) return true;
    if (point < start || point >= end) return false;
    if (this.centerOf[point] === LEFT_OUT) return true;
    let member = this.first[this.centerOf[point]];
    while (member >= start && member < end) member = this.next[member];
    return member === END;
  }

  /** Catches up with changes that others made to `centerOf`. */
  reload(): void {
    this.first.fill(END);
    this.leftOut = 0;
    this.clusters = 0;
    for (let point = this.space.size - 1; point >= 0; point--) this.link(point);
    this.space.work += this.space.size >> 1;
  }

  membersOf(site: number): Int32Array {
    const members: number[] = [];
    for (let member = this.first[site]; member !== END; member = this.next[member]) members.push(member);
    return new Int32Array(members);
  }

  /** From a point to its center; Infinity if it is left out. */
  distanceOf(point: number): number {
    const site = this.centerOf[point];
    return site === LEFT_OUT ? Infinity : this.space.distance(point, site);
  }

  /** Lists the served points beyond a limit, with negated distances, and returns the radius, or `watchLimit` if that is more. */
  listBeyond(limit: number, far: Neighbours): number {
    if (limit < this.data.watchLimit) {
      this.data.watchLimit = limit;
      this.reload();
    }
    const { watched } = this;
    let radius = 0;
    let kept = 0;
    far.length = 0;
    this.space.work += 8 + 2 * watched.length;
    for (const point of watched) {
      const distance = this.distanceOf(point);
      if (distance <= this.data.watchLimit || distance === Infinity) this.data.isWatched[point] = 0;
      else {
        watched[kept++] = point;
        if (distance > radius) radius = distance;
        if (distance > limit) far.push(point, -distance);
      }
    }
    watched.length = kept;
    return kept > 0 ? radius : this.data.watchLimit;
  }

  /** Gives `points[i]` the center `centers[i]`. The points must make up whole clusters, both before and after. */
  rewrite(points: Int32Array, centers: Int32Array): void {
    const { centerOf } = this;
    for (let i = 0; i < points.length; i++) {
      if (centerOf[points[i]] === LEFT_OUT) this.leftOut--;
      else {
        this.clusters -= +(this.first[centerOf[points[i]]] !== END);
        this.first[centerOf[points[i]]] = END;
      }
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
      this.leftOut++;
      return;
    }
    this.clusters += +(this.first[site] === END);
    this.next[point] = this.first[site];
    this.first[site] = point;
    if (this.space.distance(point, site) > this.data.watchLimit && !this.data.isWatched[point]) {
      this.data.isWatched[point] = 1;
      this.watched.push(point);
    }
  }
}
