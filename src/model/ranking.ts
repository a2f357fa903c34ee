// Clusterings rank first by being complete, then by their number of clusters if that is the goal, then by what
// `maxRadius` serves, and then by the objective.

import { exactly } from "../rule/count.js";
import { answers, lossOf, type Problem, radiusOf, type Solution, servingAsMuch, sitesOf } from "./problem.js";

/** The objective's figures for a clustering, the weightiest first. Lower is better. */
export type Figures = (centerOf: Int32Array) => number[];

/** The objective "radius". No radius below `floor` counts. */
export function byRadius({ space }: Problem, floor = 0): Figures {
  return (centerOf) => [Math.max(floor, radiusOf(space, centerOf))];
}

/** Whether one clustering is strictly better than another. */
export function ranksBefore(problem: Problem, a: Int32Array, b: Int32Array, figures = byRadius(problem)): boolean {
  const [first, second] = [a, b].map((centerOf) => [...standingOf(problem, centerOf), ...figures(centerOf)]);
  const at = first.findIndex((value, i) => value !== second[i]);
  return at >= 0 && first[at] < second[at];
}

function standingOf(problem: Problem, centerOf: Int32Array): number[] {
  const { space, count, maxRadius } = problem;
  const loss = lossOf(problem, centerOf);
  return [
    answers(problem, centerOf) ? 0 : 1 + loss,
    count?.goal ? sitesOf(space, centerOf).length * (count.goal === "most" ? -1 : 1) : 0,
    maxRadius === undefined ? 0 : loss,
  ];
}

/** The problem among the clusterings that rank with this one by their number. */
export function withAsMany(problem: Problem, centerOf: Int32Array): Problem {
  return problem.count?.goal ? { ...problem, count: exactly(sitesOf(problem.space, centerOf).length) } : problem;
}

/** The problem among the clusterings that rank with this one in all but their radius. */
export function amongEquals(problem: Problem, centerOf: Int32Array): Problem {
  return servingAsMuch(withAsMany(problem, centerOf), centerOf);
}

export function isCountSettled({ space, count }: Problem, { centerOf, countBound }: Solution): boolean {
  return !count?.goal || countBound?.clusters === sitesOf(space, centerOf).length;
}

export function isServiceSettled(problem: Problem, { centerOf, servesMost }: Solution): boolean {
  return problem.maxRadius === undefined || servesMost === true || lossOf(problem, centerOf) === 0;
}
