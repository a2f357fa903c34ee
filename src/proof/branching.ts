// Refutes a program in a way that trusts no floating-point number. The linear solver only suggests where to branch,
// and how to add rows up to a contradiction; each such sum is then worked out here, in whole numbers.
import type { Disproof, Outcome, Program, RowSum } from "./program.js";

/** The program with fractions allowed, as a linear solver sees it. Nothing that it says is believed. */
export interface Relaxation {
  setBounds(variable: number, lower: number, upper: number): void;
  /** Values that seem to meet all rows, or multipliers of rows that seem to contradict, or neither. */
  solve(): { values?: Float64Array; ray?: Float64Array };
}

/** Multipliers are scaled so that all terms of a sum total this, which leaves every partial sum exact. */
const ROOM = 2 ** 50;
const WHOLE_WITHIN = 1e-6;
/** Each level of branching is a level of recursion. */
const DEEPEST = 1000;
/** How much more a contradiction counts than the one before it. */
const BLAME_GROWTH = 1.02;
const FIRST_BLAME = 0.1;
/** The variables with a cost are the main choices, such as which centers open. The others mostly follow from them. */
const COSTLESS_RANK = 1e-3;

/** A disproof below a node, with the variables whose branching it relies on. */
interface Closed {
  readonly status: "infeasible";
  readonly disproof: Disproof;
  readonly reliesOn: Set<number>;
}

type Finding = Closed | Exclude<Outcome, { status: "infeasible" }>;

/** Gives up after solving `nodes` linear programs. */
export function refuteByBranching(program: Program, relaxation: Relaxation, nodes: number): Outcome {
  const lower = Float64Array.from(program.lower);
  const upper = new Float64Array(lower.length).fill(1);
  const blame = new Float64Array(lower.length);
  const path: number[] = [];
  let stake = 1;
  let nodesLeft = nodes;

  function setBounds(variable: number, least: number, most: number): void {
    [lower[variable], upper[variable]] = [least, most];
    relaxation.setBounds(variable, least, most);
  }

  function close(ray: Float64Array): Finding {
    const sum = toWholeMultipliers(program, ray);
    const { coefficients, least } = addUp(program, sum);
    const most = coefficients.reduce((total, c, variable) => total + c * (c > 0 ? upper : lower)[variable], 0);
    if (!(most < least)) return { status: "unknown" };
    // Undoes, latest first, each branching that the contradiction can do without.
    let margin = least - most;
    const reliesOn = new Set<number>();
    for (const variable of path.toReversed()) {
      const gain = Math.max(0, upper[variable] === 0 ? coefficients[variable] : -coefficients[variable]);
      if (gain < margin) margin -= gain;
      else reliesOn.add(variable);
    }
    for (const variable of reliesOn) blame[variable] += stake;
    stake *= BLAME_GROWTH;
    return { status: "infeasible", disproof: sum, reliesOn };
  }

  /** A variable that is far from whole, and has had a part in recent contradictions. */
  function choose(values: Float64Array): number {
    let [best, top] = [-1, 0];
    values.forEach((value, variable) => {
      if (!program.whole[variable] || Math.min(value, 1 - value) < WHOLE_WITHIN) return;
      const rank = program.costs[variable] > 0 ? 1 : COSTLESS_RANK;
      const score = rank * (FIRST_BLAME + blame[variable] / stake) * value * (1 - value);
      if (score > top) [best, top] = [variable, score];
    });
    return best;
  }

  function explore(): Finding {
    if (path.length === DEEPEST || nodesLeft-- <= 0) return { status: "unknown" };
    const { values, ray } = relaxation.solve();
    if (ray) return close(ray);
    if (!values) return { status: "unknown" };
    const variable = choose(values);
    if (variable < 0) return { status: "feasible", values };
    const sides: Closed[] = [];
    for (const value of [1, 0]) {
      path.push(variable);
      setBounds(variable, value, value);
      const finding = explore();
      setBounds(variable, 0, 1);
      path.pop();
      if (finding.status !== "infeasible" || !finding.reliesOn.delete(variable)) return finding;
      sides.push(finding);
    }
    const [one, zero] = sides;
    const disproof = { variable, ifOne: one.disproof, ifZero: zero.disproof };
    return { status: "infeasible", disproof, reliesOn: new Set([...one.reliesOn, ...zero.reliesOn]) };
  }

  if (!isWhole(program)) return { status: "unknown" };
  const finding = explore();
  return finding.status === "infeasible" ? { status: "infeasible", disproof: finding.disproof } : finding;
}

function isWhole({ values, rowLower, rowUpper }: Program): boolean {
  const isLimit = (limit: number) => Number.isInteger(limit) || Math.abs(limit) === Infinity;
  return values.every(Number.isInteger) && rowLower.every(isLimit) && rowUpper.every(isLimit);
}

/** A positive multiplier takes a row's lower limit, and a negative one its upper limit. */
function limitOf({ rowLower, rowUpper }: Program, row: number, multiplier: number): number {
  return (multiplier > 0 ? rowLower : rowUpper)[row];
}

function toWholeMultipliers(program: Program, ray: Float64Array): RowSum {
  const { starts, values } = program;
  const rows: number[] = [];
  let size = 0;
  ray.forEach((multiplier, row) => {
    const limit = limitOf(program, row, multiplier);
    if (multiplier === 0 || !Number.isFinite(multiplier * limit)) return;
    rows.push(row);
    size += Math.abs(multiplier * limit);
    for (let i = starts[row]; i < starts[row + 1]; i++) size += Math.abs(multiplier * values[i]);
  });
  return { rows, multipliers: rows.map((row) => Math.trunc((ray[row] / size) * ROOM) || 0) };
}

/** The sum of the rows says that the variables, times `coefficients`, total at least `least`. */
function addUp(program: Program, { rows, multipliers }: RowSum): { coefficients: Float64Array; least: number } {
  const { starts, indices, values } = program;
  const coefficients = new Float64Array(program.lower.length);
  let least = 0;
  rows.forEach((row, k) => {
    if (multipliers[k] === 0) return;
    least += multipliers[k] * limitOf(program, row, multipliers[k]);
    for (let i = starts[row]; i < starts[row + 1]; i++) coefficients[indices[i]] += multipliers[k] * values[i];
  });
  return { coefficients, least };
}
