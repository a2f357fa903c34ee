// Which islands a front end should join to others or leave out, before it asks for connected clusters.
import type { Options } from "../types.js";
import { countOf, sizesOf } from "./limits.js";

/**
 * Returns a choice among islands of points: those that cannot fill a cluster, and the smallest beyond the number of
 * clusters. Where nothing sets a least size, every island but the largest would be a cluster by accident, and is chosen.
 */
export function smallIslandChooser(options: Options, count: number): (islands: number[][]) => number[][] {
  const { weights, quotas = [], siteMinSizes } = options;
  const sumOf = (values: ArrayLike<number | boolean>, points: readonly number[]): number =>
    points.reduce((sum, point) => sum + Number(values[point]), 0);
  const total = weights ? Array.from(weights).reduce((sum, weight) => sum + weight, 0) : count;
  const atSites = Array.from(siteMinSizes ?? [0]).reduce((least, size) => Math.min(least, size), Infinity);
  // A sum of fractions may fall short in its last digit.
  const least = Math.max(sizesOf(options, total).min, atSites) * (1 - 1e-12);
  const hasLeast = [options.minSize, options.balance, siteMinSizes, quotas[0]].some((limit) => limit !== undefined);
  const most = hasLeast ? (countOf(options)?.most ?? Infinity) : 1;
  return (islands) =>
    islands
      .map((points) => ({ points, size: weights ? sumOf(weights, points) : points.length }))
      .sort((a, b) => b.size - a.size)
      .filter(
        ({ points, size }, rank) =>
          rank >= most || size < least || quotas.some(({ members, min }) => sumOf(members, points) < min),
      )
      .map(({ points }) => points);
}
