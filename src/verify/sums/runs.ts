// The least variance, where it can be worked out: of one cluster, or of points on a line with plain counts. On a line,
// some best clustering cuts the sorted values into runs.
import type { Finding } from "../evidence/index.js";
import { Positions } from "../positions.js";
import { mostByTotals } from "../totals.js";
import type { SumClaim } from "./claim.js";

export function examineRuns(claim: SumClaim): Finding {
  const { request, points, outliers, needed } = claim;
  const { distances, options } = request;
  if (options.objective !== "variance" || !(distances instanceof Positions) || outliers > 0) {
    return { flaw: "runs bound only the variance of all points" };
  }
  const axes = distances.axesOf(points).filter((values) => values.some((value) => value !== values[0]));
  const isOne = Math.min(claim.count.most, mostByTotals(request, points)) <= 1;
  if (!isOne && (axes.length !== 1 || options.weights)) return { flaw: "the points are not plain counts on one line" };
  const least = isOne ? axes.reduce((sum, values) => sum + varianceOf(values), 0) : leastOnLine(claim, axes[0].sort());
  return least >= needed ? {} : { flaw: `a variance of ${least} may be possible` };
}

function varianceOf(values: Float64Array): number {
  const mean = values.reduce((sum, value) => sum + (value - values[0]) / values.length, 0);
  return values.reduce((sum, value) => sum + (value - values[0] - mean) ** 2, 0);
}

/** Cutting a run never adds to the variance, so there are as many as the count allows, and otherwise each is short. */
function leastOnLine({ demands: [size], count }: SumClaim, values: Float64Array): number {
  const runs = count.most < Infinity ? Math.min(count.most, Math.floor(values.length / size.min)) : undefined;
  const longest = Math.min(size.max, runs ? values.length - (runs - 1) * size.min : 2 * size.min - 1);
  let costs = new Float64Array(values.length + 1).fill(Infinity, 1);
  for (let layer = 0; layer < (runs ?? 1); layer++) {
    const before = costs;
    if (runs) costs = new Float64Array(before.length).fill(Infinity);
    for (let end = 1; end <= values.length; end++) {
      for (let length = 1, mean = 0, squares = 0; length <= Math.min(longest, end); length++) {
        const step = values[end - length] - values[end - 1] - mean;
        mean += step / length;
        squares += step * step * (1 - 1 / length);
        if (length >= size.min) costs[end] = Math.min(costs[end], before[end - length] + squares);
      }
    }
  }
  return costs[values.length];
}
