// Planted subproblems with tight weights all have an answer, so each "infeasible" is false. None may be accepted.
// HiGHS takes about 20 ms for each, so it gets them all only with QUORATE_BENCH_HUGE=1, which takes over an hour.
import { Conflicts } from "../dist/proof/conflicts.js";
import { decide } from "../dist/proof/decide.js";
import { solveProgram } from "../dist/proof/highs.js";
import { Model } from "../dist/proof/model.js";
import { plantedSubproblem } from "../test/support/planted.js";
import { rounded } from "./support/timing.mjs";

const ALL = 200_000;
const FOR_HIGHS = process.env.QUORATE_BENCH_HUGE ? ALL : 500;
const NO_LIMITS = { nodes: Infinity, seconds: Infinity };

/** The integer program alone. Only one that a first run finds infeasible goes on to be confirmed. */
async function asProgram(subproblem) {
  const { program } = new Model(subproblem, new Conflicts(subproblem), true);
  const first = await solveProgram(program, { ...NO_LIMITS, way: "once" });
  return first.seemsInfeasible ? { ...(await solveProgram(program, NO_LIMITS)), wasMisjudged: true } : first;
}

const WAYS = [
  ["as the prover decides it", ALL, (subproblem) => decide(subproblem, { steps: 2e6, ...NO_LIMITS }, solveProgram)],
  ["HiGHS, with confirmation", FOR_HIGHS, asProgram],
];

export default async function () {
  const rows = [];
  for (const [way, programs, solve] of WAYS) {
    const row = { way, programs, feasible: 0, unknown: 0, infeasible: 0, "misjudged by one run": 0 };
    const start = process.cpuUsage();
    for (let seed = 0; seed < programs; seed++) {
      const { status, wasMisjudged } = await solve(plantedSubproblem(seed));
      row[status]++;
      if (wasMisjudged) row["misjudged by one run"]++;
    }
    rows.push({ ...row, "CPU seconds": rounded(process.cpuUsage(start).user / 1e6) });
  }
  console.table(rows);
  if (rows.some(({ infeasible }) => infeasible > 0)) throw new Error('A false "infeasible" was accepted.');
}
