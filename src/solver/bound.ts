import { recycle } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import { type ClusterLists, listClusters } from "./cluster-lists.js";
import { type Bound, LEFT_OUT, NO_BOUND, type Problem, strongerBound } from "./problem.js";
import type { Quorums } from "./quorums.js";

/** This many of the widest clusters go first, which lifts the bound enough to dismiss most others unseen. */
const FIRST_CLUSTERS = 32;
/** In large clusters b is costly to pin down where it is ordinary, so they are ranked by r at their edge instead. */
const COUNT_FOR_SCOUTING = 200;
const RECENT_CENTERS = 8;
const CLUSTERS_PER_STEP = 2048;

/**
 * Stage 3, bound: the largest b(p) (see `Quorums`), or with z outliers the (z + 1)th largest. Any valid clustering
 * shows that b(p) is at most the radius of p's cluster, so only the widest clusters of `centerOf` need a look.
 */
export function* findBound(problem: Problem, centerOf: Int32Array, quorums: Quorums): Steps<Bound> {
  const { space } = problem;
  const lists = listClusters(centerOf, space.siteCount);
  const { sites, offsets, members } = lists;
  const radii = radiiOf(space, lists);
  const widest = new Neighbours();
  widest.reserve(sites.length);
  const isLarge = quorums.typicalCount >= COUNT_FOR_SCOUTING;
  for (let c = 0; c < sites.length; c++) {
    widest.push(c, isLarge && space.selfCentered ? -quorums.radius(farthestMember(space, lists, c)) : -radii[c]);
  }
  // The radius of a valid clustering caps the bound, so no larger b needs working out exactly.
  const isValid = space.size - members.length <= problem.outliers && problem.openSites.length === 0;
  const ceiling = isValid ? radii.reduce((a, b) => Math.max(a, b), 0) : Infinity;
  const witnesses = new Witnesses(problem, quorums, ceiling);
  for (let point = 0; members.length < space.size && point < space.size; point++) {
    if (centerOf[point] === LEFT_OUT) witnesses.consider(point);
  }
  const first = FIRST_CLUSTERS + Math.max(0, problem.outliers - (space.size - members.length));
  if (widest.length > first) widest.keepNearest(first);
  widest.sort();
  for (let i = -widest.length; i < sites.length; i++) {
    const c = i < 0 ? widest.ids[widest.length + i] : i;
    if (radii[c] > witnesses.floor) witnesses.considerCluster(sites[c], members.subarray(offsets[c], offsets[c + 1]));
    radii[c] = 0;
    if (i % CLUSTERS_PER_STEP === 0 || isLarge) yield { stage: "bound", fraction: Math.max(0, i) / sites.length };
  }
  recycle(members);
  return strongerBound(witnesses.toBound(), boundFromOpenSites(problem, quorums));
}

function farthestMember(space: Space, { sites, offsets, members }: ClusterLists, cluster: number): number {
  const distance = (point: number): number => space.distance(point, sites[cluster]);
  return members.subarray(offsets[cluster], offsets[cluster + 1]).reduce((a, b) => (distance(b) > distance(a) ? b : a));
}

function radiiOf(space: Space, { sites, offsets, members }: ClusterLists): Float64Array {
  const radii = new Float64Array(sites.length);
  for (let c = 0; c < sites.length; c++) {
    for (let i = offsets[c]; i < offsets[c + 1]; i++)
      radii[c] = Math.max(radii[c], space.distance(members[i], sites[c]));
  }
  return radii;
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

/** The points with the largest b so far. */
class Witnesses {
  /** Only a b above this can raise the bound. */
  floor = 0;
  private readonly wanted: number;
  /** With negated values, so that the nearest are the largest. */
  private readonly best = new Neighbours();
  private readonly suspects = new Neighbours();
  /** Sites with r ≤ floor. One of them serves most suspects, which come in runs of neighbours. */
  private readonly recent = new Int32Array(RECENT_CENTERS);
  private recentCount = 0;

  constructor(
    private readonly problem: Problem,
    private readonly quorums: Quorums,
    private readonly ceiling: number,
  ) {
    this.wanted = problem.outliers + 1;
  }

  /** Takes the member farthest from all centers found so far, since that is the likeliest to be hard to serve. */
  considerCluster(site: number, members: Int32Array): void {
    const { suspects } = this;
    const { space } = this.problem;
    suspects.length = 0;
    for (let i = 0; i < members.length; i++) suspects.push(members[i], Infinity);
    const { ids, distances } = suspects;
    let center = site;
    let canServe = this.quorums.isEligible(site, this.floor);
    while (suspects.length > 0) {
      let kept = 0;
      let farthest = 0;
      for (let i = 0; i < suspects.length; i++) {
        const distance = space.distance(ids[i], center);
        if (canServe && distance <= this.floor) continue;
        ids[kept] = ids[i];
        distances[kept] = Math.min(distances[i], distance);
        if (distances[kept] > distances[farthest]) farthest = kept;
        kept++;
      }
      if (kept === 0) return;
      const point = ids[farthest];
      suspects.length = kept - 1;
      ids[farthest] = ids[kept - 1];
      distances[farthest] = distances[kept - 1];
      center = this.consider(point);
      canServe = true;
      // While the floor is too low to dismiss anyone, a pass for each member would be wasted.
      while (center < 0 && suspects.length > 0) center = this.consider(ids[--suspects.length]);
    }
  }

  /** Returns a site with r ≤ floor that serves the point, or −1. */
  consider(point: number): number {
    const { quorums, floor, best } = this;
    const { space } = this.problem;
    for (let i = Math.min(this.recentCount, RECENT_CENTERS) - 1; i >= 0; i--) {
      if (space.distance(point, this.recent[i]) <= floor) return this.recent[i];
    }
    const isOwnCenter = space.selfCentered && quorums.isEligible(point, floor);
    const value = isOwnCenter ? floor : quorums.reach(point, floor, this.ceiling);
    if (value > floor) {
      best.push(point, -value);
      if (best.length >= this.wanted + (this.wanted >> 3)) this.floor = -best.keepNearest(this.wanted);
    }
    const center = isOwnCenter ? point : quorums.center;
    if (value > this.floor || center < 0) return -1;
    this.recent[this.recentCount++ % RECENT_CENTERS] = center;
    return center;
  }

  toBound(): Bound {
    if (this.best.length < this.wanted) return NO_BOUND;
    const distance = -this.best.keepNearest(this.wanted);
    this.best.sort();
    const points = Array.from(this.best.ids.subarray(0, this.wanted));
    return { kind: "witness", distance, length: this.problem.space.toLength(distance), points };
  }
}
