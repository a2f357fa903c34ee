// Says why totals alone rule out the number of clusters that was asked for, and which nearest request would work.
import { fewestClusters, mostClusters } from "../rule/totals.js";
import type { Problem } from "../solver/problem.js";
import type { Options } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { joinPhrases, type Phrase, say, using } from "../wording/phrase.js";
import { balancedSizes } from "./limits.js";
import { totalOf } from "./pose.js";
import type { Part } from "./prepare.js";

/** Hides the rounding in a sum of fractions. */
export const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(12)));

/** The weights cannot be balanced so evenly. */
export function noBalance(part: Part, { space, rule, outliers }: Problem, options: Options): Phrase | undefined {
  const { balance, clusters, minSize = 0, maxSize = Infinity, weights } = options;
  if (!weights || balance === undefined || typeof clusters !== "number") return undefined;
  // No balance helps where there are too few centers.
  if (clusters > Math.min(space.size, space.siteCount)) return undefined;
  const total = totalOf(part, weights);
  const { min, max } = balancedSizes(options, total);
  const range = say`${{ option: "balance", value: balance }} with ${clusters} clusters means sizes of ${tidy(min)} to ${tidy(max)}`;
  const atLeast = (size: number): Phrase =>
    using("balance", Math.ceil((1e6 * Math.abs(size * clusters - total)) / total) / 1e6);
  const heaviest = Array.from(part.pointOrder).sort((a, b) => weights[b] - weights[a])[outliers];
  if (weights[heaviest] > max * (1 + 1e-9) && weights[heaviest] <= maxSize) {
    const fewer = using("clusters", Math.max(1, Math.floor((total * (1 + shareOf(balance))) / weights[heaviest])));
    return say`${range}, but ${{ point: heaviest }} alone weighs ${weights[heaviest]}. The nearest that could work is ${atLeast(weights[heaviest])} or ${fewer}.`;
  }
  // Whole weights round the limits inwards, which can leave the average outside them.
  const [low, high] = [rule.min[0], Math.min(...rule.max)];
  const average = total / clusters;
  if (rule.bySite || minSize > min || maxSize < max || (low <= average && (average <= high || outliers > 0)))
    return undefined;
  const widest = average + Math.max(Math.abs(low - average), Math.abs(high - average));
  return say`${range}, and these weights add up to no such sizes. Try ${atLeast(widest)} or more.`;
}

/** The count lies outside what the sizes, quotas and sites allow. */
export function noCount(part: Part, problem: Problem, options: Options): Phrase | undefined {
  const { space, rule, count, outliers, openSites } = problem;
  if (!count && !rule.bySite) return undefined;
  const { weights, minSize, maxSize } = options;
  const total = totalOf(part, weights);
  const all = weights ? `A total weight of ${tidy(total)}` : `${total} point${total === 1 ? "" : "s"}`;
  const most = Math.min(mostClusters(rule, space.size), space.siteCount);
  const fewest = Math.max(fewestClusters(rule, space.size, outliers), openSites.length);
  const option = typeof options.clusters === "number" ? "clusters" : "maxClusters";
  const nearest = (...choices: (Phrase | false)[]): Phrase => {
    const open = choices.filter((choice) => choice !== false);
    return open.length === 0 ? [] : say` The nearest that could work is ${joinPhrases(open, " or ")}.`;
  };
  if (fewest === Infinity) {
    const room = tidy(
      totalOf(
        { ...part, pointOrder: part.siteOrder },
        Array.from(options.siteMaxSizes ?? [], (size) => Math.min(size, maxSize ?? size)),
      ),
    );
    return say`${all} cannot be served: all ${space.siteCount} sites together have room for ${room}. Raise ${{ option: "siteMaxSizes" }} by ${tidy(total - room)} in all, or add sites.`;
  }
  if (count && count.least > most) {
    const isSizes =
      minSize !== undefined && minSize * count.least > total && count.least <= Math.min(space.size, space.siteCount);
    const smaller = isSizes && using("minSize", weights ? tidy(total / count.least) : Math.floor(total / count.least));
    const cause =
      count.least > space.siteCount
        ? `there ${space.siteCount === 1 ? "is only 1 place" : `are only ${space.siteCount} places`} for a center`
        : `at most ${most} can each reach their minimum`;
    return say`${all} cannot form ${count.least} clusters: ${cause}.${nearest(fewest <= most && most > 0 && using(option, most), smaller)}`;
  }
  if (count && count.most < fewest) {
    const isSizes = maxSize !== undefined && maxSize * count.most < total && openSites.length <= count.most;
    const larger =
      isSizes && using("maxSize", weights ? tidy(total / count.most) : Math.ceil((total - outliers) / count.most));
    const cause =
      openSites.length === fewest ? `${fewest} sites must open` : `the greatest sizes take at least ${fewest}`;
    return say`${all} cannot be served by ${count.most} cluster${count.most === 1 ? "" : "s"}: ${cause}.${nearest(fewest <= most && using(option, fewest), larger)}`;
  }
  if (fewest <= most || !rule.bySite) return undefined;
  return say`${all} cannot be shared among the sites: their greatest sizes take at least ${fewest} clusters, and at most ${most} can each reach their minimum.`;
}
