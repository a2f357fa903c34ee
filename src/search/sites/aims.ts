// The three things that the search over sites can make small.
import { justBelow } from "../../geometry/floats.js";
import type { Budget } from "../../model/effort.js";
import {
  losingLess,
  lossOf,
  type Problem,
  radiusOf,
  reachOf,
  type Solution,
  sitesOf,
  strongerBound,
} from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import { affordsProgram, workFor } from "./scope.js";
import { type Aim, SiteSearch } from "./site-search.js";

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

/** Looks for any valid clustering, or for a proof that there is none. Every method tries as hard as the default. */
export function* findAnySites(problem: Problem, { centerOf, bound }: Solution, { total }: Budget): Steps<Solution> {
  if (problem.start) return { centerOf: problem.start.slice(), bound };
  const work = workFor(problem, { method: "auto", total });
  const search = new SiteSearch(leastRadius(problem), centerOf, bound.distance);
  if (affordsProgram(problem, reachOf(problem), work)) yield* search.findAny(work);
  return { centerOf: search.centerOf, bound: search.value < Infinity ? bound : strongerBound(bound, search.proof) };
}
