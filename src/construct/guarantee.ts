import { fillCenters, fillingDistance } from "../assign/matching.js";
import { solveByFlow } from "../bounds/packing.js";
import type { Quorums } from "../bounds/quorums.js";
import { type Bound, LEFT_OUT, type Problem, radiusOf, type Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { Ledger } from "../rule/ledger.js";
import { Neighbours } from "../space/neighbours.js";
import { hasCoordinates } from "../space/vector-space.js";
import { attachLeftOut } from "./by-balls.js";

/** Whether a radius is above twice its bound, where a factor can be had: without a maximum, a count, limits for each site or outliers. */
export function lacksGuarantee({ space, rule, count, outliers }: Problem, radius: number, bound: Bound): boolean {
  return !rule.capped && !rule.bySite && !count && outliers === 0 && space.toLength(radius) > 2 * bound.length;
}

/**
 * Gives a solution within 2 × its bound for plain counts and within 3 × otherwise, by raising the bound or by a coarser
 * clustering. Returns `known` if that is good enough, or if sites are required under weights or quotas.
 */
export function* guarantee(problem: Problem, known: Solution, radius: number, quorums: Quorums): Steps<Solution> {
  const { space, rule } = problem;
  if (hasCoordinates(space) && space.selfCentered && !rule.amounts) {
    return yield* solveByFlow({ ...problem, space }, known);
  }
  if (space.toLength(radius) <= 3 * known.bound.length || (rule.amounts && problem.openSites.length > 0)) return known;
  const start = fillRequiredSites(problem, known.bound);
  if (!start) return known;
  const { centerOf, bound } = start;
  if (space.toLength(radius) > 3 * bound.length) {
    openDisjointBalls(problem, centerOf, bound, quorums);
    if (!centerOf.includes(LEFT_OUT) && radiusOf(space, centerOf) < radius) return { centerOf, bound };
  }
  return { ...known, bound };
}

/** Raises the bound until the required sites can all be filled within it. */
function fillRequiredSites({ space, rule, openSites }: Problem, known: Bound): Solution | null {
  for (let bound = known; bound.distance < Infinity; ) {
    const filling = fillCenters(space, openSites, bound.distance, rule.min[0]);
    if ("centerOf" in filling) return { centerOf: filling.centerOf, bound };
    const distance = fillingDistance(space, filling.starved, rule.min[0]);
    bound = { kind: "open-sites", distance, length: space.toLength(distance), points: [], sites: [...filling.starved] };
  }
  return null;
}

/**
 * Each point has a site within R, the bound, whose R-ball holds a cluster. If the point is over 3R from all open sites,
 * that ball is disjoint from theirs by the triangle inequality, so it can open too. In the end all are within 3R.
 */
function openDisjointBalls(problem: Problem, centerOf: Int32Array, bound: Bound, quorums: Quorums): void {
  const { space, rule } = problem;
  const range = space.fromLength(3 * bound.length);
  const isNear = new Uint8Array(space.size);
  const ledger = new Ledger(rule, 1);
  const found = new Neighbours();
  const open = [...problem.openSites];
  const markNear = (site: number): void => {
    space.pointsWithin(site, range, Infinity, found);
    for (let i = 0; i < found.length; i++) isNear[found.ids[i]] = 1;
  };
  open.forEach(markNear);
  for (let point = 0; point < space.size; point++) {
    if (isNear[point] || !quorums.canServe(point, bound.distance)) continue;
    const site = quorums.center;
    space.pointsWithin(site, bound.distance, Infinity, found);
    // All of the ball is free, unless distances break the triangle inequality.
    const ball = found.ids.subarray(0, found.length).filter((member) => centerOf[member] === LEFT_OUT);
    ledger.tally(0, ball, 0, ball.length);
    if (!ledger.isQuorate(0) || (space.selfCentered && centerOf[site] !== LEFT_OUT)) continue;
    for (const member of ball) centerOf[member] = site;
    open.push(site);
    markNear(site);
  }
  attachLeftOut(problem, centerOf, new Int32Array(open), Infinity);
}
