/** One array for each point, or all coordinates in one row-major array. */
export type Points = ArrayLike<ArrayLike<number>> | { coords: ArrayLike<number>; dims: number };

/** Your own distances: `matrix[point][center]`, with `Infinity` where a center cannot serve a point. */
export interface DistanceMatrix {
  matrix: ArrayLike<ArrayLike<number>>;
  /** Says that the columns are candidate sites. Without it a square matrix's columns are the points themselves. */
  siteCount?: number;
}

/** Your own distances in long form. A pair that is not listed is unreachable. */
export interface DistancePairs {
  pairs: { point: ArrayLike<number>; center: ArrayLike<number>; distance: ArrayLike<number> };
  pointCount: number;
  /** Says that `center` numbers candidate sites. Without it `center` numbers points, each at 0 from itself. */
  siteCount?: number;
}

export type Input = Points | DistanceMatrix | DistancePairs;

/** `"haversine"` takes `[longitude, latitude]` in degrees and gives kilometres on a sphere of radius 6371.0088. */
export type Metric = "euclidean" | "manhattan" | "haversine";

export type Method = "auto" | "fast" | "exact" | "net" | "net-select" | "net-prune" | "flow";

export type Objective = "radius" | "mean" | "weighted-mean" | "inertia" | "variance";

/** Each cluster holds at least `min` of the points marked in `members`. It counts points, not weight. */
export interface Quota {
  members: ArrayLike<boolean | number>;
  min: number;
  /** What messages call this kind of point. */
  name?: string;
}

export interface Progress {
  stage: string;
  /** The share of this stage that is done, from 0 to 1. */
  fraction: number;
}

export interface Options {
  /** The least count, or total weight, of a cluster. With only `maxSize` or `maxRadius`, `clusters` is "fewest". */
  minSize?: number;
  /** The greatest count, or total weight, of a cluster. */
  maxSize?: number;
  /** Exactly this many clusters; or the fewest or the most, which ranks before the objective. */
  clusters?: number | "fewest" | "most";
  /** At most this many clusters. */
  maxClusters?: number;
  /** With a number of `clusters`: each size lies within this share of the average, as 0.05 or "5%". Counts widen to
   * whole numbers. */
  balance?: number | `${number}%`;
  weights?: ArrayLike<number>;
  metric?: Metric;
  method?: Method;
  objective?: Objective;
  /** Whether centers are input points (the default) or lie anywhere. */
  centers?: "points" | "free";
  /** Candidate sites. Any subset opens, and centers are chosen among them alone. */
  sites?: Points;
  /** Indices of the sites that must open. */
  openSites?: ArrayLike<number>;
  /** The least size at each site that opens, besides `minSize`. */
  siteMinSizes?: ArrayLike<number>;
  /** The greatest size at each site, besides `maxSize`. */
  siteMaxSizes?: ArrayLike<number>;
  /** For each point, the indices of its neighbours; a link that is listed at one end holds both ways. Every cluster is connected. */
  adjacency?: ArrayLike<ArrayLike<number>>;
  /** At most this many points may be left out to shrink the radius. */
  outliers?: number;
  /** Serve as many points as possible within this distance, and leave the rest out. */
  maxRadius?: number;
  /** What `maxRadius` serves the most of. The default is "weight" with weights and a number of clusters. */
  serve?: "points" | "weight";
  /** A key for each point. Clusters never mix keys. */
  groups?: ArrayLike<string | number>;
  quotas?: readonly Quota[];
  /** Measure distances in standard deviations, column by column or after decorrelating the columns. */
  standardize?: "z-score" | "mahalanobis";
  /** The ε of the methods `"net"` and `"net-prune"`. */
  epsilon?: number;
  seed?: number;
  /** Seconds to spend on closing the gap between `objectiveValue` and `objectiveBound`. `clusterAsync` only. */
  timeLimit?: number;
  /** The most threads to use. `clusterAsync` only. */
  threads?: number;
  /** Aborting rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  /** Aborting ends the search for a proof early, and the best clustering and bound so far are returned. */
  finishSignal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/**
 * Evidence that no valid clustering has a radius below `bound`. "Near" means at a distance strictly below `bound`.
 * Indices are those of the input. With `groups`, each of `points` is judged within its own group; only a witness may
 * name points of several.
 *
 * - `none`: `bound` is 0.
 * - `witness`: no center near any of `points` has enough points near it to form a cluster. There are more such
 *   `points` than may be left out. With free centers: too few points lie strictly within 2 × `bound` of each.
 * - `packing`: `points` are at least 2 × `bound` apart, so each needs a cluster of its own, and the points strictly
 *   within 2 × `bound` of them are too few to fill that many. This holds for free centers too.
 * - `open-sites`: `sites` must all open, and the points near them are too few to fill that many clusters.
 * - `subproblem`: no valid clusters of a smaller radius serve `points` (less those that may be left out), even if all
 *   other points may help or stay out for free, and if of the sites that must open only `sites` do. Deciding this takes a
 *   search, so only `verifyAsync` checks it.
 * - `connected`: like `witness`, but of the points near a center only those count that can be reached from the point
 *   through `adjacency` without leaving them. Where centers are points, these must include the center.
 * - `territory`: no set of centers that the limits allow meets the rows of `refutation`. `points` are those that its
 *   rows ask to reach.
 */
export interface Certificate {
  version: 1;
  kind: "none" | "witness" | "packing" | "open-sites" | "subproblem" | "territory" | "connected";
  bound: number;
  points: number[];
  sites?: number[];
  refutation?: Refutation;
  /** For each group where totals alone do not show `countBound`: its bound, and evidence against any number beyond. */
  counts?: { clusters: number; evidence: Certificate }[];
  /** With `maxRadius`, for each group that leaves out a point that a cluster could serve: evidence against serving more. */
  services?: Certificate[];
  /** With an objective other than the radius: the evidence for `objectiveBound`, for each group in order of appearance. */
  sums?: SumEvidence[];
}

/**
 * Evidence that no valid clustering has an objective below `bound`. With several groups, `bound` is about one group's
 * total, also where the objective is a mean. docs/proofs.md gives the arguments.
 *
 * - `none`: `bound` is 0.
 * - `prices`: a proof by `cases`, in preorder.
 * - `cells`: each point lies in a cell, `cellOf`, and pays that cell's entry in `prices` for each unit of its weight.
 * - `neighbours`: each point costs at least what its nearest `count` points imply, itself included.
 * - `runs`: the points lie on a line or form one cluster, where the least variance can be worked out.
 */
export interface SumEvidence {
  kind: "none" | "prices" | "cells" | "neighbours" | "runs";
  bound: number;
  cases?: PriceCase[];
  /** The bound needs each site to take whole points, under all constraints. Otherwise they may be divided. */
  whole?: boolean;
  /** For each point of the group, in the input's order. */
  cellOf?: number[];
  prices?: number[];
  count?: number;
}

export interface PriceCase {
  /** For each point of the group, in the input's order. */
  prices: number[];
  /** Unless the prices prove the bound: the site opens, or with a point serves it, in the next case, and not in the other. */
  split?: { site: number; point?: number };
}

/** What a row counts: a cluster's size, its points whatever they weigh, or the members of the quota at an index. */
export type Tally = "size" | "points" | number;

/**
 * An inequality Σ a(c) ≥ b over the open sites c. docs/proofs.md gives a and b.
 *
 * - `reach`: some open site is near all of `points`, or is one of `sites`, which settle what rounding leaves in doubt.
 * - `site`: this site is open.
 * - `least`: enough sites are open.
 * - `supply`: the open sites need no more from `points` than these hold.
 * - `demand`: the open sites have room for `points`, or for `need` of their amount if that is less.
 */
export type Row =
  | { kind: "reach"; points: number[]; sites?: number[] }
  | { kind: "site"; site: number }
  | { kind: "least" }
  | { kind: "supply" | "demand"; points: number[]; tally: Tally; need?: number };

/** A proof by cases, in preorder. A case adds up `rows` times `factors`, and closes the sites that cannot meet the sum. */
export interface Refutation {
  /** At most this many clusters fit. */
  clusters: number;
  rows: Row[];
  /** Unless no sites at all can meet its sum, a case has a `split`: that row holds in the next case, and fails in the other. */
  cases: { rows: number[]; factors: number[]; split?: number }[];
}

export interface Result {
  /** The cluster of each point, from 0; −1 if the point is left out. */
  labels: Int32Array;
  /** The index of each cluster's center among the points or sites; −1 if it is free. */
  centers: Int32Array;
  /** The position of each center, row-major, in the input's units. Empty with your own distances. */
  centerCoords: Float64Array;
  /** Coordinates for each center; 0 with your own distances. */
  dims: number;
  /** From each point to its center; NaN if the point is left out. */
  distances: Float64Array;
  /** The count, or total weight, of each cluster. */
  sizes: Float64Array;
  /** How many points are left out. */
  unassigned: number;
  radius: number;
  /** The plain mean over the points that are served, whatever their weights. */
  meanDistance: number;
  /** With weights: the mean over the weight that is served, which is what people travel. */
  weightedMeanDistance?: number;
  /** With `maxRadius`: what was served the most of. */
  served?: "points" | "weight";
  /** With "fewest", no valid clustering has fewer clusters; with "most", none has more. */
  countBound?: number;
  /** No valid clustering has a smaller radius. With `maxRadius`: none that serves as much. With `countBound`: none
   * with as many clusters as this one. */
  lowerBound: number;
  /** The figure that was minimised: the radius, one of the two means, or the total for "inertia" and "variance". */
  objectiveValue: number;
  /** No valid clustering has a lower one, among those that `lowerBound` is about. */
  objectiveBound: number;
  /** Whether the clustering is proved best for the chosen objective. With `maxRadius`, also that none serves more; with
   * `countBound`, also that the number of clusters meets it. */
  optimal: boolean;
  certificate: Certificate;
  /** `"custom"` with your own distances. */
  metric: Metric | "custom";
  /** With `standardize`: distances are measured between the vectors `matrix × (x − mean)`. `matrix` is row-major. */
  scaling?: { mean: number[]; matrix: number[] };
}
