// The objectives that are a sum over the points. Each is a row here, and the stages need no more than its `Pricing`.

import { listClusters } from "../model/cluster-lists.js";
import type { Problem } from "../model/problem.js";
import { hasCoordinates } from "../space/vector-space.js";
import type { Objective } from "../types.js";
import { meansOf } from "./centroids.js";
import { DistanceCost, type Pricing, relativeWeights, within } from "./pair-cost.js";

interface Sum {
  /** Each point counts by its weight. */
  readonly isWeighted?: boolean;
  readonly hasCentroids?: boolean;
}

const SUMS: Record<Objective, Sum> = {
  // Within its radius, a clustering is polished for the mean.
  radius: {},
  mean: {},
  "weighted-mean": { isWeighted: true },
  variance: { hasCentroids: true },
};

export function pricingOf({ weights, maxRadius }: Problem, objective: Objective): Pricing {
  const { isWeighted, ...rest } = SUMS[objective];
  return { ...within(maxRadius), ...rest, weights: isWeighted && weights ? relativeWeights(weights) : undefined };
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
