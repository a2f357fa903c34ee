// From a seed that leaves too many points out, or has the wrong sites, to a complete clustering.
import type { Quorums } from "../../bounds/quorums.js";
import { isComplete, type Problem, reachOf, type Solution, typicalClusterSize } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import type { PackingTry } from "./repair.js";
import { Tightener } from "./tightener.js";

/** Failing to find any clustering is worse than being slow, so every method tries this hard. */
const REPAIRS = { base: 1e8, perPoint: 4000, topLevel: 4 };
/** A tiny input has few packings to try. */
const PACKING = { base: 6e8, perPoint: 4000, mostPerPair: 1e4 };

interface Try extends Omit<PackingTry, "limit" | "work"> {
  readonly share: number;
  readonly reach: number;
}

/**
 * Tries at packing, each with its share of the work. Within a multiple of the bound there are few choices, and those are
 * the likely ones. An impatient search is better at finding sites, and a patient one at meeting narrow limits.
 */
const FIRST_TRIES: Try[] = [
  { share: 0.02, reach: Infinity, patience: 60, isRoomy: true },
  { share: 0.01, reach: 1.25, patience: 60 },
  { share: 0.02, reach: 2, patience: 60 },
];
const LAST_TRIES: Try[] = [
  { share: 0.15, reach: Infinity, patience: 40 },
  { share: 0.3, reach: Infinity, patience: 150, isRoomy: true },
  { share: 0.5, reach: Infinity, patience: 600 },
];
/** Where distances are missing, annealing is far likelier to succeed than more of these. */
const LAST_TRY_WITHOUT_METRIC: Try = { share: 0.1, reach: Infinity, patience: 600 };

/** Annealing gets less for a few clusters, which other searches do better, and for a tiny input. */
const ANNEALING = { base: 1.2e9, perPoint: 2000, forFew: 1e8, perCluster: 6e6, mostPerPair: 2e4 };

/** Works on `solution.centerOf` in place, and serves no point beyond `maxRadius`. It may fail (see `isComplete`). */
export function* completeSeed(problem: Problem, solution: Solution, quorums: Quorums): Steps<void> {
  const { space, rule } = problem;
  const limit = reachOf(problem);
  const tightener = new Tightener(problem, solution, quorums);
  const work = Math.min(PACKING.base + PACKING.perPoint * space.size, PACKING.mostPerPair * space.size ** 2);
  function* pack(tries: Try[]): Steps<boolean> {
    for (const { share, reach, ...manner } of tries) {
      const within = Math.min(limit, reach * solution.bound.distance || limit);
      if (yield* tightener.pack({ ...manner, limit: within, work: share * work })) return true;
    }
    return false;
  }
  if (rule.capped && rule.amounts && (yield* pack(FIRST_TRIES))) return;
  const repairs = REPAIRS.base + REPAIRS.perPoint * space.size;
  const share = rule.capped && rule.amounts ? 1 / 4 : 1;
  yield* tightener.serveLeftOut({ limit, enough: problem.outliers, work: share * repairs, topLevel: REPAIRS.topLevel });
  if (!rule.amounts || isComplete(problem, solution)) return;
  if (yield* pack(space.isMetric ? LAST_TRIES : [LAST_TRY_WITHOUT_METRIC])) return;
  yield* tightener.anneal(limit, annealingWork(problem));
}

function annealingWork(problem: Problem): number {
  const { size } = problem.space;
  const { base, perPoint, forFew, perCluster, mostPerPair } = ANNEALING;
  const clusters = size / typicalClusterSize(problem);
  return Math.min(base + perPoint * size, forFew + perCluster * clusters, mostPerPair * size ** 2);
}
