// Says why totals alone rule out the number of clusters that was asked for, and which nearest request could work.

import type { Problem } from "../model/problem.js";
import { fewestClusters, mostClusters } from "../rule/totals.js";
import type { Options } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { type Phrase, say } from "../wording/phrase.js";
import { type Advise, type Change, roundedUp, sizesAround, tidy } from "./advice.js";
import { balancedSizes, sizesOf } from "./limits.js";
import { totalOf } from "./pose.js";
import type { Part } from "./prepare.js";

/** The balance that lets a cluster have this size, to two digits. */
function balanceFor(size: number, average: number): Change {
  return { of: "balance", suggestion: roundedUp(tidy(Math.abs(size - average) / average), 2) };
}

/** The weights cannot be balanced so evenly. */
export function noBalance(part: Part, problem: Problem, options: Options, advise: Advise): Phrase | undefined {
  const { space, rule, outliers } = problem;
  const { balance, clusters, minSize = 0, maxSize = Infinity, weights } = options;
  if (!weights || balance === undefined || typeof clusters !== "number") return undefined;
  // No balance helps where there are too few centers.
  if (clusters > Math.min(space.size, space.siteCount)) return undefined;
  const total = totalOf(part, weights);
  const average = total / clusters;
  const { min, max } = balancedSizes(options, total);
  const range = say`${{ option: "balance", value: shareOf(balance) }} with ${clusters} clusters means sizes of ${tidy(min)} to ${tidy(max)}`;
  const heaviest = Array.from(part.pointOrder).sort((a, b) => weights[b] - weights[a])[outliers];
  if (weights[heaviest] > max * (1 + 1e-9) && weights[heaviest] <= maxSize) {
    const fewer = Math.max(1, Math.floor((total * (1 + shareOf(balance))) / weights[heaviest]));
    const advice = advise([balanceFor(weights[heaviest], average), { of: "clusters", suggestion: fewer }]);
    return say`${range}, but ${{ point: heaviest }} alone weighs ${weights[heaviest]}.${advice}`;
  }
  // Whole weights round the limits inwards, which can leave the average outside them.
  const [low, high] = [rule.min[0], Math.min(...rule.max)];
  if (rule.bySite || minSize > min || maxSize < max || (low <= average && (average <= high || outliers > 0)))
    return undefined;
  // The range must reach a total that the weights can have on each side of the average.
  const step = commonDivisor(part, weights);
  const below = Math.floor(average / step) * step;
  const farthest = outliers > 0 || 2 * (average - below) > step ? below : below + step;
  return say`${range}, and these weights add up to no such sizes.${advise([balanceFor(farthest, average)])}`;
}

/** Of whole weights. */
function commonDivisor({ pointOrder }: Part, weights: ArrayLike<number>): number {
  const divisorOf = (a: number, b: number): number => (b === 0 ? a : divisorOf(b, a % b));
  return pointOrder.reduce((divisor, point) => divisorOf(weights[point], divisor), 0);
}

/** The count lies outside what the sizes, quotas and sites allow. */
export function noCount(part: Part, problem: Problem, options: Options, advise: Advise): Phrase | undefined {
  const { space, rule, count, outliers, openSites } = problem;
  if (!count && !rule.bySite) return undefined;
  const { weights, minSize, maxSize } = options;
  const total = totalOf(part, weights);
  const all = weights ? `A total weight of ${tidy(total)}` : `${total} point${total === 1 ? "" : "s"}`;
  const most = Math.min(mostClusters(rule, space.size), space.siteCount);
  const fewest = Math.max(fewestClusters(rule, space.size, outliers), openSites.length);
  const countOf = (suggestion: number): Change | false =>
    fewest <= most && { of: typeof options.clusters === "number" ? "clusters" : "maxClusters", suggestion };
  const served = weights ? total : total - outliers;
  const roomFor = (clusters: number): Change | false =>
    maxSize !== undefined &&
    maxSize * clusters < served && { of: "maxSize", suggestion: sizesAround(served / clusters, options).above };
  if (fewest === Infinity) {
    const { max } = sizesOf(options, total);
    const limits = Array.from(part.siteOrder, (site) => Math.min(max, options.siteMaxSizes?.[site] ?? max));
    const room = tidy(limits.reduce((a, b) => a + b));
    const lack = tidy(served - room);
    const raise = say` Raise ${{ option: "siteMaxSizes" }} by ${lack} in all, or add sites. That is only a bound.`;
    const remedy = max * space.siteCount >= served ? raise : say` Add sites.${advise([roomFor(space.siteCount)])}`;
    return say`${all} cannot be served: all ${space.siteCount} sites together have room for ${room}.${remedy}`;
  }
  if (count && count.least > most) {
    const isSizes =
      minSize !== undefined && minSize * count.least > total && count.least <= Math.min(space.size, space.siteCount);
    const smaller =
      isSizes && ({ of: "minSize", suggestion: sizesAround(total / count.least, options).below } as const);
    const cause =
      count.least > space.siteCount
        ? `there ${space.siteCount === 1 ? "is only 1 place" : `are only ${space.siteCount} places`} for a center`
        : `at most ${most} can each reach their minimum`;
    return say`${all} cannot form ${count.least} clusters: ${cause}.${advise([countOf(most), smaller])}`;
  }
  if (count && count.most < fewest) {
    const larger = openSites.length <= count.most && roomFor(count.most);
    const cause =
      openSites.length === fewest ? `${fewest} sites must open` : `the greatest sizes take at least ${fewest}`;
    return say`${all} cannot be served by ${count.most} cluster${count.most === 1 ? "" : "s"}: ${cause}.${advise([countOf(fewest), larger])}`;
  }
  if (fewest <= most || !rule.bySite) return undefined;
  return say`${all} cannot be shared among the sites: their greatest sizes take at least ${fewest} clusters, and at most ${most} can each reach their minimum.`;
}
