// The only file that calls HiGHS. It blocks its thread, so only the proof thread imports it.
import type { Highs, ModelData } from "highs";
import type { Limits, Outcome, Program } from "./program.js";

const MOST_NODES = 2 ** 31 - 1;

let loading: Promise<Highs> | undefined;

export async function solveProgram(program: Program, limits: Limits): Promise<Outcome> {
  const numCols = program.costs.length;
  const numRows = program.rowLower.length;
  if (numCols === 0) {
    const holds = program.rowLower.every((lower, row) => lower <= 0 && program.rowUpper[row] >= 0);
    return holds ? { status: "feasible", values: new Float64Array(0) } : { status: "infeasible" };
  }
  // The package's types describe its CommonJS build, whose default export sits one level deeper.
  loading ??= import("highs").then((module) => (module.default as unknown as () => Promise<Highs>)());
  const highs = await loading;
  const { starts, indices, values } = program;
  const data = {
    numCols,
    numRows,
    colCost: program.costs,
    colLower: program.lower,
    colUpper: new Float64Array(numCols).fill(1),
    rowLower: program.rowLower,
    rowUpper: program.rowUpper,
    integrality: program.whole,
    matrix: { format: "csr" as const, numRows, numCols, starts, indices, values },
  };
  try {
    return run(highs, data, limits);
  } catch (error) {
    // WebAssembly aborts when its memory runs out, and that instance is then of no more use.
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    loading = undefined;
    return { status: "unknown" };
  }
}

function run(highs: Highs, data: ModelData, { nodes, seconds }: Limits): Outcome {
  return highs.withModel(data, (model): Outcome => {
    model.options.set({
      output_flag: false,
      mip_rel_gap: 0,
      mip_max_improving_sols: 1,
      mip_max_nodes: Math.min(nodes, MOST_NODES),
      ...(seconds < Infinity && { time_limit: Math.max(seconds, 0.001) }),
    });
    model.run();
    if (model.getModelStatus() === highs.constants.modelStatus.infeasible) return { status: "infeasible" };
    // A run that stops at a limit still has column values, which mean nothing unless this says so.
    const isSolved = model.info.get("primal_solution_status") === highs.constants.solutionStatus.feasible;
    return isSolved ? { status: "feasible", values: model.getSolution().colValue } : { status: "unknown" };
  });
}
