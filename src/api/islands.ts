// Which islands a front end should join to others or leave out, before it asks for connected clusters.
import { sumOf } from "../arrays.js";
import type { Options } from "../types.js";
import { countOf, sizesOf } from "./limits.js";

/**
 * Returns a choice among islands, which list the `rows` of their points: those that cannot fill a cluster, and the smallest beyond the number of
 * clusters. Where nothing sets a least size, every island but the largest would be a cluster by accident, and is chosen.
 */
export function smallIslandChooser(options: Options, rows: Int32Array): (islands: number[][]) => number[][] {
  const { weights, quotas = [], siteMinSizes } = options;
  const pointAt = new Map(Array.from(rows, (row, point) => [row, point]));
  const totalOf = (values: ArrayLike<number | boolean>, island: readonly number[]): number =>
    island.reduce((sum, row) => sum + Number(values[pointAt.get(row) as number]), 0);
  const total = weights ? sumOf(weights) : rows.length;
  const atSites = Array.from(siteMinSizes ?? [0]).reduce((least, size) => Math.min(least, size), Infinity);
  // A sum of fractions may fall short in its last digit.
  const least = Math.max(sizesOf(options, total).min, atSites) * (1 - 1e-12);
  const hasLeast = [options.minSize, options.balance, siteMinSizes, quotas[0]].some((limit) => limit !== undefined);
  const most = hasLeast ? (countOf(options)?.most ?? Infinity) : 1;
  return (islands) =>
    islands
      .map((island) => ({ island, size: weights ? totalOf(weights, island) : island.length }))
      .sort((a, b) => b.size - a.size)
      .filter(
        ({ island, size }, rank) =>
          rank >= most || size < least || quotas.some(({ members, min }) => totalOf(members, island) < min),
      )
      .map(({ island }) => island);
}
