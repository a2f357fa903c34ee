// With `maxRadius`, it can be weight that is to be served. Then only so much of it may be left out.
import { type Problem, tieOf } from "../../solver/problem.js";
import { addRow, GRID, sumOf, type Term } from "../program.js";
import type { Condition, Scope } from "./condition.js";

export function weightServed({ weights, spareWeight = Infinity }: Problem, scope: Scope): Condition | undefined {
  if (!weights || spareWeight === Infinity) return undefined;
  const spent = (scope.rest?.leftOut ?? []).reduce((sum, point) => sum + weights[point], 0);
  const most = spareWeight - spent;
  const weightOf = (place: number) => weights[scope.points[place]];
  const of = (_: number, unserved: readonly number[]) => unserved.reduce((sum, place) => sum + weightOf(place), 0);
  const unitsOf = (weight: number) => (weight > most ? GRID + 1 : Math.floor((weight / most) * (GRID - 1e-6)) || 0);
  return {
    tally: { least: 0, most, of },
    addRows({ program, excuses }) {
      const terms = Array.from(excuses, ([place, excuse]): Term => [excuse, unitsOf(weightOf(place))]);
      addRow(program, 0, terms, GRID);
    },
    forbid({ program, excuses }, _, values) {
      const used = [...excuses].filter(([, excuse]) => values[excuse] > 0.5);
      const unserved = used.map(([place]) => place);
      if (of(0, unserved) > most) addRow(program, -Infinity, sumOf(used.map(([, excuse]) => excuse)), used.length - 1);
    },
  };
}

/** The problem of leaving out less than `loss`, in points or in weight. */
export function losingLess(problem: Problem, loss: number): Problem {
  const { weights, spareWeight } = problem;
  if (!weights || spareWeight === undefined) return { ...problem, outliers: loss - 1 };
  const tie = tieOf(weights);
  return { ...problem, spareWeight: tie === 0 ? loss - 1 : loss * (1 - tie) };
}

/** Whether a loss is within what the problem can spare. */
export function canSpare({ weights, spareWeight = Infinity }: Problem, loss: number): boolean {
  return !weights || loss <= spareWeight || loss <= spareWeight * (1 + tieOf(weights) / 2);
}
