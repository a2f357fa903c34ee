// A bound on the variance or on the plain mean from each point's nearest neighbours. verify/sums/neighbours.ts gives the
// argument. It reaches about two thirds of the value where clusters are near their minimum size, and takes one pass.

import { sumOf } from "../arrays.js";
import { unitOf } from "../cost/objectives.js";
import { NO_SUM_BOUND, type Problem } from "../model/problem.js";
import type { Range } from "../parallel/blocks.js";
import { blocksOf } from "../parallel/blocks.js";
import { allocate } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import { amountOf, type Rule } from "../rule/rule.js";
import { Neighbours } from "../space/neighbours.js";
import { type VectorData, VectorSpace } from "../space/vector-space.js";
import type { SumEvidence } from "../types.js";

interface Survey {
  space: VectorData;
  count: number;
  isVariance: boolean;
  shares: Float64Array;
}

/** More neighbours take longer, and are of little use where clusters are that large. */
const MOST_NEIGHBOURS = 24;
const BLOCK_POINTS = 1 << 13;
/** The work for each point of a large input, and for all of a small one. Points that it does not reach count as 0. */
const WORK = { each: 250, all: 5e7 };

export const neighboursTask: Task<Survey, Range, void> = {
  name: "neighbours",
  run({ space: data, count, isVariance, shares }, [start, end]) {
    const space = new VectorSpace({ ...data, sites: null });
    const found = new Neighbours();
    const stopAt = (end - start) * (WORK.each + WORK.all / space.size);
    for (let point = start; point < end && space.work < stopAt; point++) {
      space.nearestPoints(point, Infinity, count, found);
      for (let i = 0; i < found.length; i++) {
        const distance = found.distances[i];
        shares[point] += isVariance
          ? (distance * unitOf(space)) ** 2 / (2 * count)
          : space.toLength(distance) / (2 * (count - 1));
      }
    }
  },
};

/** With `isMean` the bound is on the mean, and otherwise on the total. */
export function* boundByNeighbours(
  { space, rule, outliers }: Problem<VectorSpace>,
  { isVariance, isMean }: { isVariance: boolean; isMean: boolean },
): Steps<SumEvidence> {
  const count = Math.min(MOST_NEIGHBOURS, space.size, fewestMembers(rule, space.size));
  if (count < 2) return NO_SUM_BOUND;
  const shares = allocate(Float64Array, space.size);
  yield* inParallel(
    "bound",
    neighboursTask,
    { space: space.data, count, isVariance, shares },
    blocksOf(space.size, BLOCK_POINTS),
  );
  const kept = outliers > 0 ? shares.sort().subarray(0, Math.max(0, space.size - outliers)) : shares;
  const bound = (sumOf(kept) / (isMean ? kept.length : 1)) * (1 - 1e-9);
  return bound > 0 && bound < Infinity ? { kind: "neighbours", bound, count } : NO_SUM_BOUND;
}

/** No valid cluster has fewer points. */
function fewestMembers(rule: Rule, size: number): number {
  let fewest = 1;
  for (let m = 0; m < rule.width; m++) {
    let heaviest = rule.amounts ? 0 : 1;
    for (let point = 0; rule.amounts && point < size; point++) heaviest = Math.max(heaviest, amountOf(rule, point, m));
    if (heaviest > 0) fewest = Math.max(fewest, Math.ceil((rule.min[m] / heaviest) * (1 - 1e-9)));
  }
  return fewest;
}
