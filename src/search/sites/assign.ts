// From open sites to a clustering. A maximum flow does it exactly for plain counts. With weights or quotas it gives a
// start, which ejection chains make valid.
import { sumOf } from "../../arrays.js";
import { Cells } from "../../assign/cells.js";
import { MaxFlow } from "../../assign/max-flow.js";
import { ruleWithOutliers } from "../../assign/outlier-sink.js";
import { Rounding } from "../../assign/rounding.js";
import { attachLeftOut } from "../../construct/by-balls.js";
import { answers, LEFT_OUT, type Problem } from "../../model/problem.js";
import { runSync } from "../../parallel/steps.js";
import { identity } from "../../space/kd-build.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Balls } from "./balls.js";
import { type Gauge, mustServe } from "./gauges.js";
import { TOLERANCE } from "./separate.js";

/** The work for those chains: for any clustering, and for each site. */
const ROUNDING_WORK = { base: 4e6, each: 5e5 };
/** The sites fill up together, in these steps, so that rounding takes few of them past a limit. */
const LEVELS = [1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 7 / 8, 1];

/** A valid clustering on these sites with no distance beyond the balls' limit, or null if none is found. */
export function assign(
  problem: Problem,
  gauges: readonly Gauge[],
  balls: Balls,
  sites: readonly number[],
): Int32Array | null {
  const centerOf = gauges.length === 1 ? toNearest(problem, sites, balls.limit) : share(problem, gauges, balls, sites);
  return centerOf && answers(problem, centerOf) ? centerOf : null;
}

function share(problem: Problem, gauges: readonly Gauge[], balls: Balls, sites: readonly number[]): Int32Array | null {
  const { space, outliers } = problem;
  const centers = new Set(space.selfCentered ? sites : []);
  const reaches = sites.map((site) => balls.members(site).filter((point) => point === site || !centers.has(point)));
  const cells = new Cells(space, reaches);
  const sinkOf = pour(problem, gauges, cells, sites, centers);
  if (!sinkOf) return null;
  const quote = (point: number, offers: Neighbours): void => {
    offers.length = 0;
    for (let cell = cells.cellOf[point], arc = cells.offsets[cell]; arc < cells.offsets[cell + 1]; arc++) {
      offers.push(cells.ballOf[arc], space.distance(point, sites[cells.ballOf[arc]]));
    }
    if ((outliers > 0 && !centers.has(point)) || offers.length === 0) offers.push(sites.length, balls.limit);
  };
  const sinks = identity(new Int32Array(sites.length + 1));
  const rounding = new Rounding({ size: space.size, quote }, ruleWithOutliers(problem, sites), sinks, sinkOf);
  const isValid = runSync(
    rounding.run(new Float64Array(sinks.length), ROUNDING_WORK.base + ROUNDING_WORK.each * sites.length),
  );
  space.work += rounding.work;
  if (!isValid) return null;
  const centerOf = sinkOf.map((sink) => (sink < sites.length ? sites[sink] : LEFT_OUT));
  if (outliers > 0) attachLeftOut(problem, centerOf, Int32Array.from(sites), balls.limit);
  return centerOf;
}

/**
 * A flow that meets the size's limits with as much to spare as it can, rounded cell by cell. It gives each point's
 * position in `sites`, or their number if it is left out. Null if the flow shows that there is no clustering.
 */
function pour(
  problem: Problem,
  gauges: readonly Gauge[],
  cells: Cells,
  sites: readonly number[],
  centers: Set<number>,
): Int32Array | null {
  const { space, rule } = problem;
  const limited = gauges.slice(0, -1);
  const [supply, demand] = ["supply", "demand"].map((kind) =>
    limited.find((gauge) => gauge.kind === kind && gauge.tally === rule.tallies[0]),
  );
  const { amounts } = demand ?? supply ?? gauges[gauges.length - 1];
  const flow = new MaxFlow(
    space,
    cells,
    amounts,
    sites.map(() => 1),
  );
  const min = sites.map((site) => supply?.limitAt(site) ?? 0);
  const max = sites.map((site) => demand?.limitAt(site) ?? Infinity);
  flow.fill((ball) => min[ball]);
  if (flow.wanted.some((wanted, ball) => wanted > 1e-9 * min[ball])) return null;
  const total = sumOf(amounts);
  const levels = [...min];
  for (const level of rule.amounts ? LEVELS : [1]) {
    flow.fill((ball) => {
      const top = max[ball] < Infinity ? max[ball] : level === 1 ? total : min[ball] + total / sites.length / 4;
      const rise = min[ball] + level * (top - min[ball]) - levels[ball];
      levels[ball] += rise;
      return rise;
    });
  }
  const order = Array.from(amounts.keys());
  if (demand && total - sumOf(flow.left) < mustServe(problem, demand, order) * (1 - 1e-9)) return null;
  if (rule.amounts) order.sort((a, b) => amounts[b] - amounts[a]);
  const sinkOf = new Int32Array(space.size);
  for (const point of new Set([...centers, ...order])) {
    const cell = cells.cellOf[point];
    let arc = cells.offsets[cell];
    for (let other = arc + 1; other < cells.offsets[cell + 1]; other++)
      if (flow.sent[other] > flow.sent[arc]) arc = other;
    const isLeft = cell === 0 || (!centers.has(point) && problem.outliers > 0 && flow.left[cell] > flow.sent[arc]);
    if (isLeft) flow.left[cell] -= amounts[point];
    else flow.sent[arc] -= amounts[point];
    sinkOf[point] = isLeft ? sites.length : cells.ballOf[arc];
  }
  space.work += 60 * space.size;
  return sinkOf;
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
    const flow = new MaxFlow(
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
