import { gatherRows } from "../../arrays.js";
import type { Task } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { ANY_COUNT, type Count } from "../../rule/count.js";
import { type Rule, restrictRule } from "../../rule/rule.js";
import type { ClusterLists } from "../../solver/cluster-lists.js";
import type { Patch } from "../../solver/polish/patches.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Round } from "../minimise.js";
import { Borders } from "./borders.js";
import { Chains } from "./chains.js";
import { Descent } from "./descent.js";
import { Partition } from "./partition.js";
import { Regrouping } from "./regroup.js";

interface Search extends Round {
  readonly coords: Float64Array;
  readonly dims: number;
  readonly rule: Rule;
}

/**
 * One round of local search on the sum of squared distances to centroids, within one patch. Each cluster is then named
 * by the member that is nearest to its centroid.
 */
export const varianceTask: Task<Search, Patch, void> = { name: "variance", run: searchPatch };

/** A chain of the descent passes through at most this many clusters. */
const CHAIN_REACH = 12;

function searchPatch(search: Search, patch: Patch): void {
  const { points, offsets } = listPoints(search.lists, patch);
  const { dims, rule, effort, tolerance, centerOf } = search;
  const coords = normalise(gatherRows(search.coords, dims, points));
  const partition = new Partition(coords, dims, restrictRule(rule, points), offsets);
  improve(partition, patch.count ?? ANY_COUNT, effort * points.length, tolerance, new Random(patch.seed));
  const { costs } = partition;
  for (const members of partition.members) {
    let central = members[0];
    for (const point of members) if (costs[point] < costs[central]) central = point;
    for (const point of members) centerOf[points[point]] = points[central];
  }
}

function improve(partition: Partition, count: Count, stopAt: number, tolerance: number, random: Random): void {
  const { scatter, ledger } = partition;
  // A cluster borders on more others the more dimensions there are.
  const borders = new Borders(partition, Math.min(14, 2 + 2 * partition.dims));
  const chains = new Chains(partition, borders);
  const descent = new Descent(partition, borders, chains);
  const regrouping = new Regrouping({ partition, borders, chains, descent, random }, count, stopAt);
  const hasWork = (): boolean => partition.work < stopAt;
  while (hasWork()) {
    const order = costliestFirst(partition);
    if (order.length === 0) return;
    borders.refresh();
    for (const cluster of order) descent.enqueue(cluster);
    descent.settle(stopAt, CHAIN_REACH);
    for (const cluster of order) {
      while (scatter[cluster] > 0 && ledger.quorums(cluster) >= 2 && hasWork() && regrouping.trySplitting(cluster));
    }
    for (const cluster of drawByCost(order, scatter, random)) {
      if (scatter[cluster] > 0 && hasWork()) regrouping.tryAny(cluster, tolerance * random.fraction());
    }
  }
}

/** The clusters that have any cost. Those with most have most to gain, so they go first in case the work runs out. */
function costliestFirst(partition: Partition): Int32Array {
  const { members, scatter } = partition;
  const costly = new Neighbours();
  for (let cluster = 0; cluster < members.length; cluster++) {
    if (scatter[cluster] > 0) costly.push(cluster, -scatter[cluster]);
  }
  costly.sort();
  partition.work += 8 * members.length;
  return costly.ids.subarray(0, costly.length);
}

/** As many draws as there are clusters, each cluster about as often as its cost deserves, in random order. */
function drawByCost(clusters: Int32Array, scatter: Float64Array, random: Random): number[] {
  const total = clusters.reduce((sum, cluster) => sum + scatter[cluster], 0);
  const draws: number[] = [];
  let due = random.fraction();
  for (const cluster of clusters) {
    for (due += (scatter[cluster] / total) * clusters.length; due >= 1; due--) {
      const place = random.below(draws.length + 1);
      draws.push(draws[place] ?? cluster);
      draws[place] = cluster;
    }
  }
  return draws;
}

/** The patch's points, cluster by cluster, and where each cluster starts among them. */
function listPoints(lists: ClusterLists, { clusters }: Patch): { points: Int32Array; offsets: Int32Array } {
  const offsets = new Int32Array(clusters.length + 1);
  for (let i = 0; i < clusters.length; i++) {
    offsets[i + 1] = offsets[i] + lists.offsets[clusters[i] + 1] - lists.offsets[clusters[i]];
  }
  const points = new Int32Array(offsets[clusters.length]);
  for (let i = 0; i < clusters.length; i++) {
    const shift = lists.offsets[clusters[i]] - offsets[i];
    for (let at = offsets[i]; at < offsets[i + 1]; at++) points[at] = lists.members[at + shift];
  }
  return { points, offsets };
}

/** A space keeps each square finite, but not their sum over many points. A power of two changes no digit. */
export function normalise(coords: Float64Array): Float64Array {
  let isHuge = false;
  for (let i = 0; i < coords.length && !isHuge; i++) isHuge = Math.abs(coords[i]) > 2 ** 470;
  return isHuge ? coords.map((value) => value * 2 ** -32) : coords;
}
