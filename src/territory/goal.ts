// "fewest" and "most": the number of clusters is settled first, and the objective then gets a problem with that number.
import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { type Count, exactly } from "../rule/count.js";
import { fewestClusters } from "../rule/totals.js";
import { chooseEffort } from "../solver/effort.js";
import { polish } from "../solver/polish/polish.js";
import { type Bound, isComplete, NO_BOUND, type Problem, type Solution, sitesOf } from "../solver/problem.js";
import { seed } from "../solver/seed/seed.js";
import { solve } from "../solver/solve.js";
import { bestCount } from "./aims.js";
import { coverGreedily, packGreedily } from "./greedy.js";
import { boundOf, Ladder } from "./ladder.js";
import { type Budget, mostOf, suitsProgram, workFor } from "./scope.js";
import { complete } from "./solve.js";

type Goal = NonNullable<Count["goal"]>;

/** Solves a problem with any objective, whose `search` need not know of goals. */
export function* withGoal(
  problem: Problem,
  budget: Budget,
  search: (problem: Problem) => Steps<Solution>,
): Steps<Solution> {
  const goal = problem.count?.goal;
  if (!goal) return yield* search(problem);
  const settled = yield* settleCount(problem, goal, budget);
  if (!isComplete(problem, settled)) return settled;
  const { centerOf, countBound } = settled;
  const clusters = sitesOf(problem.space, centerOf).length;
  if (clusters === 0) return { ...settled, servesMost: countBound?.clusters === 0 };
  const fixed = { ...problem, count: exactly(clusters), start: centerOf };
  const solution = yield* search(fixed);
  return { ...(isComplete(fixed, solution) ? solution : settled), countBound };
}

function* settleCount(problem: Problem, goal: Goal, budget: Budget): Steps<Solution> {
  const { space, rule, outliers, openSites, maxRadius } = problem;
  const sign = goal === "fewest" ? 1 : -1;
  let clusters =
    goal === "most" ? mostOf(problem) : Math.max(fewestClusters(rule, space.size, outliers), openSites.length);
  let proof: Bound | undefined;
  const start = yield* maxRadius === undefined
    ? gallop(problem, clusters, sign, budget)
    : withinReach(problem, clusters, budget);
  if (!isComplete(problem, start)) return start;
  if (goal === "fewest" && maxRadius !== undefined && outliers === 0) {
    const packing = yield* packGreedily(problem, maxRadius);
    if (packing.clusters >= clusters) [clusters, proof] = [packing.clusters + 1, boundOf(problem, maxRadius, packing)];
  }
  const ladder = new Ladder(bestCount(problem, goal), start.centerOf, sign * clusters);
  const work = workFor(problem, budget);
  const posed = { ...problem, count: exactly(Math.max(clusters, sign * ladder.value)) };
  if (!ladder.isClosed && suitsProgram(posed, maxRadius ?? Number.MAX_VALUE, work)) yield* ladder.climb(work);
  if (ladder.proof !== NO_BOUND) proof = ladder.proof;
  return { centerOf: ladder.centerOf, bound: NO_BOUND, countBound: { clusters: Math.abs(ladder.bound), proof } };
}

/** Tries numbers of clusters at growing steps from their bound, and then those in between. */
function* gallop(problem: Problem, bound: number, sign: number, budget: Budget): Steps<Solution> {
  const end = sign > 0 ? mostOf(problem) : Math.max(1, problem.openSites.length);
  let best: Solution | undefined;
  // In steps from the bound: the last that failed, and the first that is known to work or is out of range.
  let [failed, works] = [-1, sign * (end - bound) + 1];
  for (let stride = 1; works - failed > 1; stride *= 2) {
    const step = best ? (failed + works) >> 1 : Math.min(failed + stride, works - 1);
    const posed = { ...problem, count: exactly(bound + sign * step) };
    const seeded = { centerOf: yield* seed(posed), bound: NO_BOUND };
    if (isComplete(posed, seeded)) [best, works] = [seeded, step];
    else failed = step;
  }
  return best ?? (yield* anyClustering(problem, budget));
}

function* anyClustering(problem: Problem, budget: Budget): Steps<Solution> {
  const { least = 0, most = Infinity } = problem.count ?? {};
  const posed = { ...problem, count: most === Infinity ? undefined : { least, most } };
  return yield* complete(posed, yield* solve(posed, chooseEffort("fast", posed, budget.total)), budget);
}

/** A clustering within `maxRadius`, with as many clusters dissolved, or created, as the polish can manage. */
function* withinReach(problem: Problem, bound: number, budget: Budget): Steps<Solution> {
  const { maxRadius = Infinity, count } = problem;
  const isFewest = count?.goal === "fewest";
  const cover = isFewest ? { centerOf: yield* coverGreedily(problem, maxRadius), bound: NO_BOUND } : undefined;
  const first = cover && isComplete(problem, cover) ? cover : yield* anyClustering(problem, budget);
  if (!isComplete(problem, first)) return first;
  const centerOf = sharedCopy(first.centerOf);
  const plan = { limit: maxRadius, penalty: Infinity, effort: 1, chainDepth: 0 };
  yield* polish({ ...problem, count: exactly(bound) }, centerOf, plan, new Random(problem.seed + 9));
  return { centerOf, bound: NO_BOUND };
}
