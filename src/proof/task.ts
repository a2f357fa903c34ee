// What the prover does, on whichever thread it runs.

import type { Problem, Solution } from "../model/problem.js";
import { runSync, type Steps } from "../parallel/steps.js";
import { shrinkBalls } from "../search/free/free-centers.js";
import type { VectorSpace } from "../space/vector-space.js";
import { siteCenters } from "./centers.js";
import { cover } from "./coverage.js";
import { diskCenters } from "./disks.js";
import { type Judge, TOP_LEVEL } from "./judge.js";
import { localSearchFor } from "./local-search.js";
import { Prover } from "./prover.js";
import { hasLocalSearch } from "./tidy.js";

/** The local search's work at the first level, in distances. */
const SEARCH_WORK_PER_POINT = 5e4;
const MOST_SEARCH_WORK = 2e7;
const FIRST_SEARCH_LEVEL = 3;

/** One group's problem, or the only one, with its best solution so far. */
export interface Case<P = Problem> {
  readonly problem: P;
  readonly solution: Solution;
}

export interface Task<P = Problem> {
  /** To serve more points of the only case, or to narrow the gap with centers at sites or anywhere. */
  readonly goal: "cover" | "sites" | "free";
  readonly cases: readonly Case<P>[];
  /** A bound, as a distance, from the groups that are not among the cases. */
  readonly floor: number;
  readonly topLevel: number;
  /** The gap may never close, so a bound that only narrows it is worth some effort. */
  readonly ascends: boolean;
  /** No local search runs beside the task, so it runs its own before each level. */
  readonly searches: boolean;
}

/** A better solution or bound for the case at an index. */
export interface News {
  readonly index: number;
  readonly solution: Solution;
}

export interface Exchange {
  /** The clustering may change after the call, so it must be copied to be kept. */
  tell(news: News): void;
  ask(index: number): Solution | undefined;
}

/** Returns whether the goal is reached, with a proof. */
export async function runTask(task: Task, judge: Judge, exchange: Exchange): Promise<boolean> {
  const { goal, cases, topLevel } = task;
  const peer = (index: number) => ({
    tell: (solution: Solution) => exchange.tell({ index, solution }),
    ask: () => exchange.ask(index),
  });
  if (goal === "cover") return cover(cases[0].problem, cases[0].solution, judge, topLevel, peer(0).tell);
  const provers = cases.map(({ problem, solution }, index) => {
    const centers = goal === "free" ? diskCenters(problem as Problem<VectorSpace>) : siteCenters(problem);
    return new Prover(problem, centers, judge, peer(index), solution);
  });
  for (let level = 0; ; ) {
    // Only the widest group sets the radius, and only the largest bound counts.
    const [widest, next] = provers.sort((a, b) => b.radius - a.radius);
    widest.floor = provers.reduce((floor, { bound }) => Math.max(floor, bound.distance), task.floor);
    if (widest.isOptimal) return true;
    if (level > topLevel || judge.workLeft <= 0) return false;
    const { radius } = widest;
    if (task.searches && hasLocalSearch(cases[0].problem))
      widest.search((problem, solution) => runSync(search(task, problem, solution, level, widest.floor)));
    if (task.ascends && level <= TOP_LEVEL) await widest.ascend(level);
    if (level === 0 && judge.workLeft === Infinity) await widest.rebuild();
    await widest.descend(level, next?.radius ?? 0);
    if (!widest.isOptimal && !(next && widest.radius < radius && widest.radius <= next.radius)) level++;
  }
}

/** With weights or a maximum, the local search finds better clusterings far sooner than an integer program does. */
function* search({ goal }: Task, problem: Problem, solution: Solution, level: number, floor: number): Steps<Solution> {
  const work = Math.min(MOST_SEARCH_WORK, SEARCH_WORK_PER_POINT * problem.space.size) * 2 ** level;
  const topLevel = FIRST_SEARCH_LEVEL + level;
  if (goal === "free")
    return yield* shrinkBalls(problem as Problem<VectorSpace>, solution, { tighten: work, topLevel }, floor);
  const searcher = localSearchFor(problem, solution);
  yield* searcher.tighten(work, topLevel, floor);
  return searcher.solution;
}
