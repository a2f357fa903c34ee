// The figure that was minimised, and what is proved about it.

import { maxOf, sumOf } from "../arrays.js";
import { SUMS } from "../cost/objectives.js";
import { NO_SUM_BOUND, NONE } from "../model/problem.js";
import type { Options, Result, SumEvidence } from "../types.js";
import { totalOf } from "./pose.js";
import type { Part, Solved } from "./prepare.js";

type Figures = Pick<Result, "radius" | "meanDistance" | "weightedMeanDistance" | "distances">;

export function objectiveValueOf(figures: Figures, { objective = "radius", weights }: Options): number {
  if (objective === "radius") return figures.radius;
  if (objective === "mean") return figures.meanDistance;
  if (objective === "weighted-mean") return figures.weightedMeanDistance ?? 0;
  const weightOf = (point: number): number => (SUMS[objective].isWeighted && weights ? weights[point] : 1);
  return figures.distances.reduce(
    (total, length, point) => (length > 0 && weightOf(point) > 0 ? total + weightOf(point) * length * length : total),
    0,
  );
}

/** A value of 0 may be an underflow, unless every point that counts lies at its center. */
export function isCostless(distances: Float64Array, { objective = "radius", weights }: Options): boolean {
  return distances.every((length, point) => !(length > 0) || (SUMS[objective].isWeighted && weights?.[point] === 0));
}

/** The bound on an objective that is a sum, and its evidence in the input's numbering. */
export function certifySum(
  solved: readonly Solved[],
  { objective = "radius", weights }: Options,
): { bound: number; sums: SumEvidence[] } {
  const { isMean, isWeighted } = SUMS[objective];
  const sums = solved.map(({ part, solution }) => sumInInputOrder(part, solution.sumBound ?? NO_SUM_BOUND));
  const total = sumOf(sums.map(({ bound }) => bound));
  const weight = sumOf(solved.map(({ part }) => totalOf(part, isWeighted ? weights : undefined)));
  return { bound: isMean && solved.length > 1 && total > 0 ? total / weight : total, sums };
}

function sumInInputOrder({ pointOrder, siteOrder }: Part, evidence: SumEvidence): SumEvidence {
  const { cellOf } = evidence;
  if (!evidence.cases && !cellOf) return evidence;
  const pointAt = new Int32Array(maxOf(pointOrder) + 1).fill(NONE);
  for (const [point, index] of pointOrder.entries()) pointAt[index] = point;
  const order = Array.from(pointAt.filter((point) => point !== NONE));
  if (cellOf) return { ...evidence, cellOf: order.map((point) => cellOf[point]) };
  const cases = evidence.cases?.map(({ prices, split }) => ({
    prices: order.map((point) => prices[point]),
    ...(split && {
      split: { site: siteOrder[split.site], ...(split.point !== undefined && { point: pointOrder[split.point] }) },
    }),
  }));
  return { ...evidence, cases };
}
