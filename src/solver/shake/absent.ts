// What `#shake` stands for outside Node. Many pages forbid WebAssembly, and none should have to load it.
import type { Steps } from "../../parallel/steps.js";
import type { ClusterLists } from "../cluster-lists.js";
import type { Effort } from "../effort.js";
import type { Tariff } from "../polish/roster.js";
import type { Problem } from "../problem.js";

/** Stands in for `polish`, before tightening and after it. `centerOf` is changed in place and must come from `allocate`. */
export interface Shakes {
  first(centerOf: Int32Array, tariff: Tariff, known?: ClusterLists): Steps<void>;
  /** `changed` marks the sites of the clusters that tightening has rewritten. Absent if all may have been. */
  last(centerOf: Int32Array, tariff: Tariff, changed?: Uint8Array): Steps<void>;
}

/** Null where `polish` has to do the work. */
export const shakesFor: (problem: Problem, effort: Effort) => Shakes | null = () => null;
