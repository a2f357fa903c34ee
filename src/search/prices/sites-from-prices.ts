import { type Ascent, LEAST_OPENNESS } from "../../bounds/prices/ascent.js";
import { type Branch, OPEN } from "../../bounds/prices/branch.js";
import type { Relaxation } from "../../bounds/prices/relaxation.js";
import { mostOf } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { fewestClusters } from "../../rule/totals.js";

/** A site is passed over if more than this share of its members are those of sites before it. Later rounds allow more. */
const OVERLAPS = [0.4, 0.7, 1];
/** Where the count is free, a site that opens less than this is not worth a cluster. */
const WORTH_A_CLUSTER = 0.03;

/**
 * Rounds the ascent's estimate of the linear program to a set of sites. Neighbours often share one cluster's worth of
 * openness between them, so it takes the most open sites whose members are still free. `noise` shakes that order.
 */
export function sitesFromPrices(
  relaxation: Relaxation,
  ascent: Ascent,
  branch: Branch,
  random: Random,
  noise: number,
): Int32Array {
  const { problem } = relaxation.sum;
  const { space, rule, count, outliers } = problem;
  const least = Math.max(count?.least ?? 0, fewestClusters(rule, space.size, outliers));
  const { openness, best } = ascent;
  const most = mostOf(problem);
  const opens = new Set(best.open.map((i) => best.sites[i]));
  const rankOf = (site: number): number =>
    branch.states[site] === OPEN
      ? Infinity
      : (openness[site] + 0.01 * +opens.has(site)) * (1 + noise * random.fraction());
  relaxation.finder.aim(branch, best.prices);
  const offers = Array.from(
    best.sites.filter((site) => openness[site] > LEAST_OPENNESS || opens.has(site)),
    (site) => ({
      site,
      rank: rankOf(site),
      members: relaxation.membersAt(site, best.prices),
    }),
  ).sort((a, b) => b.rank - a.rank || a.site - b.site);
  const isTaken = new Uint8Array(space.size);
  const chosen = new Set<number>();
  for (const [round, overlap] of OVERLAPS.entries()) {
    for (const { site, rank, members } of offers) {
      const isNeeded = chosen.size < least;
      if (chosen.size >= most || (!isNeeded && (round > 0 || rank < WORTH_A_CLUSTER))) break;
      const taken = members.reduce((sum, point) => sum + isTaken[point], 0);
      if (chosen.has(site) || (rank < Infinity && taken > overlap * members.length)) continue;
      chosen.add(site);
      for (const point of members) isTaken[point] = 1;
    }
  }
  return Int32Array.from(chosen).sort();
}
