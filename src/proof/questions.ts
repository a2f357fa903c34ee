// The two subproblems that a neighbourhood poses. One asks too little, so "no" is a proof about the whole problem.
// The other asks too much, so "yes" is a better clustering.

import { type Bound, LEFT_OUT, type Problem } from "../model/problem.js";
import { amountOf, minAt, type Rule, restrictRule } from "../rule/rule.js";
import { identity } from "../space/kd-build.js";
import type { Candidate } from "./centers.js";
import type { Ball, Scope } from "./conditions/condition.js";
import { conditionsOf } from "./conditions/index.js";
import type { Neighbourhood } from "./neighbourhood.js";
import { SUM_SLACK, type Subproblem } from "./subproblem.js";

/** A subproblem, with the point that each of its numbers stands for. */
export interface Question {
  readonly subproblem: Subproblem;
  readonly points: Int32Array;
}

interface Offer {
  readonly site: number;
  readonly members: Int32Array;
}

const NO_REST = { clusters: 0, leftOut: [] };

/** Serve the required points, with all others free to help. Any clustering below the target would answer this. */
export function relaxation(problem: Problem, neighbourhood: Neighbourhood): Question {
  const { catalogue, required, isWhole } = neighbourhood;
  const candidates = new Set(neighbourhood.candidates);
  const points = new Set(neighbourhood.points);
  for (const site of problem.openSites) {
    const members = catalogue.at(site).members();
    if (!isWhole && !members.some((point) => neighbourhood.points.has(point))) continue;
    candidates.add(catalogue.at(site));
    for (const point of members) points.add(point);
  }
  const offers = Array.from(candidates, ({ site, members }) => ({ site, members: members() }));
  return pose(problem, { points: Int32Array.from(points), rest: isWhole ? NO_REST : undefined }, offers, required);
}

/**
 * Rebuild the clusters that the neighbourhood touches, from their own points alone. Their centers stay on offer, and
 * may keep any member but the required ones whose span is at the target or beyond.
 */
export function repair(
  problem: Problem,
  neighbourhood: Neighbourhood,
  centerOf: Int32Array,
  isTooFar: (point: number) => boolean,
): Question {
  const isTouched = new Uint8Array(problem.space.siteCount);
  for (const point of neighbourhood.points) if (centerOf[point] !== LEFT_OUT) isTouched[centerOf[point]] = 1;
  for (const { site } of neighbourhood.candidates) if (site >= 0) isTouched[site] = 1;
  const kept = new Map<number, number[]>();
  const points: number[] = [];
  const untouched = new Uint8Array(problem.space.siteCount);
  const rest = { clusters: 0, leftOut: [] as number[] };
  for (let point = 0; point < centerOf.length; point++) {
    const center = centerOf[point];
    if (center === LEFT_OUT) {
      (neighbourhood.points.has(point) ? points : rest.leftOut).push(point);
    } else if (isTouched[center]) {
      points.push(point);
      if (!kept.has(center)) kept.set(center, []);
      if (!(neighbourhood.required.has(point) && isTooFar(point))) kept.get(center)?.push(point);
    } else if (!untouched[center]) {
      untouched[center] = 1;
      rest.clusters++;
    }
  }
  const offers: Offer[] = Array.from(kept, ([center, members]) => {
    const candidate = neighbourhood.catalogue.at(center);
    return { site: candidate.site, members: Int32Array.from(new Set([...candidate.members(), ...members])) };
  });
  for (const { site, members } of neighbourhood.candidates)
    if (!kept.has(site)) offers.push({ site, members: members() });
  return pose(problem, { points: Int32Array.from(points), rest }, offers);
}

/** The problem itself, given every candidate. */
export function entirety(problem: Problem, candidates: readonly Candidate[]): Question {
  const offers = candidates.map(({ site, members }) => ({ site, members: members() }));
  return pose(problem, { points: identity(new Int32Array(problem.space.size)), rest: NO_REST }, offers);
}

/** All points are required, unless only `some` are. */
function pose(problem: Problem, scope: Scope, offers: readonly Offer[], some?: ReadonlySet<number>): Question {
  const { points } = scope;
  const rule = restrictRule(problem.rule, points);
  const conditions = conditionsOf(problem, scope, rule);
  const placeOf = new Map(Array.from(points, (point, place) => [point, place]));
  const forced = new Set(problem.openSites);
  const balls: Ball[] = [];
  for (const { site, members: offered } of offers) {
    const needsOwn = problem.space.selfCentered && site >= 0;
    const own = needsOwn ? (placeOf.get(site) ?? -1) : -1;
    const places = offered.map((point) => placeOf.get(point) ?? -1).filter((place) => place >= 0);
    const members = conditions.reduce((left: Int32Array, condition) => condition.narrow?.(left, own) ?? left, places);
    const mustOpen = forced.has(site);
    if (holdsEnough(rule, members, site) && (!needsOwn || members.includes(own)))
      balls.push({ members, site, own, mustOpen });
    else if (mustOpen) balls.push({ members: new Int32Array(0), site, own: -1, mustOpen });
  }
  const required = Uint8Array.from(points, (point) => Number(some?.has(point) ?? true));
  const outliers = Math.max(0, problem.outliers - (scope.rest?.leftOut.length ?? 0));
  return { subproblem: { rule, required, outliers, balls, conditions }, points };
}

function holdsEnough(rule: Rule, members: Int32Array, site: number): boolean {
  return rule.min.every((_, measure) => {
    const total = rule.amounts
      ? members.reduce((sum, point) => sum + amountOf(rule, point, measure), 0)
      : members.length;
    return total * SUM_SLACK >= minAt(rule, site, measure);
  });
}

/** Writes an answer into a clustering. A free cluster is named after its first member. */
export function applyAnswer({ points, subproblem }: Question, ballOf: Int32Array, centerOf: Int32Array): void {
  const names = subproblem.balls.map(({ site }) => site);
  ballOf.forEach((ball, place) => {
    if (ball >= 0 && names[ball] < 0) names[ball] = points[place];
    centerOf[points[place]] = ball < 0 ? LEFT_OUT : names[ball];
  });
}

/** The bound that an infeasible relaxation proves. */
export function boundOf({ space }: Problem, question: Question, core: number[], distance: number): Bound {
  const points = core.map((place) => question.points[place]);
  const sites = question.subproblem.balls.filter(({ mustOpen }) => mustOpen).map(({ site }) => site);
  return { kind: "subproblem", distance, length: space.toLength(distance), points, ...(sites.length > 0 && { sites }) };
}
