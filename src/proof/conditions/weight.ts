// With `maxRadius`, it can be weight that is to be served. Then only so much of it may be left out.
import type { Problem } from "../../model/problem.js";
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
