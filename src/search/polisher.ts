// Lowers the mean distance of a clustering whose objective is the radius.
import type { Effort } from "../model/effort.js";
import type { Problem } from "../model/problem.js";
import { Random } from "../random.js";
import { mannerOf, type Polisher, polish } from "./descent/polish.js";
import { thresholdAcceptingFor } from "./threshold/threshold-accepting.js";

export function polisherFor(problem: Problem, effort: Effort): Polisher {
  return thresholdAcceptingFor(problem, effort) ?? descentsFor(problem, effort);
}

/** The one that suits every problem. */
export function descentsFor(problem: Problem, effort: Effort): Polisher {
  const manner = mannerOf(effort);
  return {
    *first(centerOf, pricing, lists) {
      const random = new Random(problem.seed);
      for (const [round, work] of effort.polishRounds.entries()) {
        yield* polish(problem, centerOf, { pricing, work, manner, lists: round === 0 ? lists : undefined }, random);
      }
    },
    last: (centerOf, pricing, changed) =>
      polish(problem, centerOf, { pricing, work: effort.finalPolish, manner, changed }, new Random(problem.seed + 2)),
  };
}
