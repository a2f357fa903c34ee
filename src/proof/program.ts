/** A mixed-integer program over variables from 0 to 1, as plain data that can cross to another thread. */
export interface Program {
  readonly costs: number[];
  readonly lower: number[];
  readonly whole: (0 | 1)[];
  readonly rowLower: number[];
  readonly rowUpper: number[];
  /** The terms of row i are at `starts[i]..starts[i + 1]`. */
  readonly starts: number[];
  readonly indices: number[];
  readonly values: number[];
}

/**
 * The subproblems' coefficients are whole numbers no larger than about this, so a row that fails does so by at least 1,
 * far beyond the solver's tolerances. Weights are rounded to that grid in the direction that admits more, never less.
 */
export const GRID = 2 ** 15;

export type Term = readonly [variable: number, coefficient: number];

/** Rows times whole numbers. A positive multiplier takes its row's lower limit, and a negative one the upper. */
export interface RowSum {
  readonly rows: number[];
  readonly multipliers: number[];
}

/** Why a program has no solution: a sum of rows that no values can meet, or a reason for each value of a variable. */
export type Disproof = RowSum | { readonly variable: number; readonly ifZero: Disproof; readonly ifOne: Disproof };

export type Outcome =
  /** The values hold within tolerances, so their reader validates them. */
  | { status: "feasible"; values: Float64Array }
  /** Never the word of a single run. Without a disproof, it is that of two runs with different settings. */
  | { status: "infeasible"; disproof?: Disproof }
  /** `seemsInfeasible` may steer a search, but proves nothing. */
  | { status: "unknown"; seemsInfeasible?: boolean };

/**
 * - `confirmed`: one run of HiGHS. If that finds the program infeasible, `branching`, and failing that a run without presolve.
 * - `once`: just the one run, which never ends in "infeasible".
 * - `branching`: our own search, which says "infeasible" only with a disproof. All coefficients must be whole.
 * - `unreduced`: runs without presolve, of which two must find the program infeasible.
 */
export type Way = "confirmed" | "once" | "branching" | "unreduced";

/** A confirmation gets its own nodes and seconds on top of these. */
export interface Limits {
  readonly nodes: number;
  readonly seconds: number;
  /** `confirmed` unless given. */
  readonly way?: Way;
}

export function emptyProgram(): Program {
  return { costs: [], lower: [], whole: [], rowLower: [], rowUpper: [], starts: [0], indices: [], values: [] };
}

/** Returns the new variable. Costs only steer the search: the first solution found is the answer. */
export function addVariable(program: Program, { whole = true, lower = 0, cost = 0 } = {}): number {
  program.whole.push(whole ? 1 : 0);
  program.lower.push(lower);
  return program.costs.push(cost) - 1;
}

/** A variable may appear in several terms. */
export function addRow(program: Program, lower: number, terms: Iterable<Term>, upper: number): void {
  const sums = new Map<number, number>();
  for (const [variable, coefficient] of terms) sums.set(variable, (sums.get(variable) ?? 0) + coefficient);
  for (const [variable, coefficient] of sums) {
    if (coefficient === 0) continue;
    program.indices.push(variable);
    program.values.push(coefficient);
  }
  program.starts.push(program.indices.length);
  program.rowLower.push(lower);
  program.rowUpper.push(upper);
}

export function sumOf(variables: readonly number[]): Term[] {
  return variables.map((variable) => [variable, 1]);
}
