// Har-Peled and Raichel's Net and Prune: the optimum's scale in expected linear time, and then Lemma 3.6.

import { gatherRows } from "../arrays.js";
import { buildNet, type Cover, sizesOf, starvedCenters } from "../geometry/net.js";
import { countOf, powerBetween, rootOf, type Vectors } from "../geometry/vectors.js";
import type { Problem, Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import type { VectorSpace } from "../space/vector-space.js";
import { NetSearch } from "./net-search.js";

/** Distinct positions, each standing for the weight that was merged into it. */
interface Weighted extends Vectors {
  readonly weights: Float64Array;
}

/** If a net this many times ℓ is invalid, then opt > 16ℓ, and moving points by 3ℓ keeps its scale. */
const FAR_ABOVE = 64;
const MERGE_WITHIN = 3;
/** Leaves room for rounding on both sides of the pruning step. */
const JUST_UNDER = 0.99;
/** The estimate is within a constant factor, so a few steps of this ratio pass the optimum. */
const STRIDE = 8;

export function* solveByNetPrune(problem: Problem<VectorSpace>, { epsilon }: { epsilon: number }): Steps<Solution> {
  const search = new NetSearch(problem);
  if (!(yield* search.isValid(0))) {
    // Merged points have drifted, so the clustering and its bound come from nets of the input itself.
    let r = Math.max(problem.space.toLength(yield* estimateOptimum(problem)), 4 * search.bound.length);
    let invalid = 0;
    for (; !(yield* search.isValid(r)); r *= STRIDE) invalid = r;
    for (r /= STRIDE; invalid === 0 && r > search.bound.length; r /= STRIDE) {
      if (!(yield* search.isValid(r))) invalid = r;
    }
    yield* search.searchInterval(invalid, epsilon);
  }
  return yield* search.finish(4 + epsilon / 2);
}

/**
 * A distance within a constant factor of an optimum above 0. Each round takes the distance ℓ from a random point to its
 * nearest neighbour. Either ℓ has the optimum's scale, or the points whose neighbour is nearer can be merged, or those
 * whose neighbour is farther can be dropped. Either way a constant share goes, in expectation.
 */
export function* estimateOptimum({ space, rule, seed }: Problem<VectorSpace>): Steps<number> {
  const random = new Random(seed);
  const minSize = rule.min[0];
  let set = merge(space, rule.amounts, yield* buildNet(space, 0));
  let scale = 0;
  while (countOf(set) > 1) {
    scale = nearestNeighbourDistance(set, random.below(countOf(set)));
    if (yield* hasValidNet(set, (JUST_UNDER ** 2 * scale) / 2, minSize)) {
      set = prune(set, yield* buildNet(set, JUST_UNDER * scale));
    } else if (yield* hasValidNet(set, FAR_ABOVE * scale, minSize)) break;
    else set = merge(set, set.weights, yield* buildNet(set, MERGE_WITHIN * scale));
  }
  return scale;
}

function* hasValidNet(set: Weighted, radius: number, minSize: number): Steps<boolean> {
  return starvedCenters(yield* buildNet(set, radius), set.weights, minSize).length === 0;
}

function nearestNeighbourDistance(set: Weighted, point: number): number {
  let least = Infinity;
  for (let other = 0; other < set.weights.length; other++) {
    if (other !== point) least = Math.min(least, powerBetween(set, point, other));
  }
  return rootOf(least, set.manhattan);
}

/** The net step: each center takes the weight of its points. */
function merge({ coords, dims, manhattan }: Vectors, weights: Float64Array | null, net: Cover): Weighted {
  return { coords: gatherRows(coords, dims, net.centers), dims, manhattan, weights: sizesOf(net, weights) };
}

/**
 * The prune step, for opt ≤ r/2. A center that is alone in its cell of an r-net has no neighbour within r/2, so it is
 * alone in an optimal clustering too. Among those are all points that have no neighbour within r.
 */
function prune({ coords, dims, manhattan, weights }: Weighted, net: Cover): Weighted {
  const counts = sizesOf(net, null);
  const kept = net.labels.map((_, point) => point).filter((point) => counts[net.labels[point]] > 1);
  return { coords: gatherRows(coords, dims, kept), dims, manhattan, weights: gatherRows(weights, 1, kept) };
}
