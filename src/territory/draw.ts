import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import type { Effort } from "../solver/effort.js";
import { polish } from "../solver/polish/polish.js";
import { relativeWeights } from "../solver/polish/roster.js";
import { type Problem, radiusOf, typicalClusterSize } from "../solver/problem.js";
import { reassign } from "../solver/reassign.js";
import { hasFewClusters, mostOf } from "./scope.js";

/** Smaller clusters are no territories, and the plain mean matters more than their shape. */
const LEAST_TERRITORY = 16;

/** Up to this size, the polish settles clusters of plain counts by itself. */
const MOST_SETTLED = 100;

export function isTerritorial(problem: Problem): boolean {
  return hasFewClusters(problem) && problem.space.size >= LEAST_TERRITORY * mostOf(problem);
}

/**
 * Turns a clustering that cares for the radius alone into a map, in place and within that radius. Under limits on weight,
 * the plain mean is least if a few cities go to far centers in place of many villages, which makes strays. Distance times
 * weight has no such optimum. A clustering that `isPolished` comes from the local search, and not from a flow.
 */
export function* draw(problem: Problem, centerOf: Int32Array, effort: Effort, isPolished = false): Steps<void> {
  const { space, rule } = problem;
  const limit = radiusOf(space, centerOf);
  const shared = sharedCopy(centerOf);
  const isMap = isTerritorial(problem);
  const weights = isMap && rule.amounts && problem.weights ? relativeWeights(problem.weights) : undefined;
  const work = effort.finalPolish + (effort.polishRounds[0] ?? 0);
  const needsPrices = isMap && !(isPolished && suitsExchanges(problem));
  if (needsPrices) yield* reassign(problem, shared, limit);
  const plan = { limit, penalty: Infinity, effort: work, chainDepth: effort.chainDepth, weights };
  yield* polish(problem, shared, plan, new Random(problem.seed + 8));
  if (needsPrices && work > 0) yield* reassign(problem, shared, limit);
  centerOf.set(shared);
}

function suitsExchanges(problem: Problem): boolean {
  return !problem.rule.amounts && problem.space.selfCentered && typicalClusterSize(problem) <= MOST_SETTLED;
}
