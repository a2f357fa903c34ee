// The 2-approximation of Aggarwal et al. The default solver ends with the same code, which is why it lives there.

import { solveByFlow } from "../bounds/packing.js";
import type { Problem, Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import type { VectorSpace } from "../space/vector-space.js";

export function solveByFlowAlone(problem: Problem<VectorSpace>): Steps<Solution> {
  return solveByFlow(problem);
}
