// The polish of very many small clusters by count. With little work for each, it gains more than descent does in a third
// of the time, and as WebAssembly it needs no warming up on a first call.
import { SCRIPT } from "#shake-script";
import { maxOf, sumOf } from "../../arrays.js";
import type { SoftLimit } from "../../cost/pair-cost.js";
import { type ClusterLists, listClusters } from "../../model/cluster-lists.js";
import type { Budget } from "../../model/effort.js";
import { THRESHOLDS } from "../../model/parameters.js";
import { LEFT_OUT, type Problem, typicalClusterSize } from "../../model/problem.js";
import { blocksOf } from "../../parallel/blocks.js";
import { recycle } from "../../parallel/memory.js";
import { inParallel, type Steps } from "../../parallel/steps.js";
import type { Space } from "../../space/space.js";
import { hasCoordinates, type VectorSpace } from "../../space/vector-space.js";
import type { Polisher } from "../descent/polish.js";
import { kernelOf, shakeTask } from "./task.js";

/** So many, or a share of a fixed total. Where points may be left out, repairs undo much of their gain. */
const PASSES = { least: 4.5, servingAll: 3.3e6, leavingOut: 1.6e6 };
/** A pass over smaller clusters has more pairs to try. */
const USUAL_COUNT = 10;
/** A pair exchanges one point in a pass, which is too slow for larger clusters. */
const MOST_MEMBERS = 16;
/** Clusters are listed in the order of the tree, so a block of them lies together. */
const BLOCK_POINTS = 1 << 15;
/** The last shake has this share of the work. Its clusters are scattered, so they gain little from many more passes. */
const LAST_SHARE = 0.4;
const MOST_CONCENTRATION = 3;
/** A cluster is wide if it has a member at this many times the mean distance, as a sample shows that. */
const WIDE = 2.5;
const MOST_WIDE_POINTS = 25_000;
const SAMPLE_STRIDE = 97;

let compiled: WebAssembly.Module;

export function thresholdAcceptingFor(problem: Problem, { method, total }: Budget): Polisher | null {
  if (method === "fast" || problem.space.size < THRESHOLDS.leastForThresholds) return null;
  const share = PASSES[problem.outliers > 0 ? "leavingOut" : "servingAll"] / total;
  const scale = Math.sqrt(Math.min(1, typicalClusterSize(problem) / USUAL_COUNT));
  return thresholdAccepting(problem, Math.max(PASSES.least, share * scale));
}

/** Null if the problem or the engine does not allow shaking. */
export function thresholdAccepting(problem: Problem, passes: number): Polisher | null {
  if (!suitsShaking(problem) || !compile() || !kernelOf(compiled)) return null;
  return {
    first: (centerOf, limit, known) => shake(problem, centerOf, limit, passes, { known }),
    last: (centerOf, limit, changed) => shake(problem, centerOf, limit, LAST_SHARE * passes, { changed }),
  };
}

/** False on a page whose security policy forbids WebAssembly. */
function compile(): boolean {
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(SCRIPT as string), (byte) => byte.charCodeAt(0)));
    return true;
  } catch {
    return false;
  }
}

function suitsShaking(problem: Problem): problem is Problem<VectorSpace> {
  const { space, rule, count, openSites } = problem;
  const isPlain = !rule.amounts && !rule.bySite && !rule.diversity && !count && openSites.length === 0;
  const isFlat = hasCoordinates(space) && space.selfCentered && !space.manhattan && [2, 3].includes(space.dims);
  return isPlain && isFlat && rule.min[0] >= 2 && typicalClusterSize(problem) <= MOST_MEMBERS;
}

function* shake(
  { space, rule }: Problem<VectorSpace>,
  centerOf: Int32Array,
  { limit, penalty }: SoftLimit,
  passesOverAll: number,
  { known, changed }: { known?: ClusterLists; changed?: Uint8Array },
): Steps<void> {
  if (changed) markWide(space, centerOf, changed);
  const lists = known ?? listClusters(centerOf, space.siteCount, changed);
  const count = lists.sites.length;
  if (count === 0) return;
  const passes = passesOverAll * (changed ? Math.min(MOST_CONCENTRATION, space.size / lists.members.length) : 1);
  const shared = { module: compiled, space: space.data, rule, lists, centerOf, limit, penalty, passes };
  const blocks = blocksOf(count, Math.ceil(count / Math.ceil(lists.members.length / BLOCK_POINTS)));
  const isDone = yield* inParallel("polish", shakeTask, shared, blocks);
  for (const [i, block] of blocks.entries()) if (!isDone[i]) shakeTask.run(shared, block);
  if (!known) recycle(lists.members);
}

/** Marks the sites of the wide clusters. On uneven data, those few hold most of the cost. */
function markWide(space: Space, centerOf: Int32Array, marks: Uint8Array): void {
  const distanceOf = (point: number): number =>
    centerOf[point] === LEFT_OUT ? 0 : space.distance(point, centerOf[point]);
  const sample = new Float64Array(Math.ceil(space.size / SAMPLE_STRIDE)).map((_, i) => distanceOf(i * SAMPLE_STRIDE));
  const mean = sumOf(sample) / sample.length;
  const wide = Math.max(WIDE * mean, sample.sort().at(-MOST_WIDE_POINTS / SAMPLE_STRIDE) ?? 0);
  // Too few to show in the sample are not worth a pass over all points.
  if (maxOf(sample) <= wide) return;
  for (let point = 0; point < space.size; point++) if (distanceOf(point) > wide) marks[centerOf[point]] = 1;
}
