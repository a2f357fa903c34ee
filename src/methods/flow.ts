// The 2-approximation of Aggarwal et al. The default solver ends with the same code, which is why it lives there.
import type { Steps } from "../parallel/steps.js";
import { solveByFlow } from "../solver/flow.js";
import type { Problem, Solution } from "../solver/problem.js";
import type { VectorSpace } from "../space/vector-space.js";

export function solveByFlowAlone(problem: Problem<VectorSpace>): Steps<Solution> {
  return solveByFlow(problem);
}
