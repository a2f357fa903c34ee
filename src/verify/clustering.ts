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
  /** By size: over the weight that is served. */
  weightedMeanDistance: number;
  leftOut: number[];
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
  const [{ amountOf }] = request.demands;
  const sizes = totals(result, amountOf);
  const weight = sizes.reduce((sum, size) => sum + size, 0);
  const leftOut: number[] = [];
  let weightedMeanDistance = 0;
  distances.forEach((distance, point) => {
    if (labels[point] < 0) leftOut.push(point);
    else if (amountOf(point) > 0) weightedMeanDistance += distance * (amountOf(point) / weight);
  });
  return {
    distances,
    sizes,
    radius: served.reduce((largest, distance) => Math.max(largest, distance), 0),
    meanDistance: served.reduce((sum, distance) => sum + distance / served.length, 0),
    weightedMeanDistance,
    leftOut,
  };
}

export function totals({ labels, centers }: Clustering, amountOf: (point: number) => number): Float64Array {
  const sums = new Float64Array(centers.length);
  for (let point = 0; point < labels.length; point++) if (labels[point] >= 0) sums[labels[point]] += amountOf(point);
  return sums;
}
