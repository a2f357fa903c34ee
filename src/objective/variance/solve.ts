import { inParallel, type Steps } from "../../parallel/steps.js";
import { mostClusters } from "../../rule/totals.js";
import type { Budget } from "../../solver/effort.js";
import { isComplete, type Problem, type Solution } from "../../solver/problem.js";
import type { VectorSpace } from "../../space/vector-space.js";
import { boundRadius } from "../bound.js";
import { minimise, type Objective } from "../minimise.js";
import { solveOnLine } from "./line.js";
import { Means } from "./means.js";
import { varianceTask } from "./search.js";

/**
 * Minimises the sum of squared distances to centroids. In the solution each cluster is named by one of its members, but
 * its center is its centroid, and the bound holds for centers that lie anywhere.
 */
export function* solveForVariance(problem: Problem<VectorSpace>, budget: Budget): Steps<Solution> {
  const onLine = yield* solveOnLine(problem);
  if (onLine) return { centerOf: onLine, bound: yield* boundRadius(problem, onLine, "free"), isBest: true };
  const solution = yield* minimise(problem, budget, varianceObjective(problem));
  if (!isComplete(problem, solution)) return solution;
  const { space, rule, count, outliers } = problem;
  const { centerOf } = solution;
  const isBest = outliers === 0 && (count?.most === 1 || mostClusters(rule, space.size) === 1);
  return { centerOf, bound: yield* boundRadius(problem, centerOf, "free"), isBest };
}

function varianceObjective({ space, rule }: Problem<VectorSpace>): Objective {
  return {
    allowance: { auto: { each: 200, all: 2e8 }, fast: { each: 60, all: 6e6 } },
    centersOf: (lists) => new Means(space, lists),
    *search(round, patches) {
      yield* inParallel("variance", varianceTask, { ...round, coords: space.coords, dims: space.dims, rule }, patches);
    },
  };
}
