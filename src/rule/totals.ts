// How many clusters there can be, by totals alone.
import { sumOf } from "../arrays.js";
import { amountOf, maxAt, minAt, type Rule } from "./rule.js";

/** Keeps a count that comes from a sum of fractions on the safe side of rounding. */
const SUM_SLACK = 1e-12;

/** A point brings no more to a cluster than the largest minimum, since the rest of it is of no use to another. */
export function usefulAmount(rule: Rule, measure: number): number {
  const { bySite, min, width } = rule;
  return bySite
    ? bySite.min.reduce((most, limit, at) => (at % width === measure ? Math.max(most, limit) : most), 0)
    : min[measure];
}

/** No valid clustering of `size` points has more clusters. */
export function mostClusters(rule: Rule, size: number): number {
  let most = size;
  for (let m = 0; m < rule.width; m++) {
    const useful = usefulAmount(rule, m);
    let total = rule.amounts ? 0 : size;
    for (let point = 0; rule.amounts && point < size; point++) total += Math.min(useful, amountOf(rule, point, m));
    total *= 1 + SUM_SLACK;
    if (rule.bySite) {
      const needs = runningTotals(limitsOfSites(rule, (site) => minAt(rule, site, m)));
      most = Math.min(most, needs.filter((need) => need <= total).length);
    } else if (useful > 0) most = Math.min(most, Math.floor(total / useful));
  }
  return most;
}

/** No valid clustering that leaves out at most `outliers` of `size` points has fewer. Infinity if sites are too few. */
export function fewestClusters(rule: Rule, size: number, outliers: number): number {
  const served = Math.max(0, size - outliers);
  let fewest = Math.min(1, served);
  for (let m = 0; rule.capped && m < rule.width; m++) {
    let total = served;
    if (rule.amounts) {
      const amounts = new Float64Array(size).map((_, point) => amountOf(rule, point, m));
      const lightest = outliers > 0 ? amounts.sort().subarray(0, served) : amounts;
      total = sumOf(lightest) * (1 - SUM_SLACK);
      // No two of these share a cluster.
      fewest = Math.max(fewest, lightest.filter((amount) => 2 * amount > rule.max[m]).length);
    }
    if (total === 0) continue;
    if (rule.bySite) {
      const rooms = runningTotals(limitsOfSites(rule, (site) => maxAt(rule, site, m)).reverse());
      const last = rooms.findIndex((room) => room >= total);
      fewest = Math.max(fewest, last < 0 ? Infinity : last + 1);
    } else fewest = Math.max(fewest, Math.ceil(total / rule.max[m]));
  }
  return fewest;
}

function runningTotals(values: Float64Array): Float64Array {
  for (let i = 1; i < values.length; i++) values[i] += values[i - 1];
  return values;
}

/** In rising order. */
function limitsOfSites({ bySite, width }: Rule, limitAt: (site: number) => number): Float64Array {
  return new Float64Array((bySite?.min.length ?? width) / width - 1).map((_, site) => limitAt(site)).sort();
}
