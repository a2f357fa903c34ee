// Says why the islands of `adjacency` rule a request out, and which nearest request could work.

import { smallIslands, takeCensus } from "../bounds/census.js";
import type { Problem } from "../model/problem.js";
import { componentsOf } from "../rule/connected.js";
import { restrictRule } from "../rule/rule.js";
import { fewestClusters, mostClusters } from "../rule/totals.js";
import type { Options } from "../types.js";
import { type Phrase, say, using } from "../wording/phrase.js";
import type { Advise } from "./advice.js";
import type { Part } from "./prepare.js";

const ADJACENCY = { option: "adjacency" };

/** More points lie on islands that are too small than may be left out. */
export function tooSmallIslands(
  { pointOrder }: Part,
  problem: Problem,
  _: Options,
  advise: Advise,
): Phrase | undefined {
  const { adjacency, rule, outliers } = problem;
  if (!adjacency) return undefined;
  const islands = smallIslands(adjacency, rule)
    .map((island) => island.map((point) => pointOrder[point]).sort((a, b) => a - b))
    .sort((a, b) => a[0] - b[0]);
  const stranded = islands.reduce((sum, island) => sum + island.length, 0);
  if (stranded <= outliers) return undefined;
  const [first] = islands;
  const example = say`${{ point: first[0] }}, ${first.length === 1 ? "which has no neighbours" : `with ${first.length - 1} more`}`;
  const [verb, them] =
    islands.length === 1 ? ["is too small for a cluster:", "it"] : ["are too small for a cluster, such as", "them"];
  const leave = advise(
    [{ of: "outliers", suggestion: stranded }],
    () => say`, or leave ${them} out with ${using("outliers", stranded)}.`,
  );
  return say`${{ islands }} ${verb} ${example}. Join ${them} to a neighbour in ${ADJACENCY}${leave.length > 0 ? leave : "."}`;
}

/** The totals would do, but not as the islands share them. */
export function noConnectedFit(
  { pointOrder }: Part,
  problem: Problem,
  options: Options,
  advise: Advise,
): Phrase | undefined {
  const { adjacency, rule, outliers, count, openSites, space } = problem;
  if (!adjacency) return undefined;
  for (const island of outliers === 0 && rule.capped ? componentsOf(adjacency) : []) {
    const own = restrictRule({ ...rule, bySite: null }, Int32Array.from(island));
    const [fewest, most] = [fewestClusters(own, island.length, 0), mostClusters(own, island.length)];
    if (fewest <= most) continue;
    const point = island.reduce((first, point) => Math.min(first, pointOrder[point]), Infinity);
    return say`The island of ${{ point }}, with ${island.length} points, takes at least ${fewest} clusters, and can fill at most ${most}. Widen the range of sizes, or join it to a neighbour in ${ADJACENCY}.`;
  }
  const { most, fewest } = takeCensus(adjacency, rule);
  const least = Math.max(count?.least ?? 0, openSites.length);
  if (least > most) {
    const advice = least > openSites.length ? advise([{ of: "clusters", suggestion: most }]) : "";
    return say`${least} connected clusters cannot be formed: at most ${most} can each reach their minimum.${advice}`;
  }
  const allowed = Math.min(count?.most ?? Infinity, space.siteCount);
  if (outliers > 0 || fewest <= allowed) return undefined;
  const option = typeof options.clusters === "number" ? "clusters" : "maxClusters";
  const more = fewest <= space.siteCount ? advise([{ of: option, suggestion: fewest }]) : " More sites may help too.";
  return say`No cluster spans two islands, so it takes at least ${fewest} clusters, not ${allowed}. Join the islands in ${ADJACENCY}.${more}`;
}
