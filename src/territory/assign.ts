// From open sites to a clustering.
import type { Random } from "../random.js";
import { isComplete, LEFT_OUT, lossOf, type Problem } from "../solver/problem.js";
import { Neighbours } from "../space/neighbours.js";
import type { Balls } from "./balls.js";
import type { Gauge } from "./gauges.js";
import { Packing } from "./packing.js";

/** Moves of a packing: for any, and for each site. */
const PATIENCE = 200;
const PATIENCE_PER_SITE = 40;

/** A valid clustering on these sites with no distance beyond the balls' limit, or null if none is found. */
export function assign(
  problem: Problem,
  gauges: readonly Gauge[],
  balls: Balls,
  sites: readonly number[],
  random: Random,
): Int32Array | null {
  const patience = PATIENCE + PATIENCE_PER_SITE * sites.length;
  const centerOf =
    gauges.length === 1
      ? toNearest(problem, sites, balls.limit)
      : new Packing(
          problem,
          sites,
          sites.map((site) => balls.members(site)),
          random,
        ).solve(gauges, patience);
  const isValid =
    centerOf && isComplete(problem, { centerOf }) && lossOf(problem, centerOf) <= (problem.spareWeight ?? Infinity);
  return isValid ? centerOf : null;
}

/** Where clusters have no limits. */
function toNearest({ space }: Problem, sites: readonly number[], limit: number): Int32Array {
  const index = space.indexSites(Int32Array.from(sites));
  const found = new Neighbours();
  const centerOf = new Int32Array(space.size).map((_, point) => {
    index.nearest(point, limit, 1, found);
    return found.length > 0 ? sites[found.ids[0]] : LEFT_OUT;
  });
  if (space.selfCentered) for (const site of sites) centerOf[site] = site;
  return centerOf;
}
