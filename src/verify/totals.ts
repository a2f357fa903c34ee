// How many clusters some points can make, by their totals alone.
import { allowed, areEnough, type Demand, enough, narrowed, total, usefulAmount } from "./demands.js";
import { piecesOf } from "./links.js";
import type { Request } from "./request.js";

/** No more valid clusters than this can be made of the points. */
export function mostByTotals(request: Request, points: readonly number[]): number {
  const { links, distances, count } = request;
  const demands = request.demands.map((demand) => narrowed(demand, points));
  const mostOf = (among: readonly number[]) =>
    Math.min(among.length, ...demands.map((demand) => filledBy(demand, among)));
  // Each point that is enough alone is in one cluster at most. Any other cluster lies within one piece of the rest.
  const rest = points.filter((point) => !areEnough(demands, [point]));
  const byPieces = piecesOf(links, rest).reduce((sum, piece) => sum + mostOf(piece), points.length - rest.length);
  return Math.min(mostOf(points), byPieces, distances.siteCount, count.most);
}

/** No fewer valid clusters than this serve the points, but for those that may be left out. */
export function fewestByTotals(request: Request, points: readonly number[]): number {
  const { links, outliers, options } = request;
  const size = narrowed(request.demands[0], points);
  const pieces = outliers === 0 ? piecesOf(links, points) : [];
  const byPieces = pieces.reduce((sum, piece) => sum + neededFor(size, piece, 0), 0);
  return Math.max(neededFor(size, points, outliers), byPieces, new Set(Array.from(options.openSites ?? [])).size);
}

function filledBy(demand: Demand, points: readonly number[]): number {
  const supply = total(points, usefulAmount(demand));
  if (!demand.bySite) return demand.min > 0 ? Math.floor(supply / enough(demand)) : Infinity;
  const needs = Float64Array.from(demand.bySite.keys(), (site) => enough(demand, site)).sort();
  return runningTotals(needs).filter((need) => need <= supply).length;
}

function neededFor(size: Demand, points: readonly number[], outliers: number): number {
  if (points.length <= outliers) return 0;
  const served = Float64Array.from(points, size.amountOf)
    .sort()
    .subarray(0, points.length - outliers);
  const load = served.reduce((sum, amount) => sum + amount, 0);
  const loners = served.filter((amount) => 2 * amount > allowed(size)).length;
  if (!size.bySite) return Math.max(1, loners, Math.ceil(load / allowed(size)) || 0);
  const rooms = Float64Array.from(size.bySite.keys(), (site) => allowed(size, site))
    .sort()
    .reverse();
  return Math.max(loners, 1 + runningTotals(rooms).filter((room) => room < load).length);
}

function runningTotals(values: Float64Array): Float64Array {
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}
