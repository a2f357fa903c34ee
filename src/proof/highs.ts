// The only file that calls HiGHS. It blocks its thread, so only the proof thread imports it.
import type { Highs, ModelData } from "highs";
import { refuteByBranching } from "./branching.js";
import type { Limits, Outcome, Program, Way } from "./program.js";

const MOST_NODES = 2 ** 31 - 1;

/** Most disproofs take far fewer linear programs than this. The rest need the cuts of HiGHS. */
const CONFIRMING_NODES = 300;
/** A finding is lost unless it is confirmed, so that may take this many times the limits of the first run. */
const CONFIRMING_PATIENCE = 10;

/** The presolve of HiGHS calls about one in 30,000 feasible programs with tight weights infeasible. */
const UNREDUCED = { presolve: "off" };

type Solver = (highs: Highs, program: Program, limits: Limits) => Outcome;

const WAYS: Record<Way, Solver> = {
  once: (highs, program, limits) => run(highs, program, limits),
  branching,
  confirmed(highs, program, limits) {
    const first = run(highs, program, limits);
    if (!seemsInfeasible(first)) return first;
    const seconds = CONFIRMING_PATIENCE * limits.seconds;
    const exact = branching(highs, program, { nodes: CONFIRMING_NODES, seconds });
    if (exact.status !== "unknown") return exact;
    return secondOpinion(highs, program, { nodes: CONFIRMING_PATIENCE * limits.nodes, seconds }, 1);
  },
  unreduced(highs, program, limits) {
    const first = run(highs, program, limits, { ...UNREDUCED, random_seed: 2 });
    return seemsInfeasible(first) ? secondOpinion(highs, program, limits, 3) : first;
  },
};

let loading: Promise<Highs> | undefined;

export async function solveProgram(program: Program, limits: Limits): Promise<Outcome> {
  if (program.costs.length === 0) return solveEmpty(program);
  // The package's types describe its CommonJS build, whose default export sits one level deeper.
  loading ??= import("highs").then((module) => (module.default as unknown as () => Promise<Highs>)());
  const highs = await loading;
  try {
    return WAYS[limits.way ?? "confirmed"](highs, program, limits);
  } catch (error) {
    // WebAssembly aborts when its memory runs out, and that instance is then of no more use.
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    loading = undefined;
    return { status: "unknown" };
  }
}

function solveEmpty({ rowLower, rowUpper }: Program): Outcome {
  const row = rowLower.findIndex((lower, i) => lower > 0 || rowUpper[i] < 0);
  if (row < 0) return { status: "feasible", values: new Float64Array(0) };
  return { status: "infeasible", disproof: { rows: [row], multipliers: [rowLower[row] > 0 ? 1 : -1] } };
}

function seemsInfeasible(outcome: Outcome): boolean {
  return outcome.status === "unknown" && outcome.seemsInfeasible === true;
}

function secondOpinion(highs: Highs, program: Program, limits: Limits, seed: number): Outcome {
  const outcome = run(highs, program, limits, { ...UNREDUCED, random_seed: seed });
  return seemsInfeasible(outcome) ? { status: "infeasible" } : outcome;
}

function run(highs: Highs, program: Program, { nodes, seconds }: Limits, settings = {}): Outcome {
  return highs.withModel({ ...withFractions(program), integrality: program.whole }, (model): Outcome => {
    const search = { mip_rel_gap: 0, mip_max_improving_sols: 1, mip_max_nodes: Math.min(nodes, MOST_NODES) };
    model.options.set({ ...quietly(seconds), ...search, ...settings });
    model.run();
    const isRefused = model.getModelStatus() === highs.constants.modelStatus.infeasible;
    if (isRefused) return { status: "unknown", seemsInfeasible: true };
    // A run that stops at a limit still has column values, which mean nothing unless this says so.
    const isSolved = model.info.get("primal_solution_status") === highs.constants.solutionStatus.feasible;
    return isSolved ? { status: "feasible", values: model.getSolution().colValue } : { status: "unknown" };
  });
}

function branching(highs: Highs, program: Program, { nodes, seconds }: Limits): Outcome {
  const { infeasible, optimal } = highs.constants.modelStatus;
  return highs.withModel(withFractions(program), (model) => {
    model.options.set({ ...quietly(seconds), ...UNREDUCED });
    const solve = () => {
      model.run();
      if (model.getModelStatus() === infeasible) return { ray: model.getDualRay()?.values };
      return model.getModelStatus() === optimal ? { values: model.getSolution().colValue } : {};
    };
    return refuteByBranching(program, { setBounds: model.changeColBounds.bind(model), solve }, nodes);
  });
}

function quietly(seconds: number) {
  return { output_flag: false, ...(seconds < Infinity && { time_limit: Math.max(seconds, 0.001) }) };
}

function withFractions({ costs, lower, rowLower, rowUpper, starts, indices, values }: Program): ModelData {
  const [numCols, numRows] = [costs.length, rowLower.length];
  return {
    numCols,
    numRows,
    colCost: costs,
    colLower: lower,
    colUpper: new Float64Array(numCols).fill(1),
    rowLower,
    rowUpper,
    matrix: { format: "csr", numRows, numCols, starts, indices, values },
  };
}
