import { sumOf } from "../../arrays.js";
import { LEFT_OUT, reachOf, sitesOf } from "../../model/problem.js";
import { typicalClusterCount } from "../../rule/rule.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Sum } from "./sum.js";

/** A point of no weight, or in a cluster that costs nothing, still has this share of the mean as its scale. */
const LEAST_COST = 0.02;

/** For each point, what its weight costs on average in its cluster. All are positive, if the clustering costs anything. */
export function usualCosts(sum: Sum, centerOf: Int32Array): Float64Array {
  const { weights, problem } = sum;
  const totals = new Float64Array(problem.space.siteCount);
  const held = new Float64Array(problem.space.siteCount);
  for (const [point, site] of centerOf.entries()) {
    if (site === LEFT_OUT) continue;
    totals[site] += sum.costOf(point, site);
    held[site] += weights[point];
  }
  const rate = sumOf(totals) / sumOf(held);
  const least = LEAST_COST * rate * (sum.weight / weights.length);
  return weights.map((weight, point) => {
    const site = centerOf[point];
    return Math.max(least, weight * (site !== LEFT_OUT && totals[site] > 0 ? totals[site] / held[site] : rate));
  });
}

/**
 * Prices to start from. Where a count holds clusters back, a point is worth something between its costs at its nearest
 * two centers. Where a minimum does, the members of a cluster share its cost.
 */
export function guessPrices(sum: Sum, centerOf: Int32Array): Float64Array[] {
  const { space, rule, count } = sum.problem;
  const shared = usualCosts(sum, centerOf);
  if (!count && !rule.capped) return [shared];
  const sites = sitesOf(space, centerOf);
  const index = space.indexSites(sites);
  const found = new Neighbours();
  const between = shared.map((usual, point) => {
    index.nearest(point, reachOf(sum.problem), 2, found);
    found.sort();
    const [first, second] = [0, 1].map((rank) =>
      rank < found.length ? sum.costAt(point, found.distances[rank]) : Infinity,
    );
    return first < Infinity ? Math.min((first + second) / 2, first + usual) : usual;
  });
  return typicalClusterCount(rule, space.size) > 1 ? [between, shared] : [between];
}
