// The rectilinear planar embedding of section 4.1, as an order of legs and a level for each clause.
import type { Formula } from "./formula.js";
import { chooseSides, type Side, type Triple } from "./sides.js";

/** One use of a variable by a clause. */
export interface Leg {
  variable: number;
  clause: number;
  /** Whether it is the clause's left (0), middle (1) or right (2) leg. */
  role: number;
}

export interface Embedding {
  /** From left to right along the line of variables. */
  legs: Leg[];
  sides: Side[];
  /** For each clause, how deeply other clauses nest under it. */
  levels: number[];
}

export function embed(formula: Formula): Embedding {
  const clauses = formula.clauses.map((clause) => clause.toSorted((a, b) => a - b) as readonly number[] as Triple);
  const sides = chooseSides(clauses);
  const legs = orderLegs(clauses);
  return { legs, sides, levels: nestingLevels(legs, sides) };
}

/**
 * At a variable, clauses first end, the innermost first; then one may pass over; then clauses begin, the outermost
 * first. In both cases that is the falling order of the clause's other end.
 */
function orderLegs(clauses: readonly Triple[]): Leg[] {
  const otherEnd = ({ clause, role }: Leg): number => clauses[clause][2 - role];
  return clauses
    .flatMap((variables, clause) => variables.map((variable, role) => ({ variable, clause, role })))
    .sort((a, b) => a.variable - b.variable || b.role - a.role || otherEnd(b) - otherEnd(a));
}

/** On each side the outer legs match like brackets. */
function nestingLevels(legs: readonly Leg[], sides: readonly Side[]): number[] {
  const levels = sides.map(() => 0);
  const open: Record<Side, number[]> = { above: [], below: [] };
  for (const { clause, role } of legs) {
    const stack = open[sides[clause]];
    if (role === 0) stack.push(clause);
    if (role !== 2) continue;
    stack.pop();
    const parent = stack.at(-1);
    if (parent !== undefined) levels[parent] = Math.max(levels[parent], levels[clause] + 1);
  }
  return levels;
}
