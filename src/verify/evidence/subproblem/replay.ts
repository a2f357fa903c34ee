// Replays a disproof in whole numbers of any size. Whoever wrote it need not be trusted.
import type { Disproof, Program, RowSum } from "../../../proof/program.js";

/** Whether the disproof shows that the program has no solution with the variables of `fixed` at those values. */
export function refutes(disproof: Disproof, program: Program, fixed = new Map<number, number>()): boolean {
  if ("rows" in disproof) return contradicts(disproof, program, fixed);
  const { variable, ifZero, ifOne } = disproof;
  if (!program.whole[variable] || fixed.has(variable)) return false;
  const holds = [ifZero, ifOne].every((side, value) => refutes(side, program, fixed.set(variable, value)));
  fixed.delete(variable);
  return holds;
}

/** The rows add up to one inequality, whose left side falls short even with every variable at its best. */
function contradicts({ rows, multipliers }: RowSum, program: Program, fixed: Map<number, number>): boolean {
  const left = new Map<number, bigint>();
  let shortfall = 0n;
  for (const [i, row] of rows.entries()) {
    const factor = BigInt(multipliers[i]);
    if (factor === 0n) continue;
    const limit = factor > 0n ? program.rowLower[row] : program.rowUpper[row];
    if (!Number.isInteger(limit)) return false;
    shortfall += factor * BigInt(limit);
    for (let term = program.starts[row]; term < program.starts[row + 1]; term++) {
      const variable = program.indices[term];
      left.set(variable, (left.get(variable) ?? 0n) + factor * BigInt(program.values[term]));
    }
  }
  for (const [variable, coefficient] of left) {
    shortfall -= coefficient * BigInt(fixed.get(variable) ?? (coefficient > 0n ? 1 : program.lower[variable]));
  }
  return shortfall > 0n;
}
