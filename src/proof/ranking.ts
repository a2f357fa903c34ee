// Clusterings rank by their number of clusters if that is the goal, then by what `maxRadius` serves, then by radius.
import { exactly } from "../rule/count.js";
import { lossOf, type Problem, type Solution, servingAsMuch, sitesOf } from "../solver/problem.js";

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
