import type { Random } from "../../random.js";

/** Some of a cluster's points, each with what its cost is multiplied by, and the size of the cluster. */
export interface Share {
  readonly points: Int32Array;
  readonly weights: Float64Array;
  readonly size: number;
}

/** A set number of centers that can be moved. An objective says through these what a point costs and where they belong. */
export interface Centers {
  /** The site of each, whose limits hold for its cluster. Any will do for centers that are not at sites. */
  readonly sites: Int32Array;
  /** Roughly the distances computed so far. */
  readonly work: number;
  /** Infinity if the center cannot serve the point. */
  costOf(point: number, center: number): number;
  measure(center: number, points: Int32Array, into: Float64Array): void;
  /** The center that a point must stay with, or −1. */
  seatOf(point: number): number;
  /** Moves a center to where it serves its cluster best. */
  recenter(center: number, share: Share): void;
  /** Moves a center to a point, or near it. Returns false if it must stay. */
  moveTo(center: number, point: number, random: Random): boolean;
  /** The site that stands for a center's cluster in a solution. */
  siteFor(center: number, members: Int32Array): number;
  /** Where a center is. It is the very same value for as long as the center stays. */
  placeOf(center: number): unknown;
  /** Puts all centers back at what `placeOf` gave. */
  restore(places: readonly unknown[]): void;
}
