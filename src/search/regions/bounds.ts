// Gathers what is proved about a connected clustering.
import { connectedBound, servesAllThatCanBe } from "../../bounds/connected.js";
import { Quorums } from "../../bounds/quorums.js";
import { findBound } from "../../bounds/witness.js";
import { BUDGETS } from "../../model/parameters.js";
import {
  countLeftOut,
  isComplete,
  type Problem,
  radiusOf,
  type Solution,
  servingAsMuch,
  sitesOf,
  strongerBound,
} from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import type { Terms } from "./multilevel.js";

/** What is proved about the radius, and with `maxRadius` about the points that are left out. */
export function* boundsOf(
  problem: Problem,
  centerOf: Int32Array,
  { method, total }: Terms,
): Steps<Pick<Solution, "bound" | "servesMost">> {
  const { space, maxRadius } = problem;
  const { each, all } = BUDGETS[method].connectedBound;
  const budget = space.size * (each + all / total);
  const isWhole = isComplete(problem, { centerOf });
  const rivals = isWhole ? servingAsMuch(problem, centerOf) : problem;
  let bound = yield* findBound(rivals, centerOf, new Quorums(problem));
  if (!isWhole || bound.distance < radiusOf(space, centerOf)) {
    bound = strongerBound(bound, yield* connectedBound(rivals, centerOf, bound, budget));
  }
  if (!isWhole || maxRadius === undefined) return { bound };
  return { bound, servesMost: countLeftOut(centerOf) === 0 || servesAllThatCanBe(problem, centerOf, budget) };
}

/** Takes a better clustering. A bound is about those with as many clusters, so it ends when their number changes. */
export function* replace(problem: Problem, old: Solution, centerOf: Int32Array, terms: Terms): Steps<Solution> {
  const [before, after] = [old.centerOf, centerOf].map((each) => sitesOf(problem.space, each).length);
  const fresh = yield* boundsOf(problem, centerOf, terms);
  if (!isComplete(problem, old) || (problem.count?.goal && before !== after)) {
    return { centerOf, countBound: old.countBound, ...fresh };
  }
  const servesMost = old.servesMost || fresh.servesMost;
  return { ...old, centerOf, bound: strongerBound(old.bound, fresh.bound), servesMost };
}
