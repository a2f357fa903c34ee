// A certificate's subproblem as an integer program. It shares the way to HiGHS with the solver, and none of its model.
import { addRow, addVariable, emptyProgram, type Outcome, type Program, sumOf, type Term } from "../proof/program.js";
import type { ProofThread } from "../proof/thread.js";
import { type Ball, total } from "./balls.js";
import { type Claim, enough } from "./certificate.js";
import { refutes } from "./replay.js";
import type { Demand } from "./request.js";

/** Amounts become whole numbers of parts of their limit, so that the solver's tolerances decide nothing. */
const PARTS = 20_000;

const BY_BRANCHING = { way: "branching", nodes: 2000, seconds: Infinity } as const;
const UNREDUCED = { way: "unreduced", nodes: Infinity, seconds: Infinity } as const;

/** A ball's variables: one that opens it, and one for each member that it may take. */
interface Cluster extends Ball {
  open: number;
  takes: number[];
}

/** Whether the balls can serve the certificate's points; undefined if the thread gives no answer. */
export async function canServe(
  claim: Claim,
  balls: Ball[],
  rivals: number[][],
  thread: ProofThread,
): Promise<boolean | undefined> {
  const program = emptyProgram();
  const clusters = balls.map((ball) => addCluster(program, claim, ball));
  addService(program, claim, clusters);
  addRivalries(program, clusters, rivals);
  const opens = new Set(clusters.map(({ open }) => open));
  for (;;) {
    const outcome = await settle(program, opens, thread);
    if (outcome.status !== "feasible") return outcome.status === "infeasible" ? false : undefined;
    const opened = clusters.filter(({ open }) => outcome.values[open] > 0.5);
    if (opened.filter((cluster) => ruleOutIfInvalid(program, claim, cluster, outcome.values)).length === 0) return true;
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

/** The counterpart of `enough`. */
function allowed({ max, tolerance }: Demand): number {
  return max * (1 + tolerance / 20);
}

function addCluster(program: Program, { request }: Claim, ball: Ball): Cluster {
  const { demands, options } = request;
  const { members, own } = ball;
  // Any costs that differ help the solver to choose.
  const open = addVariable(program, { lower: ball.mustOpen ? 1 : 0, cost: 2 + Math.sin(program.costs.length) });
  const takes = members.map((point) => (point === own ? open : addVariable(program)));
  const weigh = (parts: (point: number) => number, limit: number): Term[] => [
    ...members.map((point, i): Term => [takes[i], parts(point)]),
    [open, -limit],
  ];
  for (const demand of demands) {
    const { amountOf, min, max, tolerance } = demand;
    const isCount = !options.weights || demand !== demands[0];
    const isSmall = (limit: number) => isCount || (tolerance === 0 && limit <= PARTS);
    const up = (point: number) => Math.min(PARTS, Math.ceil((amountOf(point) / enough(demand)) * (PARTS + 1e-6)));
    const down = (point: number) =>
      Math.min(PARTS + 1, Math.floor((amountOf(point) / allowed(demand)) * (PARTS - 1e-6)));
    const exact = (cap: number) => (point: number) => Math.min(amountOf(point), cap);
    addRow(program, 0, isSmall(min) ? weigh(exact(min), min) : weigh(up, PARTS), Infinity);
    if (max === Infinity) continue;
    const most = Math.floor(max);
    addRow(program, -Infinity, isSmall(max) ? weigh(exact(most + 1), most) : weigh(down, PARTS), 0);
    addRow(
      program,
      -Infinity,
      weigh(() => 1, members.length),
      0,
    );
  }
  return { ...ball, open, takes };
}

/** No point joins two clusters. Each required one has an open center near, and with a maximum, also room there. */
function addService(program: Program, { request, certificate, outliers }: Claim, clusters: Cluster[]): void {
  const places = new Map(certificate.points.map((point) => [point, { opens: [] as number[], takes: [] as number[] }]));
  for (const { members, open, takes } of clusters) {
    members.forEach((point, i) => {
      const place = places.get(point) ?? { opens: [], takes: [] };
      place.opens.push(open);
      place.takes.push(takes[i]);
      places.set(point, place);
    });
  }
  const required = new Set(certificate.points);
  const leftOut: number[] = [];
  for (const [point, { opens, takes }] of places) {
    addRow(program, 0, sumOf(takes), 1);
    if (!required.has(point)) continue;
    const out = addVariable(program);
    leftOut.push(out);
    addRow(program, 1, sumOf([...opens, out]), Infinity);
    if (request.demands[0].max < Infinity) addRow(program, 1, sumOf([...takes, out]), Infinity);
  }
  addRow(program, 0, sumOf(leftOut), outliers);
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

/** Rounding to parts lets through some clusters that are a little too light or heavy. Returns whether this is one. */
function ruleOutIfInvalid(program: Program, { request }: Claim, cluster: Cluster, values: Float64Array): boolean {
  const [size] = request.demands;
  if (!request.options.weights) return false;
  const { members, takes, open } = cluster;
  const isTaken = takes.map((take) => values[take] > 0.5);
  let weight = total(
    members.filter((_, i) => isTaken[i]),
    size.amountOf,
  );
  const isHeavy = weight > allowed(size);
  if (!isHeavy && weight >= enough(size)) return false;
  // Members too light to matter go the other way, so that one row rules out all their combinations.
  for (const i of [...members.keys()].sort((a, b) => size.amountOf(members[a]) - size.amountOf(members[b]))) {
    const changed = weight + (isHeavy ? -1 : 1) * size.amountOf(members[i]);
    if (isTaken[i] !== isHeavy || (isHeavy ? changed <= allowed(size) : changed >= enough(size))) continue;
    isTaken[i] = !isHeavy;
    weight = changed;
  }
  const decisive = sumOf(takes.filter((_, i) => isTaken[i] === isHeavy));
  if (isHeavy) addRow(program, 0, decisive, decisive.length - 1);
  else addRow(program, 0, [...decisive, [open, -1]], Infinity);
  return true;
}
