import { allocate } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { findBound } from "../solver/bound.js";
import { polish } from "../solver/polish/polish.js";
import { isComplete, type Problem, type Solution } from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { type Allowance, type Budget, firstClustering, planRounds } from "./rounds.js";

const ALLOWANCE: Allowance = { auto: { each: 400, all: 2e8 }, fast: { each: 60, all: 6e6 } };
const CHAIN_DEPTH = 6;

/** A point of no weight still goes to a near center, where that costs the others nothing to speak of. */
const LEAST_WEIGHT = 1e-7;

function relativeWeights(weights: Float64Array): Float64Array {
  const mean = weights.reduce((sum, weight) => sum + weight / weights.length, 0);
  const relative = allocate(Float64Array, weights.length);
  for (let i = 0; i < weights.length; i++) relative[i] = mean > 0 ? Math.max(LEAST_WEIGHT, weights[i] / mean) : 1;
  return relative;
}

/** Minimises the total distance, times `weights` if any, to the centers: the default polish, with no limit on the radius. */
export function* solveForMean(problem: Problem, budget: Budget, weights?: Float64Array): Steps<Solution> {
  const start = yield* firstClustering(problem, budget);
  if (!isComplete(problem, start)) return start;
  const { centerOf } = start;
  const random = new Random(problem.seed);
  const { count, effort } = planRounds(problem.space, budget, ALLOWANCE);
  const plan = {
    limit: Infinity,
    penalty: 0,
    effort,
    chainDepth: CHAIN_DEPTH,
    weights: weights && relativeWeights(weights),
  };
  for (let round = 0; round < count; round++) yield* polish(problem, centerOf, plan, random);
  return { centerOf, bound: yield* findBound(problem, centerOf, new Quorums(problem)) };
}
