import { boundFreeRadius } from "../methods/free/bound.js";
import type { Steps } from "../parallel/steps.js";
import type { Graph } from "../rule/connected.js";
import { findBound } from "../solver/bound.js";
import {
  type Bound,
  countLeftOut,
  isComplete,
  NO_BOUND,
  type Problem,
  radiusOf,
  type Solution,
  servingAsMuch,
  strongerBound,
} from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { connectedBound, servesAllThatCanBe } from "./bound.js";
import { Drawing, type Terms } from "./draw.js";

/** The work for the connected bound. `verify` repeats at most this much. */
const BOUND_WORK = { auto: { each: 20, all: 2e6 }, fast: { each: 5, all: 1e5 } };

/** Solves a problem whose clusters must be connected. The solution may be incomplete (see `isComplete`). */
export function* solveRegions(problem: Problem, graph: Graph, terms: Terms): Steps<Solution> {
  const drawing = new Drawing(problem, graph, terms);
  const centerOf = yield* drawing.afresh();
  const goal = problem.count?.goal;
  const countBound = goal && { clusters: goal === "most" ? drawing.count.most : drawing.count.least };
  if (terms.objective === "variance") {
    const isBest = drawing.census.most === 1;
    const bound = isComplete(problem, { centerOf }) ? boundFreeRadius(problem, centerOf) : NO_BOUND;
    return { centerOf, bound, countBound, isBest };
  }
  return { centerOf, countBound, ...(yield* boundsOf(problem, graph, centerOf, terms)) };
}

/** What is proved about the radius, and with `maxRadius` about the points that are left out. */
export function* boundsOf(
  problem: Problem,
  graph: Graph,
  centerOf: Int32Array,
  { method, total }: Terms,
): Steps<Pick<Solution, "bound" | "servesMost">> {
  const { space, maxRadius } = problem;
  const { each, all } = BOUND_WORK[method];
  const budget = space.size * (each + all / total);
  const isWhole = isComplete(problem, { centerOf });
  const rivals = isWhole ? servingAsMuch(problem, centerOf) : problem;
  let bound: Bound = yield* findBound(rivals, centerOf, new Quorums(problem));
  if (!isWhole || bound.distance < radiusOf(space, centerOf)) {
    bound = strongerBound(bound, yield* connectedBound(rivals, graph, centerOf, bound, budget));
  }
  if (!isWhole || maxRadius === undefined) return { bound };
  return { bound, servesMost: countLeftOut(centerOf) === 0 || servesAllThatCanBe(problem, graph, centerOf, budget) };
}
