// The polish of very many small clusters by count. With little work for each, it gains more than descent in half the
// time, and is little code for the engine to compile on a first call.
import { sumOf } from "../../arrays.js";
import { blocksOf, type Range } from "../../parallel/blocks.js";
import { recycle } from "../../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../../parallel/steps.js";
import type { Rule } from "../../rule/rule.js";
import type { Space } from "../../space/space.js";
import { type VectorData, VectorSpace } from "../../space/vector-space.js";
import { Arena } from "../arena.js";
import { type ClusterLists, listClusters } from "../cluster-lists.js";
import { LEFT_OUT, type Problem, typicalClusterSize } from "../problem.js";
import { Pairs } from "./pairs.js";
import type { Tariff } from "./roster.js";
import { Shaker } from "./shaker.js";
import { Tray } from "./tray.js";

export interface ShakePlan extends Tariff {
  /** Over all clusters. Where only those at the `changed` sites are shaken, they get more. */
  readonly passes: number;
  readonly changed?: Uint8Array;
}

export interface Shaking extends ShakePlan {
  space: VectorData;
  rule: Rule;
  lists: ClusterLists;
  centerOf: Int32Array;
}

/** A pair exchanges one point in a pass, which is too slow for larger clusters. */
const MOST_MEMBERS = 16;
/** Scattered clusters have few neighbours to exchange with, and gain little from more than this multiple of the passes. */
const MOST_SHARE = 3;
/** Clusters are listed in the order of the tree, so a block of them lies together. */
const BLOCK_POINTS = 1 << 15;
/** A cluster is wide if it has a member at this many times the mean distance, as a sample shows that. */
const WIDE = 2.5;
const MOST_WIDE_POINTS = 25_000;
const SAMPLE_STRIDE = 97;

export function canShake(problem: Problem): boolean {
  const { space, rule } = problem;
  const isPlain = !rule.amounts && !rule.bySite && !rule.diversity && !problem.count && problem.openSites.length === 0;
  const isFlat = space instanceof VectorSpace && space.selfCentered && !space.manhattan && [2, 3].includes(space.dims);
  return isPlain && isFlat && rule.min[0] >= 2 && typicalClusterSize(problem) <= MOST_MEMBERS;
}

/** Like `polish`, for a problem that `canShake`. */
export function* shake(
  problem: Problem,
  centerOf: Int32Array,
  { limit, penalty, passes, changed }: ShakePlan,
  known?: ClusterLists,
): Steps<void> {
  const { space, rule } = problem as Problem<VectorSpace>;
  const lists = known ?? listClusters(centerOf, space.siteCount, changed);
  if (lists.sites.length === 0) return;
  const share = changed ? space.size / lists.members.length : 1;
  const plan = { limit, penalty, passes: Math.min(MOST_SHARE, share) * passes };
  const count = lists.sites.length;
  const blocks = blocksOf(count, Math.ceil(count / Math.ceil(lists.members.length / BLOCK_POINTS)));
  yield* inParallel("polish", shakeTask, { space: space.data, rule, lists, centerOf, ...plan }, blocks);
  if (!known) recycle(lists.members);
}

/** Marks the sites of the wide clusters. On uneven data, those few hold most of the cost. */
export function markWide(space: Space, centerOf: Int32Array, radius: number, marks: Uint8Array): void {
  const distanceOf = (point: number): number =>
    centerOf[point] === LEFT_OUT ? 0 : space.distance(point, centerOf[point]);
  const sample = new Float64Array(Math.ceil(space.size / SAMPLE_STRIDE)).map((_, i) => distanceOf(i * SAMPLE_STRIDE));
  const mean = sumOf(sample) / sample.length;
  const wide = Math.max(WIDE * mean, sample.sort().at(-MOST_WIDE_POINTS / SAMPLE_STRIDE) ?? 0);
  if (wide >= radius) return;
  for (let point = 0; point < space.size; point++) if (distanceOf(point) > wide) marks[centerOf[point]] = 1;
}

/** The memory of the last block on this thread. Reusing it is much cheaper than touching fresh memory. */
let spare: WeakRef<Arena> | undefined;

export const shakeTask: Task<Shaking, Range, void> = {
  name: "shake",
  run(shaking, block) {
    const arena = spare?.deref() ?? new Arena();
    spare = new WeakRef(arena);
    arena.reset();
    const { tray, shaker } = setUpShaker(shaking, block, arena);
    if (shaker.run(shaking.passes)) tray.writeTo(shaking.centerOf);
  },
};

export function setUpShaker(shaking: Shaking, [start, end]: Range, arena: Arena): { tray: Tray; shaker: Shaker } {
  const { rule, lists } = shaking;
  const space = new VectorSpace(shaking.space);
  const own = { ...lists, sites: lists.sites.subarray(start, end), offsets: lists.offsets.subarray(start, end + 1) };
  const tray = new Tray(space, shaking, Math.floor(rule.max[0]), own, arena);
  const pairs = new Pairs(tray, space.axisOf(lists.sites, start, end), arena);
  return { tray, shaker: new Shaker(tray, pairs, Math.ceil(rule.min[0]), arena) };
}
