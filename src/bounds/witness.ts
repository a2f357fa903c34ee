import { type ClusterLists, listClusters } from "../model/cluster-lists.js";
import { type Bound, LEFT_OUT, NO_BOUND, type Problem, strongerBound } from "../model/problem.js";
import { blocksOf, type Range } from "../parallel/blocks.js";
import { allocate, recycle } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import { type Rule, typicalClusterCount } from "../rule/rule.js";
import { Neighbours } from "../space/neighbours.js";
import { fromPortable, isShareable, type PortableSpace, toPortable } from "../space/portable.js";
import { Quorums, TASK_CACHE_SLOTS } from "./quorums.js";
import { type Brief, type Testimony, Witnesses } from "./witnesses.js";

/** This many of the widest clusters go first, which lifts the bound enough to dismiss most others unseen. */
const FIRST_CLUSTERS = 32;
const FIRST_LARGE_CLUSTERS = 8;
/** In large clusters b is costly to pin down where it is ordinary, so they are ranked by r at their edge instead. */
const COUNT_FOR_SCOUTING = 200;
/** Each outlier needs a witness, and in large clusters every one is costly. */
const WORK_WITH_OUTLIERS = 2e8;
const CLUSTERS_PER_STEP = 2048;
/** One task takes the clusters of about this many points. */
const BLOCK_POINTS = 1 << 15;
const FIRST_WAVE = 4;

interface Survey {
  space: PortableSpace;
  rule: Rule;
  lists: ClusterLists;
  /** Of each cluster; 0 once it has been searched. */
  radii: Float64Array;
  /** The higher, the likelier a cluster is to hold a witness: its radius, or r at its edge. */
  promise: Float64Array;
}

export const radiiTask: Task<Survey, Range, number> = {
  name: "radii",
  isBrief: true,
  run({ space: portable, rule, lists, radii, promise }, [start, end]) {
    const space = fromPortable(portable);
    const { sites, offsets, members } = lists;
    const isLarge = space.selfCentered && typicalClusterCount(rule, space.size) >= COUNT_FOR_SCOUTING;
    const scout = isLarge ? new Quorums({ space, rule }, 1) : null;
    let widest = 0;
    for (let c = start; c < end; c++) {
      let radius = 0;
      let farthest = members[offsets[c]];
      for (let i = offsets[c]; i < offsets[c + 1]; i++) {
        const distance = space.distance(members[i], sites[c]);
        if (distance <= radius) continue;
        radius = distance;
        farthest = members[i];
      }
      radii[c] = radius;
      promise[c] = scout ? scout.radius(farthest) : radius;
      if (radius > widest) widest = radius;
    }
    return widest;
  },
};

export const witnessTask: Task<Survey & Brief, Range, Testimony> = {
  name: "witness",
  isBrief: true,
  run(survey, [start, end]) {
    const space = fromPortable(survey.space);
    const witnesses = new Witnesses(space, new Quorums({ space, rule: survey.rule }, TASK_CACHE_SLOTS), survey);
    for (let cluster = start; cluster < end; cluster++) searchCluster(survey, cluster, witnesses);
    return witnesses.testimony();
  },
};

/**
 * The largest b(p) (see `Quorums`), or with z outliers the (z + 1)th largest. Any valid clustering
 * shows that b(p) is at most the radius of p's cluster, so only the widest clusters of `centerOf` need a look.
 * `known` saves listing its clusters again.
 */
export function* findBound(
  problem: Problem,
  centerOf: Int32Array,
  quorums: Quorums,
  known?: ClusterLists,
): Steps<Bound> {
  const { space, rule, outliers } = problem;
  // Each point could be a cluster of its own.
  if (space.selfCentered && !rule.amounts && rule.min[0] <= 1) return NO_BOUND;
  const lists = known ?? listClusters(centerOf, space.siteCount);
  const count = lists.sites.length;
  const leftOut = space.size - lists.members.length;
  const [radii, promise] = [allocate(Float64Array, count), allocate(Float64Array, count)];
  const survey = { space: toPortable(space), rule, lists, radii, promise };
  const blockCount = isShareable(space) ? Math.ceil(space.size / BLOCK_POINTS) : 1;
  const blocks = blocksOf(count, Math.ceil(count / blockCount));
  const widest = (yield* inParallel("bound", radiiTask, survey, blocks)).reduce((a, b) => Math.max(a, b), 0);
  // The radius of a valid clustering caps the bound, so no larger b needs working out exactly.
  const ceiling = leftOut <= outliers && problem.openSites.length === 0 ? widest : Infinity;
  const isLarge = quorums.typicalCount >= COUNT_FOR_SCOUTING;
  const work = isLarge && outliers > 0 ? WORK_WITH_OUTLIERS : Infinity;
  // Points that `maxRadius` has shown to be unservable are witnesses to any bound up to the ceiling.
  const certain: number[] = [];
  const doubtful: number[] = [];
  for (let point = centerOf.indexOf(LEFT_OUT); point >= 0; point = centerOf.indexOf(LEFT_OUT, point + 1)) {
    (quorums.isKnownUnservable(point, ceiling) ? certain : doubtful).push(point);
  }
  const wanted = outliers + 1 - certain.length;
  const witnesses = new Witnesses(space, quorums, { wanted, floor: 0, ceiling, work });
  for (const point of doubtful) witnesses.consider(point);
  // Some left-out points have a small b, so it takes more candidates to give a floor that dismisses most points.
  const forOutliers = Math.max(0, outliers - leftOut) + Math.floor(outliers / (4 * quorums.typicalCount));
  const first = (isLarge ? FIRST_LARGE_CLUSTERS : FIRST_CLUSTERS) + forOutliers;
  for (const cluster of mostPromising(promise, first)) {
    searchCluster(survey, cluster, witnesses);
    if (isLarge) yield { stage: "bound", fraction: 0 };
  }
  if (blocks.length > 1) {
    yield* searchBlocks(survey, blocks, witnesses, work / blocks.length);
  } else {
    for (let cluster = 0; cluster < count; cluster++) {
      searchCluster(survey, cluster, witnesses);
      if (cluster % CLUSTERS_PER_STEP === 0 || isLarge) yield { stage: "bound", fraction: cluster / count };
    }
  }
  if (!known) recycle(lists.members);
  return strongerBound(witnesses.toBound(certain), boundFromOpenSites(problem, quorums));
}

/** In waves of growing size, so that most blocks start from a floor that is nearly final. */
function* searchBlocks(survey: Survey, blocks: Range[], witnesses: Witnesses, work: number): Steps<void> {
  for (let first = 0, size = FIRST_WAVE; first < blocks.length; first += size, size *= 2) {
    witnesses.raiseFloor();
    const { wanted, floor, ceiling } = witnesses;
    const isBusy = ([start, end]: Range): boolean => survey.radii.subarray(start, end).some((radius) => radius > floor);
    const wave = blocks.slice(first, first + size).filter(isBusy);
    const found = yield* inParallel("bound", witnessTask, { ...survey, wanted, floor, ceiling, work }, wave);
    for (const [point, value] of found.flat()) witnesses.record(point, value);
  }
}

function searchCluster({ lists: { sites, offsets, members }, radii }: Survey, c: number, witnesses: Witnesses): void {
  if (radii[c] > witnesses.floor) witnesses.considerCluster(sites[c], members.subarray(offsets[c], offsets[c + 1]));
  radii[c] = 0;
}

/** Best first. */
function mostPromising(promise: Float64Array, count: number): Int32Array {
  const ranked = new Neighbours();
  let least = -Infinity;
  for (let c = 0; c < promise.length; c++) {
    if (promise[c] > least) ranked.push(c, -promise[c]);
    if (ranked.length > 2 * count) least = -ranked.keepNearest(count);
  }
  if (ranked.length > count) ranked.keepNearest(count);
  ranked.sort();
  return ranked.ids.subarray(0, ranked.length);
}

function boundFromOpenSites({ space, openSites }: Problem, quorums: Quorums): Bound {
  let bound = NO_BOUND;
  for (const site of openSites) {
    const distance = quorums.radius(site);
    const length = space.toLength(distance);
    bound = strongerBound(bound, { kind: "open-sites", distance, length, points: [], sites: [site] });
  }
  return bound;
}
