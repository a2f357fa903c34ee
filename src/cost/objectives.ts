// The objectives that are a sum over the points. Each is a row here, and the stages need no more than its `Pricing`.

import { listClusters } from "../model/cluster-lists.js";
import type { Problem } from "../model/problem.js";
import { EARTH_RADIUS_KM } from "../space/embedding.js";
import { hasCoordinates, type VectorSpace } from "../space/vector-space.js";
import type { Objective } from "../types.js";
import { meansOf } from "./centroids.js";
import { DistanceCost, type Pricing, relativeWeights, within } from "./pair-cost.js";

interface Terms extends Pick<Pricing, "isSquared" | "hasCentroids"> {
  /** Each point counts by its weight. */
  readonly isWeighted?: boolean;
  /** Its figure is the total over the weight that is served. */
  readonly isMean?: boolean;
}

export const SUMS: Record<Objective, Terms> = {
  // Within its radius, a clustering is polished for the mean.
  radius: {},
  mean: { isMean: true },
  "weighted-mean": { isMean: true, isWeighted: true },
  inertia: { isWeighted: true, isSquared: true },
  variance: { isSquared: true, hasCentroids: true },
};

export function pricingOf({ weights, maxRadius }: Problem, objective: Objective): Pricing {
  const { isWeighted, isSquared, hasCentroids } = SUMS[objective];
  return {
    ...within(maxRadius),
    isSquared,
    hasCentroids,
    weights: isWeighted && weights ? relativeWeights(weights) : undefined,
  };
}

/** Divided by the number of points, which keeps it finite. */
export function totalCost({ space }: Problem, pricing: Pricing, centerOf: Int32Array): number {
  const { sites, offsets, members } = listClusters(centerOf, space.siteCount);
  const pair = new DistanceCost(pricing);
  let costOf = (point: number, cluster: number): number =>
    pair.of(point, sites[cluster], space.distance(point, sites[cluster]));
  if (pricing.hasCentroids && hasCoordinates(space)) {
    const means = meansOf(space.coords, space.dims, offsets, members);
    costOf = (point, cluster) => space.between(point, means, cluster) ** 2;
  }
  let total = 0;
  for (let cluster = 0; cluster < sites.length; cluster++) {
    for (let i = offsets[cluster]; i < offsets[cluster + 1]; i++) total += costOf(members[i], cluster) / space.size;
  }
  return total;
}

/** In the user's units. On the globe it is that of chords, which are a little shorter than arcs. */
export function varianceOf(problem: Problem<VectorSpace>, centerOf: Int32Array): number {
  const { space } = problem;
  return totalCost(problem, pricingOf(problem, "variance"), centerOf) * space.size * unitOf(space) ** 2;
}

/** The length of a straight line whose distance is 1. */
export function unitOf({ data: { embedding } }: VectorSpace): number {
  return embedding.metric === "haversine" ? EARTH_RADIUS_KM : 1 / embedding.scale;
}
