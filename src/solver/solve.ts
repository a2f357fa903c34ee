import { shakesFor } from "#shake";
import { withStock } from "../parallel/blocks.js";
import { recycle, sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { findBound } from "./bound.js";
import { listClusters } from "./cluster-lists.js";
import { completeSeed } from "./complete.js";
import type { Effort } from "./effort.js";
import { guarantee } from "./guarantee.js";
import { dropHopeless } from "./hopeless.js";
import { polish } from "./polish/polish.js";
import { descentsFor, type Polisher } from "./polish/polisher.js";
import {
  type Bound,
  isComplete,
  LEFT_OUT,
  NO_BOUND,
  type Problem,
  radiusOf,
  type Solution,
  servingAsMuch,
} from "./problem.js";
import { Quorums } from "./quorums.js";
import { seed } from "./seed/seed.js";
import { keepSpecimens } from "./specimens.js";
import { Tightener } from "./tighten/tightener.js";

/** Before tightening, a unit of distance beyond the bound costs this many more, which leaves less to repair. */
const PENALTY_BEYOND_BOUND = 4;

/** A gap gets more helpings of tightening for as long as each closes this share of it; with outliers, only a wide one. */
const WIDE_GAP = 1.02;
const WORTHWHILE_SHARE = 0.08;
const GAP_FOR_BISECTING = 1.05;

/** The clusters of the guarantee are coarse, and it takes this much polish for each point to cut them up. */
const SPLITTING_EFFORT = 300;

/** With `maxRadius`, the search ends early once it could hardly serve this share of the points more. */
const LEAST_SHARE_GAINED = 1e-3;
/** With `maxRadius`, a large input ends so near that radius that there is little left to tighten. */
const WORK_AFTER_SERVING = 2e6;
/** A round first spends about this on each left-out point, so with very many it would get no further. */
const WORK_PER_LEFT_OUT = 64;

/** The most arrays of one integer a point that the stages hold at once: the clustering, and the three of a `Layout`. */
const WORKING_ARRAYS = 4;

/** A smaller input is done before most of the code is compiled. */
const SIZE_FOR_SPECIMENS = 2000;

/**
 * The default solver. The solution may fall short of the constraints (see `isComplete`), if they are impossible or
 * the search fails. No radius below `floor` is worth having, because another group already needs that much.
 * `known` is the bound of an earlier run, which saves finding it again.
 */
export function solve(problem: Problem, effort: Effort, floor = 0, known?: Bound): Steps<Solution> {
  if (problem.space.size >= SIZE_FOR_SPECIMENS) keepSpecimens();
  return withStock("seed", problem.space.size, WORKING_ARRAYS, runStages(problem, effort, floor, known));
}

function* runStages(problem: Problem, effort: Effort, floor: number, known?: Bound): Steps<Solution> {
  const quorums = new Quorums(problem);
  const centerOf = yield* seed(problem);
  if (problem.maxRadius !== undefined) return yield* serveMost(problem, problem.maxRadius, centerOf, effort, quorums);

  const lists = listClusters(centerOf, problem.space.siteCount);
  const solution = { centerOf, bound: known ?? (yield* findBound(problem, centerOf, quorums, lists)) };
  if (solution.bound.distance === Infinity) return solution;
  const isSeedComplete = isComplete(problem, solution);
  if (!isSeedComplete) {
    yield* completeSeed(problem, solution, quorums, Number.MAX_VALUE);
    if (!isComplete(problem, solution)) return solution;
  }
  const tariff = { limit: Math.max(floor, solution.bound.distance), penalty: PENALTY_BEYOND_BOUND };
  yield* polisherFor(problem, effort).first(centerOf, tariff, isSeedComplete ? lists : undefined);
  recycle(lists.members);
  return yield* tightenAndPolish(problem, solution, effort, quorums, floor);
}

function polisherFor(problem: Problem, effort: Effort): Polisher {
  return shakesFor(problem, effort) ?? descentsFor(problem, effort);
}

function* tightenAndPolish(
  problem: Problem,
  start: Solution,
  effort: Effort,
  quorums: Quorums,
  floor: number,
): Steps<Solution> {
  const { centerOf } = start;
  const tightener = new Tightener(problem, start, quorums);
  yield* tightenWhileWorthwhile(problem, tightener, effort, floor);
  if (tightener.radius > floor) {
    const assured = yield* guarantee(problem, tightener.solution, tightener.radius, quorums);
    tightener.raiseBound(assured.bound);
    if (assured.centerOf !== centerOf) {
      centerOf.set(assured.centerOf);
      yield* polishWithin(problem, centerOf, {
        ...effort,
        finalPolish: Math.max(SPLITTING_EFFORT, ...effort.polishRounds),
      });
      tightener.adopt(centerOf);
      yield* tightener.tighten(effort.tighten, effort.topLevel, floor);
    }
  }
  if (problem.outliers > 0) yield* tightener.serveLeftOut(tightener.radius, 0, effort.tighten / 4, 1);
  const { solution, radius } = tightener;
  // With `maxRadius`, serving has already rewritten clusters everywhere.
  const changed = problem.maxRadius === undefined ? tightener.changed : undefined;
  tightener.release();
  yield* polisherFor(problem, effort).last(centerOf, { limit: Math.max(floor, radius), penalty: Infinity }, changed);
  return solution;
}

function* tightenWhileWorthwhile(problem: Problem, tightener: Tightener, effort: Effort, floor: number): Steps<void> {
  const goal = Math.max(floor, tightener.solution.bound.distance);
  for (let helping = 0; helping <= effort.moreHelpings; helping++) {
    const before = tightener.radius;
    yield* tightener.tighten(effort.tighten, effort.topLevel, floor);
    if (effort.halvings > 0 && problem.outliers > 0 && tightener.radius > GAP_FOR_BISECTING * goal) {
      yield* tightener.tightenServed(2 * effort.tighten, effort.topLevel, floor);
      if (helping === 0) yield* tightener.bisect(effort.halvings, effort.tighten / 2, floor);
    }
    const { radius } = tightener;
    if (radius <= (problem.outliers > 0 ? WIDE_GAP : 1) * goal) return;
    if (before - radius < WORTHWHILE_SHARE * (before - goal)) return;
  }
}

/** Lowers the mean distance of a valid clustering, in place, without raising its radius. */
export function* polishWithin(problem: Problem, centerOf: Int32Array, effort: Effort): Steps<void> {
  const shared = sharedCopy(centerOf);
  const plan = { limit: radiusOf(problem.space, centerOf), penalty: Infinity, effort: effort.finalPolish };
  yield* polish(problem, shared, { ...plan, chainDepth: effort.chainDepth }, new Random(problem.seed + 3));
  centerOf.set(shared);
}

/** Serves as many points as it can within `limit`. What is left is the usual problem with that many outliers. */
function* serveMost(
  problem: Problem,
  limit: number,
  centerOf: Int32Array,
  effort: Effort,
  quorums: Quorums,
): Steps<Solution> {
  const kept = yield* dropHopeless(problem, centerOf, limit, quorums);
  const polishRounds = effort.polishRounds.map((work) => kept * work);
  yield* polisherFor(problem, { ...effort, polishRounds }).first(centerOf, { limit, penalty: PENALTY_BEYOND_BOUND });
  // The limit stands in for the bound, so that only points beyond it are watched.
  const tightener = new Tightener(problem, { centerOf, bound: { ...NO_BOUND, distance: limit } }, quorums);
  yield* tightener.serveLeftOut(Number.MAX_VALUE, Infinity, effort.tighten, effort.topLevel);
  yield* tightener.cutTo(limit, effort.tighten, effort.topLevel);
  const leastGain = problem.spareWeight === undefined ? LEAST_SHARE_GAINED * problem.space.size : 0;
  yield* tightener.serveLeftOut(limit, 0, effort.tighten, effort.topLevel, leastGain);
  tightener.release();
  const asked = { centerOf, bound: NO_BOUND };
  if (!isComplete(problem, asked)) {
    const bounded = { centerOf, bound: yield* findBound(problem, centerOf, quorums) };
    if (bounded.bound.distance <= limit) yield* completeSeed(problem, bounded, quorums, limit);
    if (!isComplete(problem, bounded)) return bounded;
  }

  const rest = servingAsMuch(problem, centerOf);
  const start = { centerOf, bound: yield* findBound(rest, centerOf, quorums) };
  const tighten =
    WORK_PER_LEFT_OUT * rest.outliers > WORK_AFTER_SERVING ? 0 : Math.min(effort.tighten, WORK_AFTER_SERVING);
  const brief = { ...effort, tighten, moreHelpings: 0, halvings: 0 };
  // Repairs count the points that they leave out, and so might trade a heavy one for a light one.
  const solution = problem.spareWeight === undefined ? yield* tightenAndPolish(rest, start, brief, quorums, 0) : start;
  const servesMost = centerOf.every((site, point) => site !== LEFT_OUT || !quorums.canServe(point, limit));
  return { ...solution, servesMost };
}
