import { type Bound, NO_BOUND, type Problem } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { boundFreeRadius, freeBound } from "./free.js";
import { Quorums } from "./quorums.js";
import { findBound } from "./witness.js";

/** From this many points in a cluster, the best witness takes longer to find than the centers do. */
const COSTLY_COUNT = 5000;
/** Each outlier takes one more witness, and each witness a cluster's worth of points: at most this many in all. */
const MOST_FOR_OUTLIERS = 1e5;
/** Witnesses in clusters this small are cheap, however many it takes. */
const CHEAP_COUNT = 100;

/** A bound on the radius. That is not the objective here, so a weaker one stands in where the best would be costly. */
export function* boundRadius(problem: Problem, centerOf: Int32Array, centers: "sites" | "free"): Steps<Bound> {
  const { space, count, outliers } = problem;
  const quorums = new Quorums(problem);
  const { typicalCount } = quorums;
  if (outliers > 0) {
    if (typicalCount > CHEAP_COUNT && typicalCount * outliers > MOST_FOR_OUTLIERS) return NO_BOUND;
    return yield* centers === "free" ? freeBound(problem, centerOf) : findBound(problem, centerOf, quorums);
  }
  const isCostly = count && typicalCount >= COSTLY_COUNT && space.isMetric && space.selfCentered;
  return centers === "free" || isCostly
    ? boundFreeRadius(problem, centerOf)
    : yield* findBound(problem, centerOf, quorums);
}
