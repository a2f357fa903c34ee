// The k-th smallest pairwise distance, which Lemma 3.5 needs, by Floyd and Rivest's sampling over surveys of pairs.
import type { Steps } from "../parallel/steps.js";
import type { Random } from "../random.js";
import type { VectorSpace } from "../space/vector-space.js";
import { justAbove, justBelow } from "./floats.js";
import { type PowerRange, type Survey, surveyPairs } from "./pair-survey.js";
import { rootOf } from "./vectors.js";

/**
 * `rank` counts from 0. A sample of about n pairs narrows the range to 1/√n of its pairs, so three or four surveys get
 * from n² pairs to a range that fits in memory. The random numbers decide only how long that takes.
 */
export function* selectDistance(space: VectorSpace, rank: number, random: Random): Steps<number> {
  let range: PowerRange = [0, Infinity];
  let survey = yield* surveyPairs(space, range, random);
  while (survey.sample.length < survey.inside && range[0] < range[1]) {
    const guess = narrow(range, survey, rank);
    survey = yield* surveyPairs(space, guess, random);
    if (rank < survey.below) range = [range[0], justBelow(guess[0])];
    else if (rank >= survey.below + survey.inside) range = [justAbove(guess[1]), range[1]];
    else range = guess;
    if (range !== guess) survey = yield* surveyPairs(space, range, random);
  }
  return rootOf(range[0] < range[1] ? survey.sample[rank - survey.below] : range[0], space.manhattan);
}

/** A strictly smaller range that is likely to hold the rank. */
function narrow([low, high]: PowerRange, { below, inside, sample }: Survey, rank: number): PowerRange {
  const expected = Math.floor(((rank - below) / inside) * sample.length);
  // At least three standard deviations of the rank's place in the sample.
  const margin = Math.ceil(1.5 * Math.sqrt(sample.length));
  const from = sample[expected - margin] ?? low;
  const to = sample[expected + margin] ?? high;
  // Ties can fill the whole margin, and then the likeliest value is tried alone.
  return from > low || to < high ? [from, to] : [sample[expected], sample[expected]];
}
