import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import type { ClusterLists } from "../cluster-lists.js";
import type { Effort } from "../effort.js";
import type { Problem } from "../problem.js";
import { polish } from "./polish.js";
import type { Tariff } from "./roster.js";

/** Lowers the mean before tightening and after it. `centerOf` is changed in place and must come from `allocate`. */
export interface Polisher {
  /** `known` saves listing the clusters again. */
  first(centerOf: Int32Array, tariff: Tariff, known?: ClusterLists): Steps<void>;
  /** `changed` marks the sites of the clusters that tightening has rewritten. Absent if all may have been. */
  last(centerOf: Int32Array, tariff: Tariff, changed?: Uint8Array): Steps<void>;
}

/** The one that suits every problem. */
export function descentsFor(problem: Problem, { polishRounds, finalPolish, chainDepth }: Effort): Polisher {
  return {
    *first(centerOf, tariff, known) {
      const random = new Random(problem.seed);
      for (const [round, effort] of polishRounds.entries()) {
        yield* polish(problem, centerOf, { ...tariff, effort, chainDepth }, random, round === 0 ? known : undefined);
      }
    },
    last: (centerOf, tariff, changed) =>
      polish(problem, centerOf, { ...tariff, effort: finalPolish, chainDepth, changed }, new Random(problem.seed + 2)),
  };
}
