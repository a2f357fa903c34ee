import type { Steps } from "../parallel/steps.js";
import { identity } from "../space/kd-build.js";
import { shareAmong } from "../transport/sharing.js";
import { LEFT_OUT, type Problem, sitesOf } from "./problem.js";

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
