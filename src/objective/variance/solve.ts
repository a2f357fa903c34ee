import { boundFreeRadius } from "../../methods/free/bound.js";
import { inParallel, type Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { Ledger } from "../../rule/ledger.js";
import { listClusters } from "../../solver/cluster-lists.js";
import { formPatches } from "../../solver/polish/patches.js";
import { isComplete, type Problem, type Solution } from "../../solver/problem.js";
import type { VectorSpace } from "../../space/vector-space.js";
import { type Allowance, type Budget, firstClustering, planRounds } from "../rounds.js";
import { solveOnLine } from "./line.js";
import { varianceTask } from "./search.js";

const ALLOWANCE: Allowance = { auto: { each: 200, all: 2e8 }, fast: { each: 60, all: 6e6 } };
/** The tolerance falls from this to 0, where it stays for the last rounds. */
const FIRST_TOLERANCE = 0.15;
const STRICT_ROUNDS = 2;
/** With less work for each point in a round, the search would not win back what it tolerates. */
const EFFORT_TO_TOLERATE = 700;

/**
 * Minimises the sum of squared distances to centroids. In the solution each cluster is named by one of its members, but
 * its center is its centroid, and the bound holds for centers that lie anywhere.
 */
export function* solveForVariance(problem: Problem<VectorSpace>, budget: Budget): Steps<Solution> {
  const onLine = yield* solveOnLine(problem);
  if (onLine) return { centerOf: onLine, bound: boundFreeRadius(problem, onLine), isBest: true };
  const start = yield* firstClustering(problem, budget);
  if (!isComplete(problem, start)) return start;
  const { space, rule } = problem;
  const { centerOf } = start;
  const isBest = allowsOneClusterOnly(problem);
  const random = new Random(problem.seed);
  const { count, effort } = planRounds(space, budget, ALLOWANCE);
  const tolerant = effort > EFFORT_TO_TOLERATE ? count - STRICT_ROUNDS : 0;
  for (let round = 0; round < count && !isBest; round++) {
    const tolerance = round < tolerant ? FIRST_TOLERANCE * (1 - round / tolerant) : 0;
    const lists = listClusters(centerOf, space.size);
    const shared = { effort, tolerance, coords: space.coords, dims: space.dims, rule, lists, centerOf };
    yield* inParallel("variance", varianceTask, shared, formPatches(space, lists, random));
  }
  return { centerOf, bound: boundFreeRadius(problem, centerOf), isBest };
}

function allowsOneClusterOnly({ space, rule }: Problem): boolean {
  const ledger = new Ledger(rule, 1);
  for (let point = 0; point < space.size && ledger.quorums(0) < 2; point++) ledger.add(0, point);
  return ledger.quorums(0) < 2 - 1e-9;
}
