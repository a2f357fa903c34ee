// A certificate's subproblem as an integer program. It shares the way to HiGHS with the solver, and none of its model.
import { addRow, addVariable, emptyProgram, type Outcome, type Program, sumOf } from "../../../proof/program.js";
import type { ProofThread } from "../../../proof/thread.js";
import type { Claim } from "../../claim.js";
import { CONSTRAINTS } from "../../constraints/index.js";
import { isCapped } from "../../demands.js";
import type { Ball, Cluster, Layout } from "../../layout.js";
import { refutes } from "./replay.js";

const BY_BRANCHING = { way: "branching", nodes: 2000, seconds: Infinity } as const;
const UNREDUCED = { way: "unreduced", nodes: Infinity, seconds: Infinity } as const;

/** Whether the balls can serve the certificate's points; undefined if the thread gives no answer. */
export async function canServe(
  claim: Claim,
  balls: Ball[],
  rivals: number[][],
  thread: ProofThread,
): Promise<boolean | undefined> {
  const layout = layOut(claim, balls);
  const { program, clusters } = layout;
  for (const constraint of CONSTRAINTS) constraint.addRows?.(claim, layout);
  addRivalries(program, clusters, rivals);
  const opens = new Set(clusters.map(({ open }) => open));
  for (;;) {
    const outcome = await settle(program, opens, thread);
    if (outcome.status !== "feasible") return outcome.status === "infeasible" ? false : undefined;
    const rows = program.rowLower.length;
    for (const constraint of CONSTRAINTS)
      constraint.ruleOut?.(claim, layout, (variable) => outcome.values[variable] > 0.5);
    if (program.rowLower.length === rows) return true;
  }
}

/** A disproof counts once it is replayed here. If none is found, HiGHS decides, without the solver's presolve. */
async function settle(program: Program, opens: Set<number>, thread: ProofThread): Promise<Outcome> {
  const exact = await thread.solve(program, BY_BRANCHING);
  if (exact.status === "feasible") return exact;
  if (exact.status === "infeasible" && exact.disproof && refutes(exact.disproof, program)) return exact;
  // If not even shares of points can serve, that is much quicker to show.
  const shared = { ...program, whole: program.whole.map((_, variable) => (opens.has(variable) ? 1 : 0)) };
  const outcome = await thread.solve(shared, UNREDUCED);
  return outcome.status === "infeasible" ? outcome : thread.solve(program, UNREDUCED);
}

/** No point joins two clusters. Each required one is left out, or has an open center near. */
function layOut({ request, certificate }: Claim, balls: Ball[]): Layout {
  const program = emptyProgram();
  // Otherwise an open center can take whatever points are left near it, and a closed one gains nothing by taking any.
  const mayRefuse = isCapped(request.demands[0]) || request.links !== undefined;
  const places = new Map(certificate.points.map((point) => [point, { opens: [] as number[], takes: [] as number[] }]));
  const clusters = balls.map((ball): Cluster => {
    // Any costs that differ help the solver to choose.
    const open = addVariable(program, { lower: ball.mustOpen ? 1 : 0, cost: 2 + Math.sin(program.costs.length) });
    const takes = ball.members.map((point) => {
      const take = point === ball.own ? open : addVariable(program);
      const place = places.get(point) ?? { opens: [], takes: [] };
      place.opens.push(open);
      place.takes.push(take);
      places.set(point, place);
      return take;
    });
    if (mayRefuse) addRow(program, -Infinity, [...sumOf(takes), [open, -takes.length]], 0);
    return { ...ball, open, takes };
  });
  const outs = certificate.points.map(() => addVariable(program));
  [...places.values()].forEach(({ opens, takes }, i) => {
    addRow(program, 0, sumOf(takes), 1);
    if (i >= outs.length) return;
    addRow(program, 1, sumOf([...opens, outs[i]]), Infinity);
    if (mayRefuse) addRow(program, 1, sumOf([...takes, outs[i]]), Infinity);
  });
  return { program, clusters, outs };
}

/** Only for speed: of balls that are all rivals, one opens at most. */
function addRivalries(program: Program, clusters: Cluster[], rivals: number[][]): void {
  const sets = rivals.map((list) => new Set(list));
  rivals.forEach((list, ball) => {
    const mutual = [ball];
    for (const rival of list) if (mutual.every((other) => sets[rival].has(other))) mutual.push(rival);
    if (mutual.length > 1) addRow(program, 0, sumOf(mutual.map((each) => clusters[each].open)), 1);
  });
}
