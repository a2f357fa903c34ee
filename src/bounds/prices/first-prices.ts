import { sumOf } from "../../arrays.js";
import type { Assigned } from "../../assign/to-sites.js";
import { listClusters } from "../../model/cluster-lists.js";
import { LEFT_OUT, reachOf } from "../../model/problem.js";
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

/** Guesses of what one more cluster would save, as shares of what one costs. In the plane it is about a half. */
const SAVINGS = [0.5, 0.25];
const HALVINGS = 20;

/**
 * Prices to start from. Where a minimum holds clusters back, the members of a cluster share its cost. Where a count does,
 * all clusters gain alike at the best prices, and a point pays something between its costs at its nearest two centers.
 */
export function guessPrices(sum: Sum, centerOf: Int32Array): Float64Array[] {
  const { space, rule, count } = sum.problem;
  const shared = usualCosts(sum, centerOf);
  if (!count && !rule.capped) return [shared];
  const { sites, offsets, members } = listClusters(centerOf, space.siteCount);
  const [firsts, seconds] = nearestCosts(sum, sites, shared);
  const clusterCost = sumOf(firsts) / sites.length;
  const guesses = SAVINGS.map((saving) => {
    const prices = firsts.slice();
    for (let cluster = 0; cluster < sites.length; cluster++) {
      const own = members.subarray(offsets[cluster], offsets[cluster + 1]);
      const priceAt = (point: number, rate: number): number =>
        Math.max(firsts[point], Math.min(seconds[point], rate * sum.weights[point]));
      const gainAt = (rate: number): number =>
        own.reduce((gain, point) => gain + priceAt(point, rate) - firsts[point], 0);
      let [low, high] = [0, own.reduce((most, point) => Math.max(most, seconds[point] / sum.weights[point] || 0), 0)];
      for (let step = 0; step < HALVINGS; step++) {
        const middle = (low + high) / 2;
        if (gainAt(middle) > saving * clusterCost) high = middle;
        else low = middle;
      }
      for (const point of own) prices[point] = priceAt(point, low);
    }
    return prices;
  });
  return [...guesses, shared];
}

/** Each point's costs at its nearest two of these sites. Its usual cost stands in where there are fewer. */
function nearestCosts(sum: Sum, sites: Int32Array, usual: Float64Array): Float64Array[] {
  const index = sum.problem.space.indexSites(sites);
  const found = new Neighbours();
  const [firsts, seconds] = [usual.slice(), usual.slice()];
  for (let point = 0; point < usual.length; point++) {
    index.nearest(point, reachOf(sum.problem), 2, found);
    found.sort();
    const [first, second] = [0, 1].map((rank) =>
      rank < found.length ? sum.costAt(point, found.distances[rank]) : Infinity,
    );
    if (first < Infinity) firsts[point] = first;
    seconds[point] = sum.weights[point] === 0 ? 0 : second < Infinity ? second : firsts[point] + usual[point];
  }
  return [firsts, seconds];
}

/** A flow's prices, with that of each center set so that its cluster neither gains nor loses. */
export function levelPrices(sum: Sum, { prices, centerOf }: Assigned): Float64Array {
  if (!centerOf || !sum.problem.space.selfCentered) return prices;
  const level = prices.slice();
  for (const [point, site] of centerOf.entries()) {
    if (site !== LEFT_OUT) level[site] += sum.costOf(point, site) - prices[point];
  }
  return level;
}
