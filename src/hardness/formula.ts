import { InputError } from "../errors.js";

/** A positive 1-in-3 formula. It is satisfied when exactly one variable of each clause is true. */
export interface Formula {
  /** The variables are numbered from 1 to this. */
  variableCount: number;
  /** Three different variables each, in any order. */
  clauses: readonly (readonly number[])[];
}

/** An assignment is an array with an entry for each variable, so the count must be one that memory can hold. */
const MAX_VARIABLES = 10_000_000;

/** Why a clause cannot be used, as the end of a sentence about it; undefined if it can. */
export function clauseFault(clause: readonly number[], variableCount: number): string | undefined {
  if (clause.length !== 3) return `has ${clause.length} variable${clause.length === 1 ? "" : "s"}; it needs exactly 3`;
  for (const [at, variable] of clause.entries()) {
    if (!Number.isInteger(variable)) return `holds ${JSON.stringify(variable)}; a variable is a whole number`;
    if (variable < 0) return `negates variable ${-variable}; the formula must be positive, with no minus signs`;
    if (variable === 0 || variable > variableCount) {
      return `uses variable ${variable}, but the variables are numbered from 1 to ${variableCount}`;
    }
    if (clause.indexOf(variable) < at) return `repeats variable ${variable}; it needs 3 different variables`;
  }
  return undefined;
}

export function checkFormula(formula: Formula): void {
  if (!Array.isArray(formula?.clauses)) {
    throw new InputError("A formula is { variableCount, clauses }. To read DIMACS text, call parseDimacs first.");
  }
  const { variableCount, clauses } = formula;
  if (clauses.length === 0) throw new InputError("The formula has no clauses. It needs at least one, such as 1 2 3.");
  if (!Number.isInteger(variableCount) || variableCount < 3 || variableCount > MAX_VARIABLES) {
    throw new InputError(`The number of variables is ${variableCount}; it must be from 3 to ${MAX_VARIABLES}.`);
  }
  for (const [index, clause] of clauses.entries()) {
    const fault = Array.isArray(clause) ? clauseFault(clause, variableCount) : "is not an array of 3 variables";
    if (fault) throw new InputError(`Clause ${index + 1} ${fault}.`);
  }
}

/** `assignment[v - 1]` is the value of variable `v`. */
export function satisfies(formula: Formula, assignment: readonly boolean[]): boolean {
  return formula.clauses.every((clause) => clause.filter((variable) => assignment[variable - 1]).length === 1);
}
