import { allocate } from "../parallel/memory.js";
/**
 * What a point adds to the objective at a site. It is all that descents, Lloyd's rounds, flows and the search for regions
 * know of an objective whose centers are at sites. A pair that is banned has an infinite distance, and so an infinite cost.
 */
export interface PairCost {
  of(point: number, site: number, distance: number): number;
  /** The most that any point within `from` of its center can gain at a center that is at least `to` away. */
  mostGain(from: number, to: number): number;
  /** Up to this distance, every point costs just its distance. */
  readonly plainUpTo?: number;
}

/** Each unit of distance beyond `limit` costs `penalty` more. An infinite penalty forbids it. */
export interface SoftLimit {
  readonly limit: number;
  readonly penalty: number;
}

/** An objective that is a sum over the points, as plain data that workers can share. */
export interface Pricing extends SoftLimit {
  /** What each point's cost is multiplied by: positive, and 1 on average. Absent if all count alike. */
  readonly weights?: Float64Array;
  /** A point costs the square of its distance. */
  readonly isSquared?: boolean;
  /** The distance is that from its cluster's centroid, and clusters have no sites. */
  readonly hasCentroids?: boolean;
}

/** The total distance, with no point farther than this. */
export function within(limit = Infinity): SoftLimit {
  return { limit, penalty: Infinity };
}

/** A point of no weight still goes to a near center, where that costs the others nothing to speak of. */
const LEAST_WEIGHT = 1e-7;

/** Weights as a `Pricing` takes them. */
export function relativeWeights(weights: Float64Array): Float64Array {
  const mean = weights.reduce((sum, weight) => sum + weight / weights.length, 0);
  const relative = allocate(Float64Array, weights.length);
  for (let i = 0; i < weights.length; i++) relative[i] = mean > 0 ? Math.max(LEAST_WEIGHT, weights[i] / mean) : 1;
  return relative;
}

export class DistanceCost implements PairCost {
  readonly plainUpTo?: number;
  private readonly limit: number;
  private readonly penalty: number;
  private readonly weights: Float64Array | undefined;
  private readonly isSquared: boolean;

  constructor({ limit, penalty, weights, isSquared = false }: Pricing) {
    this.isSquared = isSquared;
    this.limit = limit;
    this.penalty = penalty;
    this.weights = weights;
    this.plainUpTo = weights || isSquared ? undefined : limit;
  }

  of(point: number, _site: number, distance: number): number {
    return this.weights === undefined ? this.at(distance) : this.at(distance) * this.weights[point];
  }

  mostGain(from: number, to: number): number {
    const gain = this.at(from) - this.at(to);
    if (this.weights === undefined) return gain;
    return gain > 0 ? Infinity : 0;
  }

  /** Without a branch that is hard to predict. */
  private at(distance: number): number {
    const excess = distance - this.limit;
    // x + |x| is exactly 2 × max(x, 0). Where infinities make it NaN, the distance is the cost.
    const charged = distance + 0.5 * (excess + Math.abs(excess)) * this.penalty;
    const cost = charged >= 0 ? charged : distance;
    return this.isSquared ? cost * cost : cost;
  }
}
