// Many counted clusters, too many or of too many points for a program. Cuts give each the same number of points, which
// suits even data. A greedy cover gives each the same radius, which suits data with towns and empty land.
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import type { Effort } from "../solver/effort.js";
import { polish } from "../solver/polish/polish.js";
import { countLeftOut, isComplete, type Problem, radiusOf, type Solution, sitesOf } from "../solver/problem.js";
import { Tightener } from "../solver/tighten/tightener.js";
import { coverGreedily } from "./greedy.js";

const COVERS = 6;
/** Repairs take a greedy cover down to about this share of its radius, so one that is wider may still win. */
const GAIN_OF_REPAIRS = 0.85;

/** The better of a known solution and one that starts from a greedy cover with no more clusters than the count allows. */
export function* solveFromCover(problem: Problem, known: Solution, effort: Effort): Steps<Solution> {
  const { space, count, outliers } = problem;
  const radius = radiusOf(space, known.centerOf);
  let cover: Int32Array | undefined;
  for (
    let [step, low, high, limit] = [0, 0, radius / GAIN_OF_REPAIRS, radius / GAIN_OF_REPAIRS];
    step < COVERS;
    step++
  ) {
    const centerOf = yield* coverGreedily(problem, limit);
    const share = sitesOf(space, centerOf).length / (count?.most ?? Infinity);
    if (share <= 1 && countLeftOut(centerOf) <= outliers) [cover, high] = [centerOf, limit];
    else if (step === 0) return known;
    else low = limit;
    limit = low > 0 ? Math.sqrt(low * high) : limit * Math.min(0.95, Math.max(0.25, Math.sqrt(share)));
  }
  if (!cover) return known;
  const plan = { limit: radiusOf(space, cover), penalty: Infinity, effort: effort.polishRounds[0] ?? 1, chainDepth: 0 };
  yield* polish(problem, cover, plan, new Random(problem.seed + 10));
  const solution = { centerOf: cover, bound: known.bound };
  if (!isComplete(problem, solution)) return known;
  const tightener = new Tightener(problem, solution);
  yield* tightener.tighten(effort.tighten, effort.topLevel);
  return tightener.radius < radius ? solution : known;
}
