// Lemma 3.7: a (4 + ε)-approximation. Well-separated pairs give the optimum's scale, and Lemma 3.6 does the rest.
import { decompose, type PairConsumer } from "../geometry/wspd.js";
import type { Problem, Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import type { VectorSpace } from "../space/vector-space.js";
import { NetSearch } from "./net-search.js";

/** Any constant will do, and a small one makes few pairs. A pair's distances are then from its gap to 9 × its gap. */
const SEPARATION = 1 / 4;
/** From a gap rounded down to a power of two, to beyond 4 × its pair's longest distance: 2 × 9 × 4 × π/2 < 2^7. */
const OCTAVES_TO_VALID = 7;
/** Doubles run from 2^−1074 to below 2^1024. */
const LOWEST_OCTAVE = -1074;
const OCTAVES = 1024 - LOWEST_OCTAVE;

export function* solveByNet(problem: Problem<VectorSpace>, { epsilon }: { epsilon: number }): Steps<Solution> {
  const search = new NetSearch(problem);
  if (!(yield* search.isValid(0))) {
    const radii = yield* candidateRadii(problem.space);
    // The optimum is one of the distances, so some candidate is within a constant factor on either side of it.
    let invalid = 0;
    for (let valid = radii.length; valid - invalid > 1; ) {
      const middle = (invalid + valid) >> 1;
      if (yield* search.isValid(radii[middle])) valid = middle;
      else invalid = middle;
    }
    yield* search.searchInterval(radii[invalid], epsilon);
  }
  return yield* search.finish(4 + epsilon / 2);
}

/** The set D, rising from 0, which is known to be invalid, to Infinity, where a net is one cluster. */
function* candidateRadii(space: VectorSpace): Steps<number[]> {
  const gaps = new GapOctaves();
  yield* decompose(space, gaps);
  const radii = new Set([0, Infinity]);
  gaps.isSeen.forEach((isSeen, i) => {
    const gap = 2 ** (i + LOWEST_OCTAVE);
    if (isSeen) radii.add(space.toLength(gap)).add(space.toLength(gap * 2 ** OCTAVES_TO_VALID));
  });
  return [...radii].sort((a, b) => a - b);
}

/** Only a constant factor matters, so gaps are rounded down to powers of two, and need no storing or sorting. */
class GapOctaves implements PairConsumer {
  readonly isSeen = new Uint8Array(OCTAVES);

  isSeparated(gap: number, diameter: number): boolean {
    return gap >= SEPARATION * diameter;
  }

  take(_tree: unknown, _a: number, _b: number, gap: number): void {
    if (gap > 0) this.isSeen[Math.floor(Math.log2(gap)) - LOWEST_OCTAVE] = 1;
  }
}
