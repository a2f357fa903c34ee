import type { Result } from "../types.js";
import { say } from "../wording/phrase.js";
import { isIndex } from "./distances.js";
import { Positions } from "./positions.js";
import type { Problems } from "./problems.js";
import type { Request } from "./request.js";

/** A result, or only the part that says who goes where. Whatever figures it has are checked. */
export type Clustering = Partial<Omit<Result, "labels" | "centers">> & {
  labels: ArrayLike<number>;
  centers: ArrayLike<number>;
};

/** The figures of a clustering, worked out afresh. */
export interface Measured {
  distances: Float64Array;
  sizes: Float64Array;
  radius: number;
  meanDistance: number;
  unassigned: number;
}

/** Checks that labels and centers refer to things that exist. The other checks rely on it. */
export function checkShape({ distances, freeCenters }: Request, result: Clustering, problems: Problems): void {
  const { labels, centers, centerCoords } = result;
  if (labels?.length !== distances.pointCount || !Number.isInteger(centers?.length)) {
    problems.add(`The result needs centers, and a label for each of the ${distances.pointCount} points.`);
    return;
  }
  for (let point = 0; point < labels.length; point++) {
    if (labels[point] === -1 || isIndex(labels[point], centers.length)) continue;
    problems.add(say`The label of ${{ point }} is ${labels[point]}, but there are ${centers.length} clusters.`);
  }
  for (let cluster = 0; cluster < centers.length; cluster++) {
    if (freeCenters ? centers[cluster] === -1 : isIndex(centers[cluster], distances.siteCount)) continue;
    const expected = freeCenters ? "−1, as centers are free" : `one of ${distances.siteCount} candidates`;
    problems.add(say`The center of ${{ cluster }} is ${centers[cluster]}; it must be ${expected}.`);
  }
  const dims = distances instanceof Positions ? distances.points.dims : 0;
  if (freeCenters && dims === 0) problems.add("Free centers need coordinates.");
  if (result.dims !== undefined && result.dims !== dims) problems.add(`dims is ${result.dims}, not ${dims}.`);
  if (!freeCenters && !centerCoords) return;
  if (centerCoords?.length !== centers.length * dims || !centerCoords.every(Number.isFinite)) {
    problems.add(`centerCoords needs ${dims} finite numbers for each of the ${centers.length} clusters.`);
  }
}

/** The distance from a point to the center of any cluster. */
export function distanceToCenters(request: Request, result: Clustering): (point: number, cluster: number) => number {
  const { distances, freeCenters } = request;
  if (freeCenters && distances instanceof Positions) return distances.towards(result.centerCoords ?? [], "points");
  return (point, cluster) => distances.between(point, result.centers[cluster]);
}

export function measure(request: Request, result: Clustering): Measured {
  const { labels } = result;
  const distanceTo = distanceToCenters(request, result);
  const distances = Float64Array.from(labels, (label, point) => (label < 0 ? NaN : distanceTo(point, label)));
  const served = distances.filter((distance) => !Number.isNaN(distance));
  return {
    distances,
    sizes: totals(result, request.demands[0].amountOf),
    radius: served.reduce((largest, distance) => Math.max(largest, distance), 0),
    meanDistance: served.reduce((sum, distance) => sum + distance / served.length, 0),
    unassigned: labels.length - served.length,
  };
}

function totals({ labels, centers }: Clustering, amountOf: (point: number) => number): Float64Array {
  const sums = new Float64Array(centers.length);
  for (let point = 0; point < labels.length; point++) if (labels[point] >= 0) sums[labels[point]] += amountOf(point);
  return sums;
}

export function checkConstraints(request: Request, result: Clustering, measured: Measured, problems: Problems): void {
  for (const { name, amountOf, min, max, tolerance } of request.demands) {
    totals(result, amountOf).forEach((total, cluster) => {
      const fact = say`The ${name} of ${{ cluster }} is ${total}`;
      if (total < min * (1 - tolerance)) problems.add(say`${fact}, below the minimum of ${min}.`);
      if (total > max * (1 + tolerance)) problems.add(say`${fact}, above the maximum of ${max}.`);
    });
  }
  checkCenters(request, result, checkGroups(request, result, problems), problems);
  checkReach(request, measured, problems);
}

/** Returns the group of each cluster. */
function checkGroups({ options: { groups } }: Request, { labels }: Clustering, problems: Problems): unknown[] {
  const groupOf: unknown[] = [];
  for (let point = 0; groups && point < labels.length; point++) {
    if (labels[point] < 0) continue;
    groupOf[labels[point]] ??= groups[point];
    if (groupOf[labels[point]] !== groups[point]) {
      problems.add(say`The group of ${{ point }} is not that of the others in ${{ cluster: labels[point] }}.`);
    }
  }
  return groupOf;
}

function checkCenters(request: Request, result: Clustering, groupOf: unknown[], problems: Problems): void {
  if (request.freeCenters) return;
  const centers = Array.from(result.centers);
  const taken = new Map<unknown, Set<number>>();
  centers.forEach((center, cluster) => {
    if (request.distances.selfCentered && result.labels[center] !== cluster) {
      problems.add(say`The center of ${{ cluster }} is ${{ point: center }}, which is not one of its members.`);
    }
    const ofGroup = taken.get(groupOf[cluster]) ?? new Set();
    if (ofGroup.has(center)) problems.add(say`The center of ${{ cluster }} is also that of an earlier cluster.`);
    taken.set(groupOf[cluster], ofGroup.add(center));
  });
  const open = new Set(centers);
  for (const site of Array.from(request.options.openSites ?? [])) {
    if (!open.has(site)) problems.add(say`No cluster has ${{ site }}, which must open.`);
  }
}

function checkReach({ options, distances }: Request, measured: Measured, problems: Problems): void {
  const { maxRadius, outliers = maxRadius === undefined ? 0 : Infinity } = options;
  if (measured.unassigned > outliers) {
    problems.add(`The number of points left out is ${measured.unassigned}, but at most ${outliers} may be.`);
  }
  const limit = maxRadius === undefined ? Infinity : maxRadius + distances.slack(maxRadius);
  measured.distances.forEach((distance, point) => {
    if (distance === Infinity) problems.add(say`The center of ${{ point }} cannot reach it.`);
    else if (distance > limit)
      problems.add(say`The center of ${{ point }} is ${distance} away, beyond ${String(maxRadius)}.`);
  });
}
