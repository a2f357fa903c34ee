// The first regions of a map, and the last resort for regions that could not be mended.
import FlatQueue from "flatqueue";
import type { Census } from "../../bounds/census.js";
import { LEFT_OUT } from "../../model/problem.js";
import type { Count } from "../../rule/count.js";
import type { Carver } from "./carve.js";
import { seatNearest } from "./patch.js";
import type { Regions } from "./regions.js";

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
export function seed(map: Regions, carver: Carver, counts: { even: number; wanted: number; most: number }): void {
  const { problem, level, ledger } = map;
  const { maxRadius = Infinity } = problem;
  const widest = new FlatQueue<number>();
  const open = (piece: number[]): void => {
    const region = map.open(piece);
    const rank = ledger.quorums(region) < 2 ? 0 : -map.reach[map.edgeOf(region)];
    if (piece.length > 1) widest.push(region, rank);
  };
  for (const piece of carver.carve(Array.from(level.points.keys()), counts.even)) open(piece);
  while (widest.length > 0 && map.count < counts.most) {
    if (map.count >= counts.wanted && -(widest.peekValue() as number) <= maxRadius) break;
    for (const half of carver.cut(map.close(widest.pop() as number), 2)) open(half);
  }
  const regions = map.regions();
  for (const site of problem.openSites) seatNearest(map, regions, site);
}

/**
 * Closes the regions that are not valid. Their areas join valid neighbours where they fit, or else form a region with
 * those around them. With a minimum alone, this serves every component that is large enough.
 */
export function salvage(map: Regions, most: number): void {
  const { regionOf, ledger } = map;
  const { maxRadius = Number.MAX_VALUE } = map.problem;
  const closeIfFaulty = (region: number): void => {
    if (!map.isValid(region) || map.reach[map.edgeOf(region)] > maxRadius) map.close(region);
  };
  const areas = Array.from(regionOf.keys());
  for (const region of map.regions()) closeIfFaulty(region);
  spread(map, (area, region, reach) => reach <= maxRadius && ledger.canTake(region, area));
  for (const piece of map.connectivity.piecesOf(areas.filter((area) => regionOf[area] === LEFT_OUT))) {
    if (map.count < most) closeIfFaulty(map.open(piece));
  }
}

/** Lets each region take the left-out areas next to it that it `accepts`, ring by ring. */
export function spread(map: Regions, accepts: (area: number, region: number, reach: number) => boolean): void {
  const { regionOf, centers } = map;
  const { offsets, targets } = map.level.graph;
  const served = Array.from(regionOf.keys()).filter((area) => regionOf[area] !== LEFT_OUT);
  for (const area of served) {
    const region = regionOf[area];
    for (const other of targets.subarray(offsets[area], offsets[area + 1])) {
      if (regionOf[other] !== LEFT_OUT) continue;
      const reach = map.reachOf(other, centers[region]);
      if (!accepts(other, region, reach)) continue;
      map.move(other, region);
      served.push(other);
    }
  }
}
