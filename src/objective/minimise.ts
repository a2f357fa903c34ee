// The search that the mean and the variance share. Each is a sum over the points, of a cost at their center.
import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { type ClusterLists, listClusters } from "../solver/cluster-lists.js";
import type { Budget } from "../solver/effort.js";
import { formPatches, type Patch, wholePatch } from "../solver/polish/patches.js";
import { isComplete, LEFT_OUT, NO_BOUND, type Problem, type Solution } from "../solver/problem.js";
import { seed } from "../solver/seed/seed.js";
import { isTerritorial } from "../territory/draw.js";
import { solveForRadius } from "../territory/solve.js";
import { leaveOutCostliest } from "./outliers.js";
import type { Centers } from "./placement/centers.js";
import { placeFewCenters, suitsPlacing } from "./placement/place.js";
import { type Allowance, EFFORT_TO_TOLERATE, planRounds } from "./rounds.js";

export interface Objective {
  readonly allowance: Allowance;
  /** What each point's cost is multiplied by; 1 on average. */
  readonly weights?: Float64Array;
  centersOf(lists: ClusterLists): Centers;
  /** One round of local search. */
  search(round: Round, patches: Patch[]): Steps<void>;
}

export interface Round {
  readonly lists: ClusterLists;
  /** Changed in place. */
  readonly centerOf: Int32Array;
  /** The work to spend for each point. */
  readonly effort: number;
  /** A trial may raise the cost by up to this share of one cluster's, which lets the search out of a local optimum. */
  readonly tolerance: number;
}

/** The tolerance falls from this to 0, where it stays for the last rounds. */
const FIRST_TOLERANCE = 0.15;
const STRICT_ROUNDS = 2;
/** Once few centers are placed, the local search gets this share of its work; and none if clusters are `HUGE`. */
const SHARE_AFTER_PLACING = 0.25;
const HUGE = 2000;

/** The solution may be incomplete (see `isComplete`). It has a bound only if finding a start gave one. */
export function* minimise(problem: Problem, budget: Budget, objective: Objective): Steps<Solution> {
  const start = yield* firstClustering(problem, budget);
  if (!isComplete(problem, start)) return start;
  const { space, count, rule } = problem;
  const lists = listClusters(start.centerOf, space.siteCount);
  const clusters = lists.sites.length;
  const placed = suitsPlacing(problem, clusters)
    ? yield* place(problem, start.centerOf, lists, budget, objective)
    : null;
  const isPlaced = placed && totalCost(problem, placed, objective) <= totalCost(problem, start.centerOf, objective);
  const centerOf = isPlaced ? placed : start.centerOf;
  // Without a count the local search has their number to choose, and placing gives little thought to quotas.
  const isNearlyDone = isPlaced && count && rule.tallies.every((tally) => tally === "size" || tally === "points");
  if (!isNearlyDone || space.size < HUGE * clusters) {
    yield* searchLocally(problem, centerOf, budget, objective, isNearlyDone ? SHARE_AFTER_PLACING : 1);
  }
  leaveOutCostliest(problem, centerOf, objective);
  return { ...start, centerOf };
}

/** The seed, or the result for the radius where it takes a search to meet the constraints or to choose whom to serve. */
function* firstClustering(problem: Problem, budget: Budget): Steps<Solution> {
  // Placing few centers chooses outliers by itself. Among many small clusters, a search for the radius finds likely ones.
  const seeksOutliers = problem.maxRadius === undefined && problem.outliers > 0 && !isTerritorial(problem);
  if (problem.maxRadius === undefined && !seeksOutliers) {
    const seeded = { centerOf: yield* seed(problem), bound: NO_BOUND };
    if (isComplete(problem, seeded)) return seeded;
  }
  const solution = yield* solveForRadius(problem, budget, seeksOutliers ? 0 : Number.MAX_VALUE);
  return { ...solution, centerOf: sharedCopy(solution.centerOf) };
}

function* place(
  problem: Problem,
  start: Int32Array,
  lists: ClusterLists,
  budget: Budget,
  objective: Objective,
): Steps<Int32Array | null> {
  const centers = objective.centersOf(lists);
  const labels = yield* placeFewCenters(problem, start, centers, budget, objective.weights);
  if (!labels) return null;
  const { offsets, members } = listClusters(labels, centers.sites.length);
  const sites = centers.sites.map((_, center) =>
    centers.siteFor(center, members.subarray(offsets[center], offsets[center + 1])),
  );
  for (let point = 0; point < labels.length; point++)
    if (labels[point] !== LEFT_OUT) labels[point] = sites[labels[point]];
  return labels;
}

function* searchLocally(
  problem: Problem,
  centerOf: Int32Array,
  budget: Budget,
  objective: Objective,
  share: number,
): Steps<void> {
  const { space } = problem;
  const random = new Random(problem.seed);
  const { count, effort } = planRounds(space, budget, objective.allowance, share);
  const tolerant = effort > EFFORT_TO_TOLERATE ? Math.max(0, count - STRICT_ROUNDS) : 0;
  let best = { centerOf, cost: Infinity };
  for (let round = 0; round < count; round++) {
    leaveOutCostliest(problem, centerOf, objective);
    if (tolerant > 0) {
      const cost = totalCost(problem, centerOf, objective);
      if (cost < best.cost) best = { centerOf: centerOf.slice(), cost };
      // Tolerance can end above where it began, so the last round starts from the best there was.
      if (round === count - 1) centerOf.set(best.centerOf);
    }
    const tolerance = round < tolerant ? FIRST_TOLERANCE * (1 - round / tolerant) : 0;
    const lists = listClusters(centerOf, space.siteCount);
    // A patch keeps its number of clusters, so only a search of the whole can move one to where it is needed.
    const patches =
      problem.count && round % 2 === 0
        ? [wholePatch(lists, random, problem.count)]
        : formPatches(problem, lists, random);
    yield* objective.search({ lists, centerOf, effort, tolerance }, patches);
  }
}

/** Divided by the number of points, which keeps it finite. */
function totalCost({ space }: Problem, centerOf: Int32Array, { centersOf, weights }: Objective): number {
  const lists = listClusters(centerOf, space.siteCount);
  const { offsets, members } = lists;
  const centers = centersOf(lists);
  let total = 0;
  for (let center = 0; center < lists.sites.length; center++) {
    for (let i = offsets[center]; i < offsets[center + 1]; i++) {
      total += (centers.costOf(members[i], center) / space.size) * (weights ? weights[members[i]] : 1);
    }
  }
  return total;
}
