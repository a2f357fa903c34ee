// Repairs side by side. A zone is a range of the tree's order. Its task changes only clusters that lie wholly inside it,
// and no task changes those that straddle zones, so the outcome does not depend on how tasks interleave.
import { Quorums, TASK_CACHE_SLOTS } from "../../bounds/quorums.js";
import { type Problem, typicalClusterSize } from "../../model/problem.js";
import { isShared } from "../../parallel/memory.js";
import { inParallel, runSync, type Steps, type Task } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { type Count, exactly } from "../../rule/count.js";
import type { Rule } from "../../rule/rule.js";
import { fromPortable, isShareable, type PortableSpace, toPortable } from "../../space/portable.js";
import { SharedClustering, type SharedData, type Zone } from "../../state/shared-clustering.js";
import { type Attempt, Repair } from "./repair.js";

export interface Terms extends Required<Pick<Attempt, "target" | "level" | "firstLevel">> {
  /** From `Quorums`, if the points are left-out ones. A task touches only those of its own zone. */
  readonly unservableNotes?: Float64Array;
}

interface Round extends Terms {
  space: PortableSpace;
  rule: Rule;
  whole: SharedData;
  count: Count;
  /** For each point. */
  work: number;
  seed: number;
}

interface ZoneJob {
  zone: Zone;
  /** All far, farthest first; or all left out. */
  points: number[];
}

const ZONE_SIZE = 1 << 15;
/** Fewer points are not worth sharing out. */
const LEAST_POINTS = 32;
/** With fewer clusters to a zone, most would straddle two. */
const LEAST_CLUSTERS = 256;

/** A zone's whole starts counting at 0. */
interface Outcome extends Pick<SharedClustering, "watched" | "leftOut" | "clusters"> {
  work: number;
  hindered: number[];
}

export const repairTask: Task<Round, ZoneJob, Outcome> = {
  name: "repair",
  isBrief: true,
  run(round, { zone, points }) {
    const { space: data, rule, whole: shared, count, target, level, firstLevel, work, seed, unservableNotes } = round;
    const space = fromPortable(data);
    const whole = new SharedClustering(space, shared, zone);
    const problem = { space, rule, openSites: new Int32Array(0), count, outliers: 0, seed };
    const repair = new Repair(problem, whole, new Random(seed + zone.start));
    const attempt = { target, level, firstLevel, allowance: 0, stopAt: work * points.length };
    let hindered: number[] = [];
    if (unservableNotes) {
      const quorums = new Quorums(problem, TASK_CACHE_SLOTS, unservableNotes);
      hindered = runSync(repair.readmit(points, -Infinity, attempt, quorums));
    } else {
      for (const point of points) {
        if (whole.distanceOf(point) > target && whole.isInZone(point)) runSync(repair.mendNearby(point, attempt));
      }
    }
    repair.clearMarks();
    return { work: space.work, watched: whole.watched, leftOut: whole.leftOut, clusters: whole.clusters, hindered };
  },
};

export function hasZones(problem: Problem, whole: SharedClustering): boolean {
  const { space, spareWeight } = problem;
  return (
    isShareable(space) &&
    space.selfCentered &&
    spareWeight === undefined &&
    isShared(whole.centerOf) &&
    space.size > ZONE_SIZE &&
    typicalClusterSize(problem) * LEAST_CLUSTERS <= ZONE_SIZE
  );
}

/**
 * Brings far points, or left-out ones, within the target, with about `work` in all. Those that resist stay as they are.
 * Returns the left-out points that the edge of a zone has hindered; or all points, if zones do not suit them.
 */
export function* repairInZones(
  problem: Problem,
  whole: SharedClustering,
  points: Int32Array,
  terms: Terms & Pick<Round, "work" | "seed">,
): Steps<Iterable<number>> {
  if (points.length < LEAST_POINTS || terms.work === Infinity || !hasZones(problem, whole)) return points;
  const { space, rule, count } = problem;
  const jobs: ZoneJob[] = [];
  // Every other time the seams lie elsewhere.
  const shift = (terms.seed & 1) * (ZONE_SIZE / 2);
  for (let start = -shift; start < space.size; start += ZONE_SIZE) {
    jobs.push({ zone: { start: Math.max(0, start), end: Math.min(space.size, start + ZONE_SIZE) }, points: [] });
  }
  for (const point of points) jobs[Math.floor((point + shift) / ZONE_SIZE)].points.push(point);
  // A zone counts the clusters that it gains. Where their number is limited that must stay 0, and otherwise it may be less.
  const limits = { rule, count: count ? exactly(0) : { least: -Infinity, most: Infinity } };
  const round = { ...terms, ...limits, space: toPortable(space), whole: whole.data, work: terms.work / points.length };
  const busy = jobs.filter((job) => job.points.length > 0).sort((a, b) => b.points.length - a.points.length);
  const outcomes = yield* inParallel("tighten", repairTask, round, busy);
  for (const done of outcomes) {
    space.work += done.work;
    whole.leftOut += done.leftOut;
    whole.clusters += done.clusters;
    for (const point of done.watched) whole.watched.push(point);
  }
  return outcomes.flatMap(({ hindered }) => hindered);
}
