// Many counted clusters, too many or of too many points for a program. Cuts give each the same number of points, which
// suits even data. A greedy cover gives each the same radius, which suits data with towns and empty land.
import { coverGreedily } from "../../construct/greedy-cover.js";
import { within } from "../../cost/pair-cost.js";
import type { Effort } from "../../model/effort.js";
import { type Bound, countLeftOut, isComplete, type Problem, radiusOf, sitesOf } from "../../model/problem.js";
import { type Bracket, searchTargets } from "../../model/target-search.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { MANNERS, polish } from "../descent/polish.js";
import { Tightener } from "./tightener.js";

const COVERS = 6;
/** Repairs take a greedy cover down to about this share of its radius, so one that is wider may still win. */
const GAIN_OF_REPAIRS = 0.85;

/** A complete clustering from a greedy cover with no more clusters than the count allows. Null if none might beat `radius`. */
export function* tightenFromCover(
  problem: Problem,
  radius: number,
  bound: Bound,
  effort: Effort,
): Steps<Int32Array | null> {
  const { space, count, outliers } = problem;
  let cover = null as Int32Array | null;
  let next = radius / GAIN_OF_REPAIRS;
  const guess = ({ missed, met }: Bracket): number => (missed > 0 ? Math.sqrt(missed * met) : next);
  yield* searchTargets({ missed: 0, met: next, precision: 0, mostTries: COVERS, guess }, function* (limit) {
    const centerOf = yield* coverGreedily(problem, limit);
    const share = sitesOf(space, centerOf).length / (count?.most ?? Infinity);
    next = limit * Math.min(0.95, Math.max(0.25, Math.sqrt(share)));
    if (share > 1 || countLeftOut(centerOf) > outliers) return undefined;
    cover = centerOf;
    return limit;
  });
  if (!cover) return null;
  const plan = {
    pricing: within(radiusOf(space, cover)),
    work: effort.polishRounds[0] ?? 1,
    manner: MANNERS.withoutChains,
  };
  yield* polish(problem, cover, plan, new Random(problem.seed + 10));
  if (!isComplete(problem, { centerOf: cover })) return null;
  yield* new Tightener(problem, { centerOf: cover, bound }).tighten(effort.tighten, effort.topLevel);
  return cover;
}
