/** Some of the points, or some of the sites. Without candidate sites, site i is point i. */
export interface Selection {
  side: "points" | "sites";
  indices: readonly number[];
}

/** All that the checks know about distances. */
export interface Distances {
  readonly pointCount: number;
  readonly siteCount: number;
  /** The sites are the points themselves. */
  readonly selfCentered: boolean;
  /** From a point to a site; Infinity if the site cannot serve it. */
  between(point: number, site: number): number;
  /** How far another correct computation of this length may differ from ours. */
  slack(length: number): number;
  /** For each member of `around`, the total amount of the members of `among` at a distance strictly below `reach`. */
  sumNear(around: Selection, among: Selection, reach: number, amountOf: (index: number) => number): Float64Array;
}

/** Lengths, and sums of fractional weights, agree if they differ by no more than this share. */
export const TOLERANCE = 1e-9;

export function range(count: number): number[] {
  const indices = new Array<number>(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

export function isIndex(value: unknown, count: number): value is number {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) < count;
}

export function sameLength(distances: Distances, reported: number, actual: number): boolean {
  return Math.abs(reported - actual) <= distances.slack(actual);
}
