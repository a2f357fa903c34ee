// The methods from the literature, by the names that users give them.

import type { Problem, Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import type { VectorSpace } from "../space/vector-space.js";
import { solveByFlowAlone } from "./flow.js";
import { solveByNet } from "./net.js";
import { solveByNetPrune } from "./net-prune.js";
import { solveByNetSelect } from "./net-select.js";

type Solver = (problem: Problem<VectorSpace>, options: { epsilon: number }) => Steps<Solution>;

const SOLVERS = {
  net: solveByNet,
  "net-select": solveByNetSelect,
  "net-prune": solveByNetPrune,
  flow: solveByFlowAlone,
} satisfies Record<string, Solver>;

const DEFAULT_EPSILON = 0.1;

export function isPublished(method: string): method is keyof typeof SOLVERS {
  return Object.hasOwn(SOLVERS, method);
}

/** The points have coordinates and are their own sites, since all else was refused with the options. */
export function solveAsPublished(
  problem: Problem,
  method: keyof typeof SOLVERS,
  epsilon = DEFAULT_EPSILON,
): Steps<Solution> {
  return SOLVERS[method](problem as Problem<VectorSpace>, { epsilon });
}
