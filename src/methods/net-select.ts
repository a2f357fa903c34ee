// Lemma 3.5: a 4-approximation, by a binary search over the exact pairwise distances.
import { justAbove, justBelow } from "../geometry/floats.js";
import { surveyPairs } from "../geometry/pair-survey.js";
import { rootOf } from "../geometry/vectors.js";
import type { Problem, Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import type { VectorSpace } from "../space/vector-space.js";
import { NetSearch } from "./net-search.js";

/** Once the factor is proved and the ends are this close, the distances between them are not worth a survey. */
const CLOSE_ENOUGH = 1.01;

/**
 * Finds an atomic interval [α, β] with Net(2α) invalid and Net(2β) valid. The starved center of the first has too
 * little within α, so too little strictly within β, and opt ≥ β/2; the second has a radius of at most 2β. The paper
 * tries 4α, which gives the same factor from coarser nets.
 */
export function* solveByNetSelect(problem: Problem<VectorSpace>): Steps<Solution> {
  const { space, seed } = problem;
  const search = new NetSearch(problem);
  const random = new Random(seed);
  const lengthOf = (power: number) => space.toLength(rootOf(power, space.manhattan));
  let alpha = 0;
  let beta = (yield* search.isValid(0)) ? 0 : Infinity;
  const isSettled = () => search.proves(4) && lengthOf(beta) <= CLOSE_ENOUGH * lengthOf(alpha);
  // The medians of a sample stand in for selected ones, so one survey serves about log n steps of the search.
  for (let isAtomic = false; !isAtomic && !isSettled(); ) {
    const { sample, inside } = yield* surveyPairs(space, [justAbove(alpha), justBelow(beta)], random);
    for (let low = -1, high = sample.length; high - low > 1 && !isSettled(); ) {
      const median = (low + high) >> 1;
      const power = sample[median];
      if (power >= beta || (power > alpha && (yield* search.isValid(2 * lengthOf(power))))) {
        [high, beta] = [median, power];
      } else [low, alpha] = [median, power];
    }
    isAtomic = sample.length === inside;
  }
  return yield* search.finish(4);
}
