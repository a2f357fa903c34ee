import { now } from "../clock.js";
import { Backtracker } from "./backtrack.js";
import { Conflicts } from "./conflicts.js";
import { Model } from "./model.js";
import type { Limits, Outcome, Program, Way } from "./program.js";
import { complete, type Effort, type Subproblem, UNKNOWN, type Verdict } from "./subproblem.js";

export type Solve = (program: Program, limits: Limits) => Promise<Outcome>;

/** Filling balls that are already chosen is a shortcut, and worth only a short search. */
const FILLING_NODES = 200;

/** Answers a subproblem by backtracking if that is enough, and otherwise as an integer program. */
export async function decide(subproblem: Subproblem, effort: Effort, solve?: Solve): Promise<Verdict> {
  const deadline = now() + 1000 * effort.seconds;
  const conflicts = new Conflicts(subproblem);
  const finding = new Backtracker(subproblem, conflicts).run(effort.steps);
  if (finding.status === "infeasible") return finding;
  if (finding.status === "covered" && complete(subproblem, finding.open, finding.ballOf)) {
    return { status: "feasible", ballOf: finding.ballOf };
  }
  if (!solve || effort.nodes === 0) return UNKNOWN;
  const within = (nodes: number, way?: Way) => (program: Program) => {
    const seconds = (deadline - now()) / 1000;
    return seconds > 0 ? solve(program, { nodes, seconds, way }) : Promise.resolve(UNKNOWN);
  };
  const shortcut = within(Math.min(effort.nodes, FILLING_NODES), "once");
  const filled = finding.status === "covered" ? await fill(subproblem, finding.open, shortcut) : UNKNOWN;
  if (filled.status === "feasible") return filled;
  // Points shared out in fractions make a much easier program. Under a plain count it is a flow, and just as good.
  const model = new Model(subproblem, conflicts, false);
  const outcome = await within(effort.nodes)(model.program);
  if (outcome.status !== "feasible") return toVerdict(subproblem, outcome);
  const rounded = await fill(subproblem, model.read(outcome.values).open, shortcut);
  return rounded.status === "feasible" ? rounded : solveWhole(subproblem, conflicts, within(effort.nodes));
}

async function solveWhole(
  subproblem: Subproblem,
  conflicts: Conflicts,
  solve: (program: Program) => Promise<Outcome>,
): Promise<Verdict> {
  const model = new Model(subproblem, conflicts, true);
  for (;;) {
    const outcome = await solve(model.program);
    if (outcome.status !== "feasible") return toVerdict(subproblem, outcome);
    const { open, ballOf } = model.read(outcome.values);
    if (complete(subproblem, open, ballOf)) return { status: "feasible", ballOf };
    if (!model.forbidInvalid(outcome.values)) return UNKNOWN;
  }
}

/** Looks for an answer that opens just these balls. Finding none proves nothing. */
async function fill(
  subproblem: Subproblem,
  open: readonly number[],
  solve: (program: Program) => Promise<Outcome>,
): Promise<Verdict> {
  const chosen = { ...subproblem, balls: open.map((ball) => ({ ...subproblem.balls[ball], mustOpen: true })) };
  const verdict = await solveWhole(chosen, new Conflicts(chosen), solve);
  if (verdict.status !== "feasible") return UNKNOWN;
  return { status: "feasible", ballOf: verdict.ballOf.map((ball) => (ball < 0 ? -1 : open[ball])) };
}

function toVerdict({ required }: Subproblem, { status }: Outcome): Verdict {
  return status === "infeasible" ? { status, core: [...required.keys()].filter((point) => required[point]) } : UNKNOWN;
}
