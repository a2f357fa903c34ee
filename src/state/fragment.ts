import { LEFT_OUT } from "../model/problem.js";
import { grown } from "../parallel/memory.js";
import { type Rule, restrictRule } from "../rule/rule.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import { Arena } from "./arena.js";
import { Partition } from "./partition.js";
import { END, type SharedClustering } from "./shared-clustering.js";

/** Below this size, scanning a fragment beats asking the space's index. */
const SIZE_FOR_INDEX = 500;
/** Lists are forgotten once they hold this many entries, so memory does not grow with the size of clusters. */
const CACHED_ENTRIES = 1 << 21;
/** Closed sites join a fragment if they are among the nearest to a sample of its points, of about this size. */
const SCOUTS = 24;
const SITES_PER_SCOUT = 6;
/** What setting up a search costs, in distances. */
const FRAGMENT_WORK = 1500;
const WORK_PER_POINT = 16;
const SIZE_FOR_SPARSE = 1 << 14;
const CHUNK = 1 << 16;

/**
 * A few whole clusters, and left-out points among them, as a problem of its own with its own numbering. A site
 * *reaches* a point if it is within that point's limit. One instance is reused for fragment after fragment.
 */
export class Fragment {
  /** Memory for the present fragment and its search. */
  readonly arena = new Arena();
  points: Int32Array = new Int32Array(0);
  sites: Int32Array = this.points;
  limits: Float64Array = new Float64Array(0);
  /** The edge of the zone kept some points out. */
  isCutShort = false;
  /** One more than the local number of each point or site of the space; 0 if it is outside the fragment. */
  private readonly pointMarks: Int32Array;
  private readonly siteMarks: Int32Array;
  private gathered: Int32Array = this.points;
  private gatheredCount = 0;
  private readonly gatheredSites: number[] = [];
  private reached: (Int32Array | undefined)[] = [];
  private reaching: (Int32Array | undefined)[] = [];
  private isUnservable: ((point: number) => boolean) | undefined = undefined;
  /** A point reaches just the points that reach it. */
  private isSymmetric = false;
  private widestLimit = Infinity;
  private longestList = Infinity;
  private usesIndex = false;
  private queryWork = 0;
  private cached = 0;
  private chunk = new Int32Array(CHUNK >> 4);
  private chunkEnd = 0;
  private readonly found = new Neighbours();

  constructor(
    private readonly space: Space,
    private readonly whole: SharedClustering,
  ) {
    this.pointMarks = whole.data.marks;
    this.siteMarks = space.selfCentered ? this.pointMarks : new Int32Array(space.siteCount);
  }

  clearMarks(): void {
    for (let i = 0; i < this.points.length; i++) this.pointMarks[this.points[i]] = 0;
    for (let i = 0; !this.space.selfCentered && i < this.sites.length; i++) this.siteMarks[this.sites[i]] = 0;
  }

  /** Takes in `point` and the `count` points nearest to each anchor site, with their clusters; but no unservable ones. */
  gather(point: number, anchors: readonly number[], count: number, isUnservable?: (point: number) => boolean): void {
    const { space, whole } = this;
    this.begin();
    this.isUnservable = isUnservable;
    this.addPoint(point);
    for (const anchor of anchors) this.addAround(anchor, count);
    // Where distances are missing an anchor has few neighbours, so the centers of their clusters become anchors too.
    for (let i = 0, last = LEFT_OUT; !space.isMetric && i < this.gatheredCount && this.gatheredCount < count; i++) {
      const center = whole.centerOf[this.gathered[i]];
      if (center !== last && center !== LEFT_OUT) this.addAround(center, count);
      last = center;
    }
    if (!space.selfCentered) {
      this.addSitesNear(point, count, 2 * count);
      const stride = Math.ceil(this.gatheredCount / (SCOUTS + 2 * this.gatheredSites.length));
      for (let i = 0; i < this.gatheredCount; i += stride) this.addSitesNear(this.gathered[i], SITES_PER_SCOUT, 0);
    }
    this.finish();
  }

  /** Takes in every point and site. */
  gatherAll(): void {
    const { space } = this;
    this.begin();
    for (let site = 0; !space.selfCentered && site < space.siteCount; site++) this.addCluster(site);
    for (let point = 0; point < space.size; point++) this.addPoint(point);
    this.finish();
  }

  private begin(): void {
    this.clearMarks();
    this.isCutShort = false;
    this.isUnservable = undefined;
    this.gatheredCount = 0;
    this.gatheredSites.length = 0;
  }

  private finish(): void {
    const { space } = this;
    this.arena.reset();
    this.points = this.gathered.subarray(0, this.gatheredCount);
    this.sites = space.selfCentered ? this.points : new Int32Array(this.gatheredSites);
    space.work += FRAGMENT_WORK + WORK_PER_POINT * this.points.length;
  }

  private addAround(site: number, count: number): void {
    const { space, found } = this;
    if (space.selfCentered) this.addPoint(site);
    else this.addCluster(site);
    space.nearestPoints(site, Infinity, count, found);
    for (let i = 0; i < found.length; i++) this.addPoint(found.ids[i]);
  }

  private addPoint(point: number): void {
    const { whole } = this;
    if (this.localPoint(point) >= 0) return;
    if (!whole.isInZone(point)) this.isCutShort = true;
    else if (whole.centerOf[point] !== LEFT_OUT) this.addCluster(whole.centerOf[point]);
    else if (!this.isUnservable?.(point)) this.admit(point);
  }

  private addCluster(site: number): void {
    const { first, next } = this.whole;
    if (!this.space.selfCentered) {
      if (this.siteMarks[site]) return;
      this.siteMarks[site] = this.gatheredSites.push(site);
    }
    for (let member = first[site]; member !== END; member = next[member]) this.admit(member);
  }

  private admit(point: number): void {
    if (this.gatheredCount === this.gathered.length) this.gathered = grown(this.gathered, 2 * this.gatheredCount + 64);
    this.gathered[this.gatheredCount++] = point;
    this.pointMarks[point] = this.gatheredCount;
  }

  /** An open site brings its whole cluster, so it joins only while the fragment has fewer than `room` points. */
  private addSitesNear(point: number, count: number, room: number): void {
    const { found } = this;
    this.space.nearestSites(point, Infinity, count, found);
    found.sort();
    for (const site of found.ids.subarray(0, found.length)) {
      if (this.whole.first[site] === END || this.gatheredCount < room) this.addCluster(site);
    }
  }

  /** Every point must come within `target`, except that other served points than `point` need only get no worse. */
  setTarget(point: number, target: number): void {
    const { points, whole } = this;
    this.limits = this.arena.takeFloats(points.length);
    this.widestLimit = target;
    for (let i = 0; i < points.length; i++) {
      const distance = whole.distanceOf(points[i]);
      this.limits[i] = distance > target && distance < Infinity && points[i] !== point ? distance : target;
      if (this.limits[i] > this.widestLimit) this.widestLimit = this.limits[i];
    }
    this.isSymmetric = this.space.selfCentered && this.space.isMetric && this.widestLimit === target;
    this.usesIndex = points.length > Math.max(SIZE_FOR_INDEX, this.queryWork);
    this.longestList = Infinity;
    this.chunkEnd = 0;
    this.forget();
  }

  /** Until the next target, lists hold only so many of the nearest, in order; or all, if that is Infinity. */
  shortenLists(length: number): void {
    if (length === this.longestList) return;
    this.longestList = length;
    this.forget();
  }

  /** −1 outside the fragment. Marks outside the zone are those of other threads. */
  private localPoint(point: number): number {
    const { start, end } = this.whole.zone;
    return point >= start && point < end ? this.pointMarks[point] - 1 : -1;
  }

  localSite(site: number): number {
    return this.space.selfCentered ? this.localPoint(site) : this.siteMarks[site] - 1;
  }

  /** All of its points left out. Each site is a cluster's number, for whether that is open or not. */
  blankPartition(rule: Rule): Partition {
    const { points, sites, arena } = this;
    const homeOf = this.space.selfCentered ? (site: number) => this.localPoint(site) : undefined;
    return Partition.blank(
      restrictRule(rule, points, arena),
      { points: points.length, clusters: sites.length, homeOf },
      arena,
    );
  }

  /** The center of each point that such a partition gives, as the space numbers sites. */
  centersFor(clusterOf: Int32Array): Int32Array {
    const centers = this.arena.takeInts(clusterOf.length);
    for (let i = 0; i < centers.length; i++)
      centers[i] = clusterOf[i] === LEFT_OUT ? LEFT_OUT : this.sites[clusterOf[i]];
    return centers;
  }

  reaches(site: number, point: number): boolean {
    return this.distance(point, site) <= this.limits[point];
  }

  distance(point: number, site: number): number {
    return this.space.distance(this.points[point], this.sites[site]);
  }

  /** The points that a site reaches. */
  reach(site: number): Int32Array {
    return this.reached[site] ?? this.listReach(site);
  }

  /** The sites that reach a point. The caller may shuffle the list, and shorten it with `keepSites`. */
  sitesFor(point: number): Int32Array {
    return this.reaching[point] ?? this.listSites(point);
  }

  keepSites(point: number, count: number): void {
    this.reaching[point] = this.sitesFor(point).subarray(0, count);
  }

  private listReach(site: number): Int32Array {
    const { space, points, limits, found } = this;
    const chunk = this.reserve(points.length);
    const center = this.sites[site];
    const query = (): void =>
      this.longestList < Infinity
        ? space.nearestPoints(center, this.widestLimit, this.longestList, found)
        : space.pointsWithin(center, this.widestLimit, points.length, found);
    let end = this.chunkEnd;
    if (this.usesIndex && this.asksIndex(query)) {
      for (let i = 0; i < found.length; i++) {
        const point = this.localPoint(found.ids[i]);
        if (point >= 0 && found.distances[i] <= limits[point]) chunk[end++] = point;
      }
    } else {
      found.reserve(points.length);
      const { distances } = found;
      space.distancesTo(center, points, 0, points.length, distances);
      for (let point = 0; point < points.length; point++) {
        chunk[end] = point;
        end += +(distances[point] <= limits[point]);
      }
      space.work += points.length;
    }
    if (this.longestList < Infinity) end = this.keepNearest(end, (point) => this.distance(point, site));
    const list = this.commit(end);
    this.reached[site] = list;
    return list;
  }

  private listSites(point: number): Int32Array {
    const { space, sites, found } = this;
    // The search soon asks what the point reaches anyway.
    const mirror = this.isSymmetric && this.longestList === Infinity ? this.reach(point) : null;
    const chunk = this.reserve(sites.length + 1);
    const served = this.points[point];
    const limit = this.limits[point];
    let end = this.chunkEnd;
    const most = Math.min(this.longestList, this.points.length);
    if (mirror) {
      chunk.set(mirror, end);
      end += mirror.length;
    } else if (this.usesIndex && this.asksIndex(() => space.nearestSites(served, limit, most, found))) {
      for (let i = 0; i < found.length; i++) {
        chunk[end] = this.localSite(found.ids[i]);
        end += +(chunk[end] >= 0);
      }
    } else if (space.selfCentered && space.isMetric) {
      found.reserve(sites.length);
      const { distances } = found;
      space.distancesTo(served, sites, 0, sites.length, distances);
      for (let site = 0; site < sites.length; site++) {
        chunk[end] = site;
        end += +(distances[site] <= limit);
      }
      space.work += sites.length;
    } else {
      for (let site = 0; site < sites.length; site++) {
        chunk[end] = site;
        end += +(space.distance(served, sites[site]) <= limit);
      }
      space.work += sites.length;
    }
    if (this.longestList < Infinity) end = this.keepNearest(end, (site) => this.distance(point, site));
    const list = this.commit(end);
    this.reaching[point] = list;
    return list;
  }

  /** Sorts and shortens the list that is being written, and returns its new end. */
  private keepNearest(end: number, distanceTo: (id: number) => number): number {
    const { chunk, chunkEnd, found } = this;
    found.length = 0;
    for (let i = chunkEnd; i < end; i++) found.push(chunk[i], distanceTo(chunk[i]));
    if (found.length > this.longestList) found.keepNearest(this.longestList);
    found.sort();
    chunk.set(found.ids.subarray(0, found.length), chunkEnd);
    this.space.work += 4 * (end - chunkEnd);
    return chunkEnd + found.length;
  }

  /** Runs a query and returns whether its answer is complete. Gives the index up if it costs more than a scan. */
  private asksIndex(query: () => void): boolean {
    const before = this.space.work;
    query();
    this.queryWork = this.space.work - before;
    if (this.queryWork > this.points.length) this.usesIndex = false;
    return this.found.length < this.points.length;
  }

  private reserve(length: number): Int32Array {
    if (this.cached > CACHED_ENTRIES) this.forget();
    if (this.chunkEnd + length > this.chunk.length) {
      this.chunk = new Int32Array(CHUNK + 2 * length);
      this.chunkEnd = 0;
    }
    return this.chunk;
  }

  private commit(end: number): Int32Array {
    const list = this.chunk.subarray(this.chunkEnd, end);
    this.cached += list.length;
    this.chunkEnd = end;
    return list;
  }

  private forget(): void {
    // Large fragments use few of their lists, and sparse arrays cost nothing to make.
    const isSmall = this.points.length < SIZE_FOR_SPARSE;
    this.reached = isSmall ? new Array(this.sites.length) : [];
    this.reaching = isSmall ? new Array(this.points.length) : [];
    this.cached = 0;
  }
}
