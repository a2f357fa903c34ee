import { LEFT_OUT, type Problem, sitesOf } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { type Rule, restrictRule } from "../rule/rule.js";
import { identity } from "../space/kd-build.js";
import type { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import { MinCostFlow } from "./min-cost-flow.js";
import { assignWhole, sizesAt, solveAfresh } from "./transport.js";

/**
 * Shares the served points anew among the sites that are open, in place, so that no point is farther than `limit` and
 * clusters have no strays that the limits do not force. Returns false, and changes nothing, if it finds no valid way.
 */
export function* reassign(problem: Problem, centerOf: Int32Array, limit: number): Steps<boolean> {
  const sites = sitesOf(problem.space, centerOf);
  const served = identity(new Int32Array(centerOf.length)).filter((point) => centerOf[point] !== LEFT_OUT);
  const sinkOf = sites.length > 0 ? yield* shareAmong(problem, served, sites, limit) : null;
  for (let i = 0; sinkOf && i < served.length; i++) centerOf[served[i]] = sites[sinkOf[i]];
  return sinkOf !== null;
}

/** A transport may take this much work, and this many times that of one look at every distance. */
const ALLOWANCE = { base: 1e8, passes: 30 };

/**
 * A valid clustering of `points`, none farther than `limit` from its center, in which exactly `sites` open. It gives the
 * position in `sites` for each of them, or null if it finds none; for plain counts that is rare unless there is none.
 *
 * Size times distance is made least, so each point joins the site whose distance plus a price is least. Such cells are
 * star-shaped around their sites and never interleave; only the limit, whole points and quotas make exceptions. It looks
 * at every pair of a point and a site, and so is meant for few sites. Where points are the sites, they are among `points`.
 */
export function* shareAmong(
  { space, rule }: { space: Space; rule: Rule },
  points: Int32Array,
  sites: Int32Array,
  limit: number,
): Steps<Int32Array | null> {
  const own = restrictRule(rule, points);
  const seats = new Map(space.selfCentered ? Array.from(sites, (site, sink) => [site, sink]) : []);
  const reach = Math.min(limit, Number.MAX_VALUE);
  const quote = (index: number, offers: Neighbours): void => {
    const point = points[index];
    const seat = seats.get(point);
    offers.length = 0;
    for (let sink = seat ?? 0; sink <= (seat ?? sites.length - 1); sink++) {
      const distance = space.distance(point, sites[sink]);
      if (distance <= reach) offers.push(sink, distance);
    }
  };
  const flow = new MinCostFlow({ ...sizesAt(own, points.length, sites), quote });
  const isSolved = yield* solveAfresh(flow, ALLOWANCE.base + ALLOWANCE.passes * points.length * sites.length);
  const sinkOf = isSolved ? yield* assignWhole(flow, own, sites) : null;
  space.work += flow.work;
  return sinkOf;
}
