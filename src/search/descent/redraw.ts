import { reassign } from "../../assign/reassign.js";
import { relativeWeights, within } from "../../cost/pair-cost.js";
import type { Effort } from "../../model/effort.js";
import { type Problem, radiusOf, typicalClusterSize } from "../../model/problem.js";
import { sharedCopy } from "../../parallel/memory.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { isTerritorial } from "../sites/scope.js";
import { mannerOf, polish } from "./polish.js";

/** Up to this size, the polish settles clusters of plain counts by itself. */
const MOST_SETTLED = 100;

/**
 * Turns a clustering that cares for the radius alone into a map, in place and within that radius. Under limits on weight,
 * the plain mean is least if a few cities go to far centers in place of many villages, which makes strays. Distance times
 * weight has no such optimum. A clustering that `isPolished` comes from the local search, and not from a flow.
 */
export function* redraw(
  problem: Problem,
  centerOf: Int32Array,
  effort: Effort,
  { isPolished }: { isPolished: boolean },
): Steps<void> {
  const { space, rule } = problem;
  const limit = radiusOf(space, centerOf);
  const shared = sharedCopy(centerOf);
  const isMap = isTerritorial(problem);
  const weights = isMap && rule.amounts && problem.weights ? relativeWeights(problem.weights) : undefined;
  const work = effort.finalPolish + (effort.polishRounds[0] ?? 0);
  const needsPrices = isMap && !(isPolished && suitsExchanges(problem));
  if (needsPrices) yield* reassign(problem, shared, limit);
  const plan = { pricing: { ...within(limit), weights }, work, manner: mannerOf(effort) };
  yield* polish(problem, shared, plan, new Random(problem.seed + 8));
  if (needsPrices && work > 0) yield* reassign(problem, shared, limit);
  centerOf.set(shared);
}

function suitsExchanges(problem: Problem): boolean {
  return !problem.rule.amounts && problem.space.selfCentered && typicalClusterSize(problem) <= MOST_SETTLED;
}
