import { sumOf } from "../../arrays.js";
import { drawSample } from "../../assign/transport.js";

/** The points to be served, or a sample that stands for them. */
export interface Demand {
  readonly points: Int32Array;
  /** What each adds to the size of its cluster. */
  readonly amounts: Float64Array;
  /** What its cost is multiplied by. They add up to about 1, which keeps totals finite. */
  readonly weights: Float64Array;
}

/** At most `count` points with the same total amount. Those that matter to a size or to the cost are drawn most often. */
export function sampleDemand(demand: Demand, count: number): Demand {
  const { points, amounts, weights } = demand;
  if (count >= points.length) return demand;
  const total = sumOf(amounts);
  const chances = weights.map((weight, i) => weight + amounts[i] / total);
  const sample = drawSample(points.length, chances, count);
  const scaled = (values: Float64Array): Float64Array =>
    sample.amounts.map((drawn, i) => values[sample.points[i]] * (drawn / chances[sample.points[i]]));
  const sampled = scaled(amounts);
  const correction = total / sumOf(sampled);
  return {
    points: sample.points.map((i) => points[i]),
    amounts: sampled.map((amount) => amount * correction),
    weights: scaled(weights),
  };
}

/** What turns each point's cost into that of one unit of its amount. Prices keep their meaning from sample to sample. */
export function unitRates({ amounts, weights }: Demand, meanAmount: number): Float64Array {
  return weights.map((weight, i) => weight * (meanAmount / amounts[i]));
}
