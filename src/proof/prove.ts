// Subproblems around the points that set the radius either raise the bound or repair the clustering.
import { Quorums } from "../bounds/quorums.js";
import { findBound } from "../bounds/witness.js";
import type { Effort } from "../model/effort.js";
import {
  countLeftOut,
  isComplete,
  type Problem,
  radiusOf,
  reachOf,
  type Solution,
  strongerBound,
} from "../model/problem.js";
import { amongEquals, isCountSettled, isServiceSettled } from "../model/ranking.js";
import { improveRank } from "./local-search.js";
import type { ProofSession } from "./session.js";
import type { Case } from "./task.js";
import { tidy } from "./tidy.js";

/** A search on more points that is not stuck has merely run out of work, and a brief proof would not get far. */
const ALWAYS_ATTEMPTED = 20_000;
/** Nor would it with more left out: every neighbourhood has to take them all in. */
const MOST_LEFT_OUT = 300;

/** With more points, just finding the ball of each free cluster is more than a brief attempt may spend. */
const MOST_FREE = 200_000;

/** Of a time limit, for the program over sites to improve what ranks before the radius. */
const RANK_SHARE = 0.5;

function isWorthTrying(session: ProofSession, { problem, solution }: Case): boolean {
  if (session.isPatient || problem.space.size <= ALWAYS_ATTEMPTED) return true;
  return (solution.stuck ?? []).length > 0 && countLeftOut(solution.centerOf) <= MOST_LEFT_OUT;
}

/** Settles whether a problem has a clustering at all, and all else that ranks before the radius. */
export async function proveCoverage(
  session: ProofSession,
  problem: Problem,
  solution: Solution,
  effort: Effort,
): Promise<Solution> {
  const isSettled = isComplete(problem, solution)
    ? isCountSettled(problem, solution) && isServiceSettled(problem, solution)
    : solution.bound.distance > reachOf(problem);
  if (isSettled || !isWorthTrying(session, { problem, solution: { ...solution, stuck: [] } })) return solution;
  const isDue = isComplete(problem, solution) && session.timer(RANK_SHARE);
  const ranked = isDue ? await session.search(improveRank(problem, solution, isDue)) : solution;
  const isDone = isDue && isCountSettled(problem, ranked) && isServiceSettled(problem, ranked);
  const [covered] = isDone ? [ranked] : await session.run("cover", [{ problem, solution: ranked }]);
  if (covered === solution || !isComplete(problem, covered)) return covered;
  await session.runner.run(tidy(problem, covered, effort, solution.centerOf));
  const bound = findBound(amongEquals(problem, covered.centerOf), covered.centerOf, new Quorums(problem));
  return { ...covered, bound: strongerBound(covered.bound, await session.runner.run(bound)) };
}

/** Narrows the gap between the largest radius and the largest bound of complete solutions. */
export async function proveRadius(
  session: ProofSession,
  goal: "sites" | "free",
  all: readonly Case[],
): Promise<Solution[]> {
  if (!all.some((each) => isWorthTrying(session, each))) return all.map(({ solution }) => solution);
  const floor = all.reduce((most, { solution }) => Math.max(most, solution.bound.distance), 0);
  // A free cluster is named after a member, which is farther from the others than its center is.
  const open = all.filter(({ problem, solution }) => radiusOf(problem.space, solution.centerOf) > floor);
  const solutions = new Map(all.map((each) => [each, each.solution]));
  const isTooMany = goal === "free" && !session.isPatient && open.some(({ problem }) => problem.space.size > MOST_FREE);
  if (!isTooMany && open.some((each) => isWorthTrying(session, each))) {
    const cases = open.map(({ problem, solution }) => ({ problem: amongEquals(problem, solution.centerOf), solution }));
    (await session.run(goal, cases, floor)).forEach(({ centerOf, bound }, i) => {
      solutions.set(open[i], { ...open[i].solution, centerOf, bound });
    });
  }
  return [...solutions.values()];
}
