// "fewest" and "most": the number of clusters is settled first, and the objective then gets a problem with that number.
import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { type Count, exactly } from "../rule/count.js";
import { fewestClusters } from "../rule/totals.js";
import { type Budget, chooseEffort } from "../solver/effort.js";
import { polish } from "../solver/polish/polish.js";
import { type Bound, isComplete, NO_BOUND, type Problem, radiusOf, type Solution, sitesOf } from "../solver/problem.js";
import { seed } from "../solver/seed/seed.js";
import { solve } from "../solver/solve.js";
import { Tightener } from "../solver/tighten/tightener.js";
import { bestCount } from "./aims.js";
import { coverGreedily, packGreedily } from "./greedy.js";
import { boundOf, Ladder } from "./ladder.js";
import { mostOf, suitsCounting, workFor } from "./scope.js";
import { complete, solveForRadius } from "./solve.js";

/** A greedy cover has about a third too many clusters. */
const FIRST_FEWER = 0.8;
const LATER_FEWER = 0.93;
const FEWER_TRIED = 3;

type Goal = NonNullable<Count["goal"]>;

const PACKING_SHARE = 0.4;
const PACKING_PATIENCE = 200;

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
  const work = workFor(problem, budget);
  if (rule.amounts) yield* packCloser(problem, start.centerOf, clusters, PACKING_SHARE * work);
  const ladder = new Ladder(bestCount(problem, goal), start.centerOf, sign * clusters);
  const posed = { ...problem, count: exactly(Math.max(clusters, sign * ladder.value)) };
  if (!ladder.isClosed && suitsCounting(posed, work)) yield* ladder.climb(work);
  else if (goal === "fewest" && maxRadius !== undefined && budget.method === "auto") {
    yield* tryFewer(problem, maxRadius, ladder, budget);
  }
  if (ladder.proof !== NO_BOUND) proof = ladder.proof;
  return { centerOf: ladder.centerOf, bound: NO_BOUND, countBound: { clusters: Math.abs(ladder.bound), proof } };
}

/** With weights the number of clusters is a matter of packing. Bisects it, trying the bound first. Works in place. */
function* packCloser(problem: Problem, centerOf: Int32Array, bound: number, work: number): Steps<void> {
  const { space, maxRadius: limit = Number.MAX_VALUE, outliers } = problem;
  // Then what is served ranks first, and packing would give it up.
  if (problem.maxRadius !== undefined && outliers > 0) return;
  const gap = sitesOf(space, centerOf).length - bound;
  const packing = { limit, work: work / Math.log2(2 * Math.abs(gap)), patience: PACKING_PATIENCE };
  for (let [failed, works, step] = [-1, Math.abs(gap), 0]; works - failed > 1; step = (failed + works) >> 1) {
    const posed = { ...problem, count: exactly(bound + Math.sign(gap) * step) };
    if (yield* new Tightener(posed, { centerOf, bound: NO_BOUND }).pack(packing)) works = step;
    else failed = step;
  }
}

/** Solves for the radius with a few smaller numbers of clusters, each guessed from the radius of the last. */
function* tryFewer(problem: Problem, maxRadius: number, ladder: Ladder, budget: Budget): Steps<void> {
  let clusters = Math.ceil(FIRST_FEWER * ladder.value);
  for (let step = 0; step < FEWER_TRIED && !ladder.isClosed; step++) {
    clusters = Math.max(ladder.bound, clusters);
    if (clusters >= ladder.value) return;
    const posed = { ...problem, maxRadius: undefined, spareWeight: undefined, count: exactly(clusters) };
    const { centerOf } = yield* solveForRadius(posed, budget, maxRadius);
    ladder.offer(centerOf);
    // In the plane, the clusters that it takes rise with the square of the radius.
    const shortfall = (radiusOf(problem.space, centerOf) / maxRadius) ** 2;
    clusters = Math.ceil(clusters * (ladder.value === clusters ? LATER_FEWER : Math.max(1.02, shortfall)));
  }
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
