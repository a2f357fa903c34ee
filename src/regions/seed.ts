// The first regions of a plan, and the last resort for regions that could not be mended.
import FlatQueue from "flatqueue";
import type { Count } from "../rule/count.js";
import { LEFT_OUT } from "../solver/problem.js";
import type { Carver } from "./carve.js";
import type { Census } from "./census.js";
import { seatNearest } from "./patch.js";
import type { Plan } from "./plan.js";

/** How nearly the first regions use up what the limits allow: by default, and where their number is the goal. */
const USUAL_FILL = 0.85;
const KEEN_FILL = 0.96;

/** How many regions to start with. */
export function firstCount({ most, fewest, heavy }: Census, count: Count): number {
  const filled = (fill: number): number => Math.ceil(heavy + fill * (most - heavy));
  const wanted = {
    most: Math.max(filled(KEEN_FILL), fewest),
    fewest: Math.floor(fewest / KEEN_FILL),
    any: Math.max(filled(USUAL_FILL), Math.round((fewest + most) / 2)),
  }[count.goal ?? "any"];
  return Math.min(count.most, Math.max(count.least, wanted));
}

/**
 * Cuts the map into `even` regions of equal load. Then it halves the widest until there are `wanted`, and on up to
 * `most` while one exceeds `maxRadius`.
 */
export function seed(plan: Plan, carver: Carver, counts: { even: number; wanted: number; most: number }): void {
  const { problem, level, ledger } = plan;
  const { maxRadius = Infinity } = problem;
  const widest = new FlatQueue<number>();
  const open = (piece: number[]): void => {
    const region = plan.open(piece);
    const rank = ledger.quorums(region) < 2 ? 0 : -plan.reach[plan.edgeOf(region)];
    if (piece.length > 1) widest.push(region, rank);
  };
  for (const piece of carver.carve(Array.from(level.points.keys()), counts.even)) open(piece);
  while (widest.length > 0 && plan.count < counts.most) {
    if (plan.count >= counts.wanted && -(widest.peekValue() as number) <= maxRadius) break;
    for (const half of carver.cut(plan.close(widest.pop() as number), 2)) open(half);
  }
  const regions = plan.regions();
  for (const site of problem.openSites) seatNearest(plan, regions, site);
}

/**
 * Closes the regions that are not valid. Their areas join valid neighbours where they fit, or else form a region with
 * those around them. With a minimum alone, this serves every component that is large enough.
 */
export function salvage(plan: Plan, most: number): void {
  const { regionOf, ledger } = plan;
  const { maxRadius = Number.MAX_VALUE } = plan.problem;
  const closeIfFaulty = (region: number): void => {
    if (!plan.isValid(region) || plan.reach[plan.edgeOf(region)] > maxRadius) plan.close(region);
  };
  const areas = Array.from(regionOf.keys());
  for (const region of plan.regions()) closeIfFaulty(region);
  spread(plan, (area, region, reach) => reach <= maxRadius && ledger.canTake(region, area));
  for (const piece of plan.connectivity.piecesOf(areas.filter((area) => regionOf[area] === LEFT_OUT))) {
    if (plan.count < most) closeIfFaulty(plan.open(piece));
  }
}

/** Lets each region take the left-out areas next to it that it `accepts`, ring by ring. */
export function spread(plan: Plan, accepts: (area: number, region: number, reach: number) => boolean): void {
  const { regionOf, centers } = plan;
  const { offsets, targets } = plan.level.graph;
  const served = Array.from(regionOf.keys()).filter((area) => regionOf[area] !== LEFT_OUT);
  for (const area of served) {
    const region = regionOf[area];
    for (const other of targets.subarray(offsets[area], offsets[area + 1])) {
      if (regionOf[other] !== LEFT_OUT) continue;
      const reach = plan.reachOf(other, centers[region]);
      if (!accepts(other, region, reach)) continue;
      plan.move(other, region, reach);
      served.push(other);
    }
  }
}
