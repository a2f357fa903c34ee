// The constraints that a subproblem can have. Each has a file of its own, and a line here.

import type { Problem } from "../../model/problem.js";
import type { Rule } from "../../rule/rule.js";
import type { Condition, Scope } from "./condition.js";
import { connectedClusters } from "./connected.js";
import { clusterCount } from "./count.js";
import { clusterSizes } from "./sizes.js";
import { weightServed } from "./weight.js";

/** `rule` is the problem's, restricted to the scope. */
export function conditionsOf(problem: Problem, scope: Scope, rule: Rule): Condition[] {
  const { count, adjacency } = problem;
  return [
    clusterSizes(rule, scope.points.length),
    count && clusterCount(count, scope),
    weightServed(problem, scope),
    adjacency && connectedClusters(adjacency, scope),
  ].filter((condition) => condition !== undefined);
}
