// The three things that a ladder can make small.
import { justBelow } from "../geometry/floats.js";
import { losingLess, lossOf, type Problem, radiusOf, sitesOf } from "../solver/problem.js";
import type { Aim } from "./ladder.js";

/** Whatever is reachable at all. */
function reachOf({ maxRadius = Number.MAX_VALUE }: Problem): number {
  return maxRadius;
}

export function leastRadius(problem: Problem): Aim {
  return {
    problem,
    isWhole: false,
    valueOf: (centerOf) => radiusOf(problem.space, centerOf),
    pose: (target) => ({ problem, limit: Math.min(justBelow(target), reachOf(problem)) }),
  };
}

/** Of the points, or the weight, that `maxRadius` leaves out. */
export function leastLoss(problem: Problem): Aim {
  const { weights, spareWeight } = problem;
  const isWhole = spareWeight === undefined || (weights?.every(Number.isSafeInteger) ?? true);
  return {
    problem,
    isWhole,
    valueOf: (centerOf) => lossOf(problem, centerOf),
    pose: (target) => ({ problem: losingLess(problem, target), limit: reachOf(problem) }),
  };
}

/** The value is the number of clusters, negated where the goal is the most. */
export function bestCount(problem: Problem, goal: "fewest" | "most"): Aim {
  const { least = 0, most = Infinity } = problem.count ?? {};
  const countBelow = (target: number) =>
    goal === "fewest" ? { least, most: Math.min(most, target - 1) } : { least: Math.max(least, 1 - target), most };
  return {
    problem,
    isWhole: true,
    valueOf: (centerOf) => (goal === "fewest" ? 1 : -1) * sitesOf(problem.space, centerOf).length,
    pose: (target) => ({ problem: { ...problem, count: countBelow(target) }, limit: reachOf(problem) }),
  };
}
