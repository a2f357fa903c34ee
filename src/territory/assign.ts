// From open sites to a clustering.

import { sumOf } from "../arrays.js";
import type { Random } from "../random.js";
import { answers, LEFT_OUT, type Problem } from "../solver/problem.js";
import { identity } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import type { Balls } from "./balls.js";
import { Cells } from "./cells.js";
import { Flow } from "./flow.js";
import { type Gauge, mustServe } from "./gauges.js";
import { Packing } from "./packing.js";
import { TOLERANCE } from "./separate.js";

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
  return centerOf && answers(problem, centerOf) ? centerOf : null;
}

/** Whether each limit on its own could be met on these sites, if points could be divided. */
export function mightAssign(
  problem: Problem,
  gauges: readonly Gauge[],
  balls: Balls,
  sites: readonly number[],
): boolean {
  const { space } = problem;
  const cells = new Cells(
    space,
    sites.map((site) => balls.members(site)),
  );
  return gauges.every((gauge) => {
    const flow = new Flow(
      space,
      cells,
      gauge.amounts,
      sites.map(() => 1),
    );
    const total = sumOf(flow.left);
    flow.fill((ball) => gauge.limitAt(sites[ball]));
    if (gauge.kind === "supply") return sumOf(flow.wanted) <= TOLERANCE * total;
    const needed = problem.outliers > 0 ? mustServe(problem, gauge, identity(new Int32Array(space.size))) : total;
    return total - sumOf(flow.left) >= needed - TOLERANCE * total;
  });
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
