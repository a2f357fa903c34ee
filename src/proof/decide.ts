import { now } from "../clock.js";
import { Backtracker } from "./backtrack.js";
import { Conflicts } from "./conflicts.js";
import { exhaust } from "./exhaust.js";
import { Model } from "./model.js";
import type { Limits, Outcome, Program } from "./program.js";
import { type Effort, infeasible, type Subproblem, UNKNOWN, type Verdict, validate } from "./subproblem.js";

export type Solve = (program: Program, limits: Limits) => Promise<Outcome>;

/** Filling balls that are already chosen is a shortcut, and worth only a short search. */
const FILLING_NODES = 200;

/** Solving a program again, with more rows, counts as this many nodes. */
const NODES_PER_ROUND = 4;

/** Answers a subproblem by a search of our own if that is enough, and otherwise as an integer program. */
export async function decide(subproblem: Subproblem, effort: Effort, solveProgram?: Solve): Promise<Verdict> {
  const deadline = now() + 1000 * effort.seconds;
  const conflicts = new Conflicts(subproblem);
  const finding = new Backtracker(subproblem, conflicts).run(effort.steps);
  let verdict = finding.status === "covered" ? validate(subproblem, finding.open, finding.ballOf) : finding;
  if (verdict.status === "unknown") verdict = exhaust(subproblem, effort.steps);
  if (verdict.status !== "unknown" || !solveProgram || effort.nodes === 0) return verdict;
  const solve: Solve = async (program, limits) => {
    const seconds = (deadline - now()) / 1000;
    return seconds > 0 ? solveProgram(program, { ...limits, seconds }) : UNKNOWN;
  };
  const limits = { nodes: effort.nodes, seconds: effort.seconds };
  const filled = finding.status === "covered" ? await fill(subproblem, finding.open, solve, limits) : UNKNOWN;
  if (filled.status === "feasible") return filled;
  // Points shared out in fractions make a much easier program. Under a plain count it is a flow, and just as good.
  const model = new Model(subproblem, conflicts, false);
  const outcome = await solve(model.program, limits);
  if (outcome.status !== "feasible") return outcome.status === "infeasible" ? infeasible(subproblem) : UNKNOWN;
  const rounded = await fill(subproblem, model.read(outcome.values).open, solve, limits);
  return rounded.status === "feasible" ? rounded : solveWhole(subproblem, conflicts, solve, limits);
}

async function solveWhole(
  subproblem: Subproblem,
  conflicts: Conflicts,
  solve: Solve,
  limits: Limits,
): Promise<Verdict> {
  const model = new Model(subproblem, conflicts, true);
  for (let spent = 0; spent < limits.nodes; spent += NODES_PER_ROUND) {
    const outcome = await solve(model.program, limits);
    if (outcome.status !== "feasible") return outcome.status === "infeasible" ? infeasible(subproblem) : UNKNOWN;
    const { open, ballOf } = model.read(outcome.values);
    const verdict = validate(subproblem, open, ballOf);
    if (verdict.status === "feasible" || !model.forbidInvalid(outcome.values)) return verdict;
  }
  return UNKNOWN;
}

/** Looks for an answer that opens just these balls. Finding none proves nothing. */
async function fill(subproblem: Subproblem, open: readonly number[], solve: Solve, limits: Limits): Promise<Verdict> {
  const chosen = { ...subproblem, balls: open.map((ball) => ({ ...subproblem.balls[ball], mustOpen: true })) };
  const brief = { ...limits, nodes: Math.min(limits.nodes, FILLING_NODES), way: "once" } as const;
  const verdict = await solveWhole(chosen, new Conflicts(chosen), solve, brief);
  if (verdict.status !== "feasible") return UNKNOWN;
  return { status: "feasible", ballOf: verdict.ballOf.map((ball) => (ball < 0 ? -1 : open[ball])) };
}
