import type { ClusterLists } from "../model/cluster-lists.js";
import type { Problem } from "../model/problem.js";
import type { Random } from "../random.js";
import { type Count, shareOf } from "../rule/count.js";
import { identity } from "../space/kd-build.js";
import { squaredDistance } from "../space/kd-tree.js";
import { selectByKey } from "../space/select.js";
import type { Space } from "../space/space.js";
import { hasCoordinates, type VectorSpace } from "../space/vector-space.js";

/** Clusters that one task works on, by their numbers in the lists. Patches share no point and no site. */
export interface Patch {
  readonly clusters: Int32Array;
  /** The candidate sites, open or not, that belong to this patch. Null if it has them all, or points are the sites. */
  readonly sites: Int32Array | null;
  /** Its share of the number of clusters. */
  readonly count?: Count;
  readonly seed: number;
}

/** A patch of this many points fits in a core's cache. */
const PATCH_POINTS = 1 << 14;
/** With fewer clusters, too many would lie on a seam. */
const LEAST_CLUSTERS = 32;
const MOST_RUNS = 1 << 14;
const RUNS_PER_PATCH = 128;
const SAMPLE_SIZE = 16;

/** Cuts the clusters into compact patches. Each call cuts along other directions, so no seam stays one for long. */
export function formPatches(problem: Problem, lists: ClusterLists, random: Random): Patch[] {
  let end = 0;
  return cutIntoPatches(problem.space, lists, random).map((patch) => {
    const start = end;
    end += patch.clusters.length;
    return { ...patch, count: problem.count && shareOf(problem.count, start, end, lists.sites.length) };
  });
}

export function wholePatch({ sites }: ClusterLists, random: Random, count?: Count): Patch {
  return { clusters: identity(new Int32Array(sites.length)), sites: null, count, seed: random.below(2 ** 31) };
}

function cutIntoPatches(space: Space, lists: ClusterLists, random: Random): Patch[] {
  const { sites, members } = lists;
  const count = Math.min(members.length / PATCH_POINTS, sites.length / LEAST_CLUSTERS);
  const nextSeed = (): number => random.below(2 ** 31);
  if (!hasCoordinates(space) || count <= 1) return [wholePatch(lists, random)];
  // Runs of sites, which are neighbours in the tree's order, move together.
  const itemCount = space.selfCentered ? sites.length : space.siteCount;
  const run = Math.ceil(itemCount / Math.max(MOST_RUNS, RUNS_PER_PATCH * count));
  const items = new Int32Array(Math.ceil(itemCount / run)).map((_, i) =>
    space.selfCentered ? sites[i * run] : i * run,
  );
  const order = identity(new Int32Array(items.length));
  const keys = new Float64Array(items.length);
  let ranges = [[0, items.length]];
  while (ranges.length < count) {
    ranges = ranges.flatMap(([start, end]) => {
      const middle = (start + end) >>> 1;
      projectAtRandom(space, items, order.subarray(start, end), keys.subarray(start, end), random);
      selectByKey(keys, order, start, end, middle);
      return [
        [start, middle],
        [middle, end],
      ];
    });
  }
  const clusterAt = new Int32Array(space.selfCentered ? 0 : space.siteCount).fill(-1);
  for (let cluster = 0; !space.selfCentered && cluster < sites.length; cluster++) clusterAt[sites[cluster]] = cluster;
  return ranges.map(([start, end]) => {
    const own = expandRuns(order.subarray(start, end).sort(), run, itemCount);
    if (space.selfCentered) return { clusters: own, sites: null, seed: nextSeed() };
    return {
      clusters: own.map((site) => clusterAt[site]).filter((cluster) => cluster >= 0),
      sites: own,
      seed: nextSeed(),
    };
  });
}

function expandRuns(runs: Int32Array, length: number, limit: number): Int32Array {
  const items = new Int32Array(runs.length * length);
  let count = 0;
  for (const run of runs)
    for (let item = run * length; item < Math.min(limit, (run + 1) * length); item++) items[count++] = item;
  return items.subarray(0, count);
}

/** Projects the sites `items[order[i]]` on the line through the farthest of some random pairs of them. */
function projectAtRandom(
  { siteCoords, dims }: VectorSpace,
  items: Int32Array,
  order: Int32Array,
  keys: Float64Array,
  random: Random,
): void {
  const direction = new Float64Array(dims);
  for (let tried = 0, longest = 0; tried < SAMPLE_SIZE; tried++) {
    const a = items[order[random.below(order.length)]] * dims;
    const b = items[order[random.below(order.length)]] * dims;
    const length = Math.sqrt(squaredDistance(siteCoords, a, siteCoords, b, dims));
    if (length <= longest) continue;
    longest = length;
    for (let axis = 0; axis < dims; axis++) direction[axis] = (siteCoords[a + axis] - siteCoords[b + axis]) / length;
  }
  for (let i = 0; i < order.length; i++) {
    const at = items[order[i]] * dims;
    let key = 0;
    for (let axis = 0; axis < dims; axis++) key += siteCoords[at + axis] * direction[axis];
    keys[i] = key;
  }
}
