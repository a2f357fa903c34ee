import { sumOf } from "../../arrays.js";
import type { Problem } from "../../model/problem.js";
import { amountOf, maxAt, minAt } from "../../rule/rule.js";
import { usefulAmount } from "../../rule/totals.js";
import type { Tally } from "../../types.js";

/** One end of one limit on clusters: each needs so much of something (supply), or has room for so much (demand). */
export interface Gauge {
  readonly kind: "supply" | "demand";
  readonly tally: Tally;
  /** What each point brings. For supply, no more than any cluster needs. */
  readonly amounts: Float64Array;
  limitAt(site: number): number;
}

/** The last one is the demand with no maximum: of what must be served, unless it may be left out. */
export function gaugesOf({ space, rule, weights, spareWeight }: Problem): Gauge[] {
  const gauges: Gauge[] = [];
  const each = (amount: (point: number) => number) => new Float64Array(space.size).map((_, point) => amount(point));
  for (const [m, tally] of rule.tallies.entries()) {
    const useful = usefulAmount(rule, m);
    // A center that is a point is enough for a cluster of one.
    const isTrivial = useful === 0 || (space.selfCentered && useful === 1 && (!rule.amounts || tally === "points"));
    if (!isTrivial) {
      const amounts = each((point) => Math.min(useful, amountOf(rule, point, m)));
      gauges.push({ kind: "supply", tally, amounts, limitAt: (site) => minAt(rule, site, m) });
    }
    if ((rule.bySite ?? rule).max.some((max, at) => at % rule.width === m && max < Infinity)) {
      const amounts = each((point) => amountOf(rule, point, m));
      gauges.push({ kind: "demand", tally, amounts, limitAt: (site) => maxAt(rule, site, m) });
    }
  }
  const isByWeight = weights && spareWeight !== undefined;
  const amounts = isByWeight ? weights : each(() => 1);
  return [...gauges, { kind: "demand", tally: isByWeight ? "size" : "points", amounts, limitAt: () => Infinity }];
}

/** How much of a gauge's amount in these points must be served, whichever are left out. */
export function mustServe(
  { outliers, spareWeight }: Problem,
  { amounts, tally }: Gauge,
  points: ArrayLike<number>,
): number {
  const held = Float64Array.from(points, (point) => amounts[point]);
  if (spareWeight !== undefined && outliers > 0) return tally === "size" ? sumOf(held) - spareWeight : 0;
  return sumOf(outliers > 0 ? held.sort().subarray(0, Math.max(0, held.length - outliers)) : held);
}

export function mayLeaveOut({ outliers, weights, spareWeight }: Problem, point: number): boolean {
  return outliers > 0 && (!weights || spareWeight === undefined || weights[point] <= spareWeight);
}
