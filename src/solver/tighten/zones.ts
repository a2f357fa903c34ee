// Repairs side by side. A zone is a range of the tree's order. Its task changes only clusters that lie wholly inside it,
// and no task changes those that straddle zones, so the outcome does not depend on how tasks interleave.
import { isShared } from "../../parallel/memory.js";
import { inParallel, runSync, type Steps, type Task } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { type Count, exactly } from "../../rule/count.js";
import type { Rule } from "../../rule/rule.js";
import { type VectorData, VectorSpace } from "../../space/vector-space.js";
import { type Problem, typicalClusterSize } from "../problem.js";
import { Layout, type LayoutData, type Zone } from "./layout.js";
import { Repair } from "./repair.js";

interface Round {
  space: VectorData;
  rule: Rule;
  layout: LayoutData;
  count?: Count;
  target: number;
  /** For each far point. */
  work: number;
  seed: number;
}

interface ZoneJob {
  zone: Zone;
  /** Its far points, farthest first. */
  points: number[];
}

const ZONE_SIZE = 1 << 15;
/** Fewer far points are not worth sharing out. */
const LEAST_POINTS = 64;
/** With fewer clusters to a zone, most would straddle two. */
const LEAST_CLUSTERS = 256;

export const repairTask: Task<Round, ZoneJob, { work: number; watched: number[] }> = {
  name: "repair",
  run({ space: data, rule, layout: shared, count, target, work, seed }, { zone, points }) {
    const space = new VectorSpace(data);
    const layout = new Layout(space, shared, zone);
    const problem = { space, rule, openSites: new Int32Array(0), count, outliers: 0, seed };
    const repair = new Repair(problem, layout, new Random(seed + zone.start));
    const attempt = { target, level: 1, allowance: 0, stopAt: work * points.length };
    for (const point of points) {
      if (layout.distanceOf(point) > target && layout.isInZone(point)) runSync(repair.mendNearby(point, attempt));
    }
    repair.clearMarks();
    return { work: space.work, watched: layout.watched };
  },
};

/** Brings the easy ones among many far points within the target, with about `work` in all. Others stay as they are. */
export function* repairInZones(
  problem: Problem,
  layout: Layout,
  points: Int32Array,
  { target, work, seed }: Pick<Round, "target" | "work" | "seed">,
): Steps<void> {
  const { space, rule, outliers, count } = problem;
  const isShareable = space instanceof VectorSpace && space.selfCentered && outliers === 0;
  if (
    !isShareable ||
    work === Infinity ||
    !isShared(layout.centerOf) ||
    space.size <= ZONE_SIZE ||
    points.length < LEAST_POINTS
  )
    return;
  if (typicalClusterSize(problem) * LEAST_CLUSTERS > ZONE_SIZE) return;
  const jobs: ZoneJob[] = [];
  for (let start = 0; start < space.size; start += ZONE_SIZE) {
    jobs.push({ zone: { start, end: Math.min(space.size, start + ZONE_SIZE) }, points: [] });
  }
  for (const point of points) jobs[Math.floor(point / ZONE_SIZE)].points.push(point);
  // A zone's layout counts the clusters that it gains, and where their number is limited it may gain none.
  const terms = { space: space.data, rule, count: count && exactly(0) };
  const round = { ...terms, layout: layout.data, target, work: work / points.length, seed };
  const busy = jobs.filter((job) => job.points.length > 0);
  for (const done of yield* inParallel("tighten", repairTask, round, busy)) {
    space.work += done.work;
    for (const point of done.watched) layout.watched.push(point);
  }
}
