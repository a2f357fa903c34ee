import { inParallel, type Steps } from "../../parallel/steps.js";
import type { Budget } from "../../solver/effort.js";
import { polishTask } from "../../solver/polish/polish.js";
import { relativeWeights } from "../../solver/polish/roster.js";
import { isComplete, NO_BOUND, type Problem, type Solution } from "../../solver/problem.js";
import { toPortable } from "../../space/portable.js";
import { boundRadius } from "../bound.js";
import { minimise, type Objective } from "../minimise.js";
import { EFFORT_TO_TOLERATE } from "../rounds.js";
import { Medians } from "./medians.js";
import { meanTask } from "./search.js";

const CHAIN_DEPTH = 6;

/** Minimises the total distance from points to their centers, each times its weight if `weights` are given. */
export function* solveForMean(problem: Problem, budget: Budget, weights?: Float64Array): Steps<Solution> {
  const solution = yield* minimise(problem, budget, meanObjective(problem, weights && relativeWeights(weights)));
  if (solution.bound !== NO_BOUND || !isComplete(problem, solution)) return solution;
  return { ...solution, bound: yield* boundRadius(problem, solution.centerOf, "sites") };
}

function meanObjective(problem: Problem, weights?: Float64Array): Objective {
  const { space, rule, openSites, maxRadius = Infinity } = problem;
  return {
    allowance: { auto: { each: 400, all: 2e8 }, fast: { each: 60, all: 6e6 } },
    weights,
    centersOf: ({ sites }) => new Medians(problem, sites.slice()),
    *search({ lists, centerOf, effort, tolerance }, patches) {
      const plan = { limit: maxRadius, penalty: Infinity, effort, chainDepth: CHAIN_DEPTH, weights };
      const shared = { space: toPortable(space), rule, openSites, lists, centerOf, plan, tolerance };
      // With little work to spend, the polish's own trials gain more, unless clusters have to move far.
      yield* inParallel(
        "polish",
        problem.count || effort > EFFORT_TO_TOLERATE ? meanTask : polishTask,
        shared,
        patches,
      );
    },
  };
}
