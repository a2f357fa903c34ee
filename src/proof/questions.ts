// The two subproblems that a neighbourhood poses. One asks too little, so "no" is a proof about the whole problem.
// The other asks too much, so "yes" is a better clustering.
import { restrictRule } from "../rule/rule.js";
import { type Bound, LEFT_OUT, type Problem } from "../solver/problem.js";
import { identity } from "../space/kd-build.js";
import type { Candidate } from "./centers.js";
import type { Neighbourhood } from "./neighbourhood.js";
import { type Ball, mostClusters, type Subproblem } from "./subproblem.js";

/** A subproblem, with the point and the site (−1 if free) that each of its numbers stands for. */
export interface Question {
  readonly subproblem: Subproblem;
  readonly points: Int32Array;
  readonly sites: number[];
}

interface Offer {
  readonly site: number;
  readonly members: Int32Array;
}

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
  return pose(problem, Int32Array.from(points), offers, (point) => required.has(point), problem.outliers);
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
  let outliers = problem.outliers;
  for (let point = 0; point < centerOf.length; point++) {
    const center = centerOf[point];
    if (center === LEFT_OUT) {
      if (neighbourhood.points.has(point)) points.push(point);
      else outliers--;
    } else if (isTouched[center]) {
      points.push(point);
      if (!kept.has(center)) kept.set(center, []);
      if (!(neighbourhood.required.has(point) && isTooFar(point))) kept.get(center)?.push(point);
    }
  }
  const offers: Offer[] = Array.from(kept, ([center, members]) => {
    const candidate = neighbourhood.catalogue.at(center);
    return { site: candidate.site, members: Int32Array.from(new Set([...candidate.members(), ...members])) };
  });
  for (const { site, members } of neighbourhood.candidates)
    if (!kept.has(site)) offers.push({ site, members: members() });
  return pose(problem, Int32Array.from(points), offers, () => true, Math.max(0, outliers));
}

/** The problem itself, given every candidate. */
export function entirety(problem: Problem, candidates: readonly Candidate[]): Question {
  const offers = candidates.map(({ site, members }) => ({ site, members: members() }));
  return pose(problem, identity(new Int32Array(problem.space.size)), offers, () => true, problem.outliers);
}

function pose(
  { space, rule: fullRule, openSites }: Problem,
  points: Int32Array,
  offers: readonly Offer[],
  isRequired: (point: number) => boolean,
  outliers: number,
): Question {
  const rule = restrictRule(fullRule, points);
  const placeOf = new Map(Array.from(points, (point, place) => [point, place]));
  const forced = new Set(openSites);
  const balls: Ball[] = [];
  const sites: number[] = [];
  for (const offer of offers) {
    const places = offer.members.map((point) => placeOf.get(point) ?? -1).filter((place) => place >= 0);
    const needsOwn = space.selfCentered && offer.site >= 0;
    const own = needsOwn ? (placeOf.get(offer.site) ?? -1) : -1;
    const mustOpen = forced.has(offer.site);
    const canOpen = mostClusters(rule, places) > 0 && (!needsOwn || places.includes(own));
    if (!canOpen && !mustOpen) continue;
    balls.push(canOpen ? { members: places, own, mustOpen } : { members: new Int32Array(0), own: -1, mustOpen });
    sites.push(offer.site);
  }
  const required = Uint8Array.from(points, (point) => Number(isRequired(point)));
  return { subproblem: { rule, required, outliers, balls }, points, sites };
}

/** Writes an answer into a clustering. A free cluster is named after its first member. */
export function applyAnswer({ points, sites }: Question, ballOf: Int32Array, centerOf: Int32Array): void {
  const names = [...sites];
  ballOf.forEach((ball, place) => {
    if (ball >= 0 && names[ball] < 0) names[ball] = points[place];
    centerOf[points[place]] = ball < 0 ? LEFT_OUT : names[ball];
  });
}

/** The bound that an infeasible relaxation proves. */
export function boundOf({ space }: Problem, question: Question, core: number[], distance: number): Bound {
  const points = core.map((place) => question.points[place]);
  const sites = question.sites.filter((_, ball) => question.subproblem.balls[ball].mustOpen);
  return { kind: "subproblem", distance, length: space.toLength(distance), points, ...(sites.length > 0 && { sites }) };
}
