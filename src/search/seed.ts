import { firstClusters } from "../construct/first-clusters.js";
import { isComplete, type Problem, sitesOf } from "../model/problem.js";
import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { missOf } from "../rule/count.js";
import { polishToCount } from "./descent/polish.js";
/**
 * A first clustering, all of whose clusters are valid. It serves every point and opens the right sites,
 * unless distances are missing or the rule is a packing problem; later stages then try to do the rest.
 */
export function* seed(problem: Problem): Steps<Int32Array> {
  const { space, count, start, maxRadius } = problem;
  const centerOf = start && maxRadius !== undefined ? sharedCopy(start) : yield* firstClusters(problem);
  if (count && missOf(count, sitesOf(space, centerOf).length) > 0) {
    yield* polishToCount(problem, centerOf, Infinity, new Random(problem.seed));
  }
  if (start && !isComplete(problem, { centerOf })) centerOf.set(start);
  return centerOf;
}
