// With `maxRadius`, points that no cluster could serve.
import { blocksOf, type Range } from "../parallel/blocks.js";
import { recycle } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import type { Rule } from "../rule/rule.js";
import { Siting } from "../rule/siting.js";
import { type VectorData, VectorSpace } from "../space/vector-space.js";
import { type ClusterLists, listClusters } from "./cluster-lists.js";
import { LEFT_OUT, type Problem } from "./problem.js";
import { Quorums, TASK_CACHE_SLOTS } from "./quorums.js";

interface Screening {
  space: VectorData;
  rule: Rule;
  lists: ClusterLists;
  limit: number;
}

const CLUSTERS_PER_BLOCK = 1 << 10;

/** The hopeless members of a range of clusters. A valid cluster within the limit has none. */
export const hopelessTask: Task<Screening, Range, number[]> = {
  name: "hopeless",
  run({ space: data, rule, lists: { sites, offsets, members }, limit }, [start, end]) {
    const space = new VectorSpace(data);
    const quorums = new Quorums({ space, rule }, TASK_CACHE_SLOTS);
    const hopeless: number[] = [];
    for (let cluster = start; cluster < end; cluster++) {
      const own = members.subarray(offsets[cluster], offsets[cluster + 1]);
      if (own.every((point) => space.distance(point, sites[cluster]) <= limit)) continue;
      for (const point of own) if (!quorums.isInReach(point, limit)) hopeless.push(point);
    }
    return hopeless;
  },
};

/**
 * Tells `quorums` of the hopeless points, and dissolves the clusters that have no others, so that no work goes into them.
 * Returns the share of the points that were not in those. In large clusters, asking about each member would cost too much.
 */
export function* dropHopeless(problem: Problem, centerOf: Int32Array, limit: number, quorums: Quorums): Steps<number> {
  const { space, rule } = problem;
  if (!(space instanceof VectorSpace) || quorums.isLarge) return 1;
  const lists = listClusters(centerOf, space.siteCount);
  const { sites, offsets, members } = lists;
  const blocks = blocksOf(sites.length, CLUSTERS_PER_BLOCK);
  for (const points of yield* inParallel("seed", hopelessTask, { space: space.data, rule, lists, limit }, blocks)) {
    for (const point of points) quorums.noteHopeless(point, limit);
  }
  const siting = new Siting(problem);
  let dropped = 0;
  for (const [cluster, site] of sites.entries()) {
    const own = members.subarray(offsets[cluster], offsets[cluster + 1]);
    if (!siting.mayClose(site) || !own.every((point) => quorums.isKnownHopeless(point, limit))) continue;
    for (const point of own) centerOf[point] = LEFT_OUT;
    dropped += own.length;
  }
  recycle(members);
  return 1 - dropped / space.size;
}
