import type { Neighbours } from "./neighbours.js";

/**
 * Where points and candidate centers ("sites") live. Stages learn about distances through this interface alone.
 *
 * Points and sites are numbered in the space's own order, which keeps near ones near in memory. A *distance* is in the
 * space's own unit, such as a chord of the unit sphere; a *length* is in the user's. The two order alike, but only
 * lengths may be multiplied by an approximation factor.
 */
export interface Space {
  readonly size: number;
  readonly siteCount: number;
  /** Site i is point i, and an open site belongs to its own cluster. */
  readonly selfCentered: boolean;
  /** Distances are symmetric and obey the triangle inequality. */
  readonly isMetric: boolean;
  /** In how many dimensions its points spread: 2 on the globe. Undefined if it cannot tell. */
  readonly extent?: number;
  /** How many coordinates one distance takes; 0 if it is looked up. */
  readonly dims: number;
  /** Plain data from which a worker makes the same space. Without it, all work stays on the calling thread. */
  readonly data?: object;
  /** Roughly the distances that queries have computed so far. Stages count their effort with it. */
  work: number;

  /** Infinity if the site cannot serve the point. */
  distance(point: number, site: number): number;
  /** Sets `into[0..end − start)` to the distances of `points[start..end)`. Faster than one by one. */
  distancesTo(site: number, points: Int32Array, start: number, end: number, into: Float64Array): void;
  /** The `count` points nearest to a site among those at a finite distance ≤ `limit`, in no order. */
  nearestPoints(site: number, limit: number, count: number, found: Neighbours): void;
  /** The `count` sites nearest to a point among those at a finite distance ≤ `limit`, in no order. */
  nearestSites(point: number, limit: number, count: number, found: Neighbours): void;
  /** The points at a finite distance ≤ `limit` from a site, in no order. Stops at `count` of them, near or not. */
  pointsWithin(site: number, limit: number, count: number, found: Neighbours): void;
  /** An index of just these sites. Its queries give positions in `sites`. */
  indexSites(sites: Int32Array): SiteIndex;
  /**
   * About `count` sites that are likely to serve `points[start..end)` well. Self-centered spaces offer members. With
   * positive `weights`, by point, it takes more care to make their sum of weight times distance small.
   */
  centralSites(
    points: Int32Array,
    start: number,
    end: number,
    count: number,
    found: Neighbours,
    weights?: Float64Array,
  ): void;
  /** Sets `keys[start..end)` to the places of `points[start..end)` along a direction in which they spread widely. */
  project(points: Int32Array, start: number, end: number, keys: Float64Array): void;
  toLength(distance: number): number;
  fromLength(length: number): number;
}

export interface SiteIndex {
  /** The `count` sites nearest to a point among those at a finite distance ≤ `limit`, in no order. */
  nearest(point: number, limit: number, count: number, found: Neighbours): void;
}
