import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { findBound } from "../solver/bound.js";
import { polish } from "../solver/polish/polish.js";
import { isComplete, type Problem, type Solution } from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { type Allowance, type Budget, firstClustering, planRounds } from "./rounds.js";

const ALLOWANCE: Allowance = { auto: { each: 400, all: 2e8 }, fast: { each: 60, all: 6e6 } };
const CHAIN_DEPTH = 6;

/** Minimises the total distance from points to their centers: the default polish, with no limit on the radius. */
export function* solveForMean(problem: Problem, budget: Budget): Steps<Solution> {
  const start = yield* firstClustering(problem, budget);
  if (!isComplete(problem, start)) return start;
  const { centerOf } = start;
  const random = new Random(problem.seed);
  const { count, effort } = planRounds(problem.space, budget, ALLOWANCE);
  const plan = { limit: Infinity, penalty: 0, effort, chainDepth: CHAIN_DEPTH };
  for (let round = 0; round < count; round++) yield* polish(problem, centerOf, plan, random);
  return { centerOf, bound: yield* findBound(problem, centerOf, new Quorums(problem)) };
}
