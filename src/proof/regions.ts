// Connected regions have a search of their own, which takes turns with the prover.
import type { Effort } from "../model/effort.js";
import { isComplete, type Problem, type Solution } from "../model/problem.js";
import { withAsMany } from "../model/ranking.js";
import type { Terms } from "../search/regions/multilevel.js";
import { persist, reshape } from "../search/regions/persist.js";
import { proveCoverage, proveRadius } from "./prove.js";
import type { ProofSession } from "./session.js";

/** Before the prover, the search gets this share of a time limit, but gives way when it gains no more. */
const FIRST_SHARE = 0.6;
const FIRST_ROUNDS = { most: Infinity, patience: 24 };
const LAST_ROUNDS = { most: Infinity, patience: Infinity };

/** Settles all that ranks before the radius. */
export async function coverWithRegions(
  session: ProofSession,
  problem: Problem,
  start: Solution,
  effort: Effort,
  terms: Terms,
): Promise<Solution> {
  const isOver = session.timer((FIRST_SHARE * problem.space.size) / terms.total);
  const searched = isOver ? await session.search(persist(problem, start, { ...terms, isOver }, FIRST_ROUNDS)) : start;
  return reshapeIfChanged(session, problem, await proveCoverage(session, problem, searched, effort), searched, terms);
}

/** Narrows the gap of all groups. The search gets whatever time the prover leaves. */
export async function narrowRegions(
  session: ProofSession,
  cases: readonly { problem: Problem; solution: Solution }[],
  total: number,
): Promise<Solution[]> {
  const solutions = await proveRadius(session, "sites", cases);
  const floor = solutions.reduce((most, { bound }) => Math.max(most, bound.distance), 0);
  const terms: Terms = { objective: "radius", method: "auto", total, floor };
  let unseen = total;
  for (const [i, { problem, solution }] of cases.entries()) {
    solutions[i] = await reshapeIfChanged(session, problem, solutions[i], solution, terms);
    const isOver = session.timer(problem.space.size / unseen);
    unseen -= problem.space.size;
    if (!isOver) continue;
    const asMany = withAsMany(problem, solutions[i].centerOf);
    solutions[i] = await session.search(persist(asMany, solutions[i], { ...terms, isOver }, LAST_ROUNDS));
  }
  return solutions;
}

async function reshapeIfChanged(
  session: ProofSession,
  problem: Problem,
  proved: Solution,
  before: Solution,
  terms: Terms,
): Promise<Solution> {
  const isSame = proved.centerOf.every((site, point) => site === before.centerOf[point]);
  return isSame || !isComplete(problem, proved) ? proved : session.runner.run(reshape(problem, proved, terms));
}
