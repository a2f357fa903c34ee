// With `maxRadius`, points that no cluster could serve.
import { Quorums, TASK_CACHE_SLOTS } from "../bounds/quorums.js";
import { type ClusterLists, listClusters } from "../model/cluster-lists.js";
import { LEFT_OUT, type Problem } from "../model/problem.js";
import { blocksOf, type Range } from "../parallel/blocks.js";
import { recycle } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import type { Rule } from "../rule/rule.js";
import { SiteRules } from "../rule/site-rules.js";
import { fromPortable, isShareable, type PortableSpace, toPortable } from "../space/portable.js";

interface Screening {
  space: PortableSpace;
  rule: Rule;
  lists: ClusterLists;
  limit: number;
}

const CLUSTERS_PER_BLOCK = 1 << 10;

/** The unservable members of a range of clusters. A valid cluster within the limit has none. */
export const unservableTask: Task<Screening, Range, number[]> = {
  name: "unservable",
  run({ space: data, rule, lists: { sites, offsets, members }, limit }, [start, end]) {
    const space = fromPortable(data);
    const quorums = new Quorums({ space, rule }, TASK_CACHE_SLOTS);
    const unservable: number[] = [];
    for (let cluster = start; cluster < end; cluster++) {
      const own = members.subarray(offsets[cluster], offsets[cluster + 1]);
      if (own.every((point) => space.distance(point, sites[cluster]) <= limit)) continue;
      for (const point of own) if (!quorums.isInReach(point, limit)) unservable.push(point);
    }
    return unservable;
  },
};

/**
 * Tells `quorums` of the unservable points, and dissolves the clusters that have no others, so that no work goes into them.
 * Returns the share of the points that were not in those. In large clusters, asking about each member would cost too much.
 */
export function* dropUnservable(
  problem: Problem,
  centerOf: Int32Array,
  limit: number,
  quorums: Quorums,
): Steps<number> {
  const { space, rule } = problem;
  if (!isShareable(space) || quorums.isLarge) return 1;
  const lists = listClusters(centerOf, space.siteCount);
  const { sites, offsets, members } = lists;
  const blocks = blocksOf(sites.length, CLUSTERS_PER_BLOCK);
  for (const points of yield* inParallel(
    "seed",
    unservableTask,
    { space: toPortable(space), rule, lists, limit },
    blocks,
  )) {
    for (const point of points) quorums.noteUnservable(point, limit);
  }
  const siteRules = new SiteRules(problem);
  let dropped = 0;
  for (const [cluster, site] of sites.entries()) {
    const own = members.subarray(offsets[cluster], offsets[cluster + 1]);
    if (!siteRules.mayClose(site) || !own.every((point) => quorums.isKnownUnservable(point, limit))) continue;
    for (const point of own) centerOf[point] = LEFT_OUT;
    dropped += own.length;
  }
  recycle(members);
  return 1 - dropped / space.size;
}
