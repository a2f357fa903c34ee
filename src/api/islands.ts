// Which islands a front end should join to others or leave out, before it asks for connected clusters.
import { sumOf } from "../arrays.js";
import type { Options } from "../types.js";
import { countOf, outliersOf, sizesOf } from "./limits.js";

interface Island {
  rows: number[];
  size: number;
}

/** A sum of fractions may be off in its last digit. */
const SLACK = 1e-12;

/**
 * Returns a choice among islands, which list the `rows` of their points: those that cannot fill a cluster, and the
 * smallest beyond the number of clusters. Where nothing sets a least size, every island but the largest would be a
 * cluster by accident, and is chosen. If none is too small, those are joined that no number of clusters fits.
 */
export function smallIslandChooser(
  options: Options,
  rows: Int32Array,
  treatment: "join" | "leave" = "join",
): (islands: number[][]) => number[][] {
  const { weights, quotas = [], siteMinSizes } = options;
  const pointAt = new Map(Array.from(rows, (row, point) => [row, point]));
  const totalOf = (values: ArrayLike<number | boolean>, island: readonly number[]): number =>
    island.reduce((sum, row) => sum + Number(values[pointAt.get(row) as number]), 0);
  const { min, max } = sizesOf(options, weights ? sumOf(weights) : rows.length);
  const atSites = Array.from(siteMinSizes ?? [0]).reduce((least, size) => Math.min(least, size), Infinity);
  const sizes = { min: Math.max(min, atSites) * (1 - SLACK), max: max * (1 + SLACK) };
  const hasLeast = [options.minSize, options.balance, siteMinSizes, quotas[0]].some((limit) => limit !== undefined);
  const count = countOf(options) ?? { least: 0, most: Infinity };
  const most = hasLeast ? count.most : 1;
  // An island that sheds some points may fit after all.
  const mustFit = treatment === "join" && outliersOf(options, rows.length) === 0 && sizes.min <= sizes.max;
  return (lists) => {
    const islands = lists
      .map((own) => ({ rows: own, size: weights ? totalOf(weights, own) : own.length }))
      .sort((a, b) => b.size - a.size);
    const small = islands.filter(
      (island, rank) =>
        rank >= most ||
        island.size < sizes.min ||
        quotas.some((quota) => totalOf(quota.members, island.rows) < quota.min),
    );
    // With groups, the islands of one need not make up the number of clusters.
    const least = sumOf(lists.map(({ length }) => length)) === rows.length ? count.least : 0;
    const chosen = small.length === 0 && mustFit ? misfits(islands, sizes, { least, most }) : small;
    return chosen.map((island) => island.rows);
  };
}

/**
 * The `islands`, largest first, whose size is no whole number of clusters, as 300 is not for sizes of 190 to 210. If each
 * fits but their clusters cannot add up to the count, the smallest.
 */
function misfits(
  islands: readonly Island[],
  { min, max }: { min: number; max: number },
  count: { least: number; most: number },
): Island[] {
  const fewestIn = ({ size }: Island): number => Math.max(1, Math.ceil(size / max));
  const mostIn = ({ size, rows }: Island): number => Math.min(rows.length, min > 0 ? Math.floor(size / min) : Infinity);
  const unfit = islands.filter((island) => fewestIn(island) > mostIn(island));
  // The largest may come to fit as the others join it.
  if (unfit.length > 0) return unfit.length > 1 ? unfit.slice(1) : unfit;
  const addsUp = sumOf(islands.map(fewestIn)) <= count.most && sumOf(islands.map(mostIn)) >= count.least;
  return addsUp ? [] : islands.slice(-1);
}
