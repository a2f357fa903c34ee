import type { Problem } from "../model/problem.js";
import { amountOf, maxAt, minAt, type Rule } from "../rule/rule.js";
/**
 * The rule for the clusters at these sites, numbered in that order, and for one more that holds the points that are left
 * out. Two more measures limit that one: their number, and their weight.
 */
export function ruleWithOutliers(
  { space, rule, weights, outliers, spareWeight = Infinity }: Problem,
  sites: ArrayLike<number>,
): Rule {
  const width = rule.width + 2;
  const amounts = new Float64Array(space.size * width);
  for (let point = 0; point < space.size; point++) {
    for (let m = 0; m < rule.width; m++) amounts[point * width + m] = amountOf(rule, point, m);
    amounts[point * width + rule.width] = 1;
    amounts[point * width + rule.width + 1] = weights?.[point] ?? 1;
  }
  // The first row holds the loosest limits, and the last those of the points that are left out.
  const min = new Float64Array((sites.length + 2) * width);
  const max = new Float64Array(min.length).fill(Infinity);
  for (let sink = 0; sink < sites.length; sink++) {
    for (let m = 0; m < rule.width; m++) {
      min[(sink + 1) * width + m] = minAt(rule, sites[sink], m);
      max[(sink + 1) * width + m] = maxAt(rule, sites[sink], m);
    }
  }
  max.set([outliers, spareWeight], max.length - 2);
  const loosest = { min: min.slice(0, width), max: max.slice(0, width) };
  return {
    width,
    tallies: [...rule.tallies, "points", "size"],
    amounts,
    ...loosest,
    capped: true,
    bySite: { min, max },
  };
}
