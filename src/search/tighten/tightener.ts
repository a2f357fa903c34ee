import { indicesWhere } from "../../arrays.js";
import { Quorums } from "../../bounds/quorums.js";
import { justBelow } from "../../geometry/floats.js";
import {
  ANY_DISTANCE,
  type Bound,
  isComplete,
  LEFT_OUT,
  type Problem,
  type Solution,
  strongerBound,
} from "../../model/problem.js";
import { Stride, searchTargets } from "../../model/target-search.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { SiteRules } from "../../rule/site-rules.js";
import { Neighbours } from "../../space/neighbours.js";
import { partitionBelow } from "../../space/select.js";
import { SharedClustering } from "../../state/shared-clustering.js";
import { foundClusters } from "./found.js";
import { type PackingTry, Repair } from "./repair.js";
import { trim } from "./trim.js";
import { hasZones, repairInZones, type Terms } from "./zones.js";

/** The first round takes on at most this many points, and each success doubles the number. */
const FIRST_ROUND = 32;
/** In a large input it takes more, since most points that are repaired for one target need it again for the next. */
const POINTS_PER_FIRST_REPAIR = 1000;
const GAIT = { first: 1, least: 0.002, longest: 1, growth: 1.5, shrinkage: 3 };
const FIRST_LEVEL = 1;
/** A target stays this share of the way above one that has failed. */
const CAUTION = 0.25;
/** A round that will be undone if it fails gets at most this share of the work. */
const GAMBLE_SHARE = 0.4;
/** About this share of a round's far points will have to be left out. */
const LEAVING_SHARE = 0.25;

export interface Repairs {
  /** No point is served from farther away. */
  readonly limit: number;
  readonly work: number;
  readonly topLevel: number;
  /** Serving ends once only so many points are left out, or once all of the work would serve fewer than `leastGain`. */
  readonly enough?: number;
  readonly leastGain?: number;
}

/**
 * Lowers the radius in rounds. A round picks a target, the bound itself if few points lie beyond it,
 * and repairs those points, farthest first. A failure shortens the next step, and when even the shortest fails, the
 * repairs get larger fragments and more patience. The clustering is valid whenever `tighten` returns. At a pause it
 * is too, except that a round with outliers may for now leave too many out.
 */
export class Tightener {
  /** The largest distance from a served point to its center, as of the last round; or the first bound, if that is more. */
  radius = Infinity;
  /** How hard repairs try. It rises as the search gets stuck. */
  level = FIRST_LEVEL;
  private bound: Bound;
  private stuck: number[] = [];
  private readonly whole: SharedClustering;
  private readonly repair: Repair;
  private readonly far = new Neighbours();
  private readonly stride = new Stride(GAIT);
  /** Rounds may change who is left out. */
  private usesOutliers: boolean;
  /** With outliers, the last target that failed. A failed round is undone, and would fail again at that target. */
  private tooBold = 0;
  private roundSize: number;
  private zoneRounds = 0;
  private stopAt = 0;

  /** Works on `solution.centerOf` in place. Repairs run side by side only if that comes from `allocate`. */
  constructor(
    private readonly problem: Problem,
    solution: Solution,
    private readonly quorums = new Quorums(problem),
  ) {
    this.bound = solution.bound;
    this.roundSize = Math.max(FIRST_ROUND, Math.floor(problem.space.size / POINTS_PER_FIRST_REPAIR));
    this.usesOutliers = problem.outliers > 0;
    this.whole = SharedClustering.of(problem.space, solution.centerOf, this.bound.distance);
    this.repair = new Repair(problem, this.whole, new Random(problem.seed + 1));
    this.listBeyond(this.bound.distance);
  }

  get solution(): Solution {
    const stuck = this.stuck.filter((point) => this.isBeyond(point, this.bound.distance));
    return { centerOf: this.whole.centerOf, bound: this.bound, stuck };
  }

  /** Lets later stages reuse this one's memory. Only `solution`, `radius` and `changed` may be used afterwards. */
  release(): void {
    this.whole.release();
  }

  /** Nonzero for the sites of the clusters that were changed. */
  get changed(): Uint8Array {
    return this.whole.changed;
  }

  raiseBound(bound: Bound): void {
    this.bound = strongerBound(this.bound, bound);
  }

  /** Continues from another valid clustering. */
  adopt(centerOf: Int32Array): void {
    this.whole.centerOf.set(centerOf);
    this.whole.reload();
    this.whole.changed.fill(1);
    this.listBeyond(this.bound.distance);
  }

  /**
   * Spends about `work` distances, or less if the radius gets down to `floor` or the bound, or if the search is stuck
   * at `topLevel`; with outliers, at any level in the second half of the work. It can be called again to go on; each
   * level needs about five times the work of the one before.
   */
  *tighten(work: number, topLevel = Infinity, floor = 0): Steps<void> {
    const { space } = this.problem;
    // A caller may have dropped an earlier call in the middle of a round.
    if (this.stopAt > 0) this.listBeyond(this.bound.distance);
    let end = space.work + work;
    while (this.radius > Math.max(floor, this.bound.distance) && space.work < end && this.level <= topLevel) {
      const target = Math.max(floor, this.chooseTarget());
      const isShortest = target >= justBelow(this.radius);
      const isGamble = this.usesOutliers && !isShortest;
      this.stopAt = isGamble ? Math.min(end, space.work + GAMBLE_SHARE * work) : end;
      if (yield* this.round(target)) {
        this.stride.lengthen();
        this.roundSize *= 2;
      } else if (space.work < end || isGamble) {
        if (isShortest) this.stride.share = 4 * GAIT.least;
        else this.stride.shorten(Math.min(this.stride.share, 1 - target / this.radius));
        if (isShortest) this.level++;
        if (this.usesOutliers) this.tooBold = isShortest ? 0 : target;
        // The next level would run out of work in rounds that are then undone.
        if (isShortest && this.usesOutliers && end - space.work < work / 2) end = 0;
      }
      this.listBeyond(this.bound.distance);
      yield { stage: "tighten", fraction: 1 - Math.max(0, end - space.work) / work || 0 };
    }
  }

  /** Tightens as if there were no more outliers to spare. No round is then undone, so all of the work counts. */
  *tightenServed(work: number, topLevel: number, floor: number): Steps<void> {
    const { usesOutliers, level, tooBold } = this;
    this.usesOutliers = false;
    this.tooBold = 0;
    yield* this.tighten(work, topLevel, floor);
    this.usesOutliers = usesOutliers;
    this.level = level;
    this.tooBold = tooBold;
  }

  *openRequiredSites({ limit, work, topLevel }: Repairs): Steps<void> {
    const { whole, problem } = this;
    const { space } = problem;
    this.stopAt = space.work + work;
    const attempt = { target: limit, level: topLevel, allowance: 0, stopAt: this.stopAt };
    for (const site of problem.openSites) {
      if (whole.first[site] >= 0) continue;
      space.nearestPoints(site, Infinity, 1, this.far);
      if (this.far.length > 0) yield* this.repair.open(site, this.far.ids[0], attempt);
    }
  }

  /** Opens the sites that must open, and serves left-out points. */
  *serveLeftOut(repairs: Repairs): Steps<void> {
    const { whole, problem } = this;
    const { space } = problem;
    const { limit, work, topLevel, enough = 0, leastGain = 0 } = repairs;
    yield* this.openRequiredSites(repairs);
    const found = (): void => {
      if (whole.leftOut > enough && limit < ANY_DISTANCE) foundClusters(problem, whole, this.quorums, limit, work);
    };
    const before = space.work;
    found();
    this.stopAt += space.work - before;
    for (let level = 0; level <= topLevel; level++) {
      const [leftOut, start] = [whole.leftOut, space.work];
      // A second try at a low level serves more for its work than the next level does.
      for (const pass of [level, Math.min(level, 1)]) yield* this.readmit(limit, enough, pass, pass);
      if ((leftOut - whole.leftOut + 1) * work < leastGain * (space.work - start)) break;
    }
    // Repairs change who is left out, and may run out of work before they come back to those.
    found();
    this.listBeyond(this.bound.distance);
  }

  /** Looks for a complete clustering by packing all points at once. Changes nothing if it finds none. */
  *pack(packing: PackingTry): Steps<boolean> {
    const isFound = yield* this.repair.packAll(packing);
    this.listBeyond(this.bound.distance);
    return isFound;
  }

  /** The same by annealing. */
  *anneal(limit: number, work: number): Steps<void> {
    yield* this.repair.annealAll(limit, work);
    this.listBeyond(this.bound.distance);
  }

  /** Leaves out every point beyond `limit`, and whatever other points that costs. */
  *cutTo({ limit, work, topLevel }: Repairs): Steps<void> {
    this.listBeyond(limit);
    trim(this.problem, this.whole, this.far.ids.subarray(0, this.far.length), limit, this.quorums);
    // Only clusters at sites that must open are still too wide.
    this.stopAt = this.problem.space.work + work;
    this.listBeyond(limit);
    for (const point of this.far.ids.slice(0, this.far.length)) {
      const attempt = { target: limit, level: topLevel, allowance: Infinity, stopAt: this.stopAt };
      if (this.isBeyond(point, limit)) yield* this.repair.serve(point, attempt, this.quorums);
    }
    this.listBeyond(this.bound.distance);
  }

  /**
   * Bisects the radius: cuts all beyond it, and serves again until only `outliers` are left. Where those are many, that
   * is far quicker than rounds, which try every repair before they leave a point out.
   */
  *bisect(halvings: number, work: number, floor: number): Steps<void> {
    const range = { missed: Math.max(floor, this.bound.distance), met: this.radius, precision: 0, mostTries: halvings };
    yield* searchTargets(range, (limit) => this.tryCutting({ limit, work, topLevel: FIRST_LEVEL }));
  }

  /** Returns the new radius, or changes nothing. */
  private *tryCutting(repairs: Repairs): Steps<number | undefined> {
    const { problem, whole } = this;
    const before = whole.centerOf.slice();
    const { clusters } = whole;
    yield* this.cutTo(repairs);
    yield* this.serveLeftOut({ ...repairs, enough: problem.outliers, topLevel: repairs.topLevel + 1 });
    const keepsCount = new SiteRules(problem).allows(clusters, whole.clusters);
    if (this.radius <= repairs.limit && keepsCount && isComplete(problem, whole)) return this.radius;
    this.adopt(before);
    return undefined;
  }

  private chooseTarget(): number {
    const { far, radius, tooBold } = this;
    const highest = justBelow(radius);
    if (this.stride.isShortest) return highest;
    const roundSize = this.roundSize + (this.usesOutliers ? this.problem.outliers : 0);
    const affordable = far.length > roundSize ? -far.keepNearest(roundSize) : 0;
    const cautious = tooBold > 0 && tooBold < radius ? tooBold + CAUTION * (radius - tooBold) : 0;
    return Math.min(highest, Math.max(this.bound.distance, affordable, cautious, radius * (1 - this.stride.share)));
  }

  /** A round that leaves points out is undone if it fails, since a higher target might not have needed that. */
  private *round(target: number): Steps<boolean> {
    const { whole, problem, far } = this;
    const before = this.usesOutliers ? whole.centerOf.slice() : null;
    const leftOutBefore = whole.leftOut;
    const clustersBefore = whole.clusters;
    if (before) {
      yield* this.spendOutliers(target);
      this.listBeyond(target);
    } else {
      // Nothing has changed since the target was chosen from this list.
      far.length = partitionBelow(far.distances, far.ids, 0, far.length, -target);
    }
    far.sort();
    let isMet = whole.leftOut <= problem.outliers;
    const points = far.ids.slice(0, isMet ? far.length : 0);
    // Work in zones is wasted unless the points that they leave get mended too, so half is kept for those.
    const work = (this.stopAt - problem.space.work) / 2;
    if (problem.outliers === 0) yield* this.repairInZones(points, { target, level: 1, firstLevel: 0 }, work);
    for (const point of points) {
      if (!this.isBeyond(point, target)) continue;
      const allowance = this.usesOutliers ? problem.outliers - whole.leftOut : 0;
      isMet = yield* this.repair.serve(
        point,
        { target, level: this.level, allowance, stopAt: this.stopAt },
        this.quorums,
      );
      if (isMet) continue;
      if (problem.space.work < this.stopAt) this.stuck = [...new Set([point, ...this.stuck])];
      break;
    }
    const keepsCount = new SiteRules(problem).allows(clustersBefore, whole.clusters);
    if (before && (!keepsCount || (!isMet && whole.leftOut > leftOutBefore))) this.adopt(before);
    return isMet && keepsCount;
  }

  /**
   * Points that no cluster can serve within the target have first call on the allowance, and others give theirs back.
   * The dearest repairs for that mostly fail, so they are tried only where the allowance may run short.
   */
  private *spendOutliers(target: number): Steps<void> {
    this.listBeyond(target);
    const { problem, whole, quorums, level, far } = this;
    const unservable = far.ids.subarray(0, far.length).filter((point) => !quorums.canServe(point, target));
    if (unservable.length > 0) trim(problem, whole, unservable, target, quorums);
    yield* this.readmit(target, 0, level - 1);
    const isShort = whole.leftOut + LEAVING_SHARE * far.length > problem.outliers;
    if (isShort) yield* this.readmit(target, 0, level, level);
  }

  private *readmit(target: number, enough: number, level: number, firstLevel = 0): Steps<void> {
    const { whole, problem, quorums, stopAt } = this;
    const { space } = problem;
    if (whole.leftOut <= enough || space.work >= stopAt) return;
    const terms = { target, level, firstLevel };
    let points = this.leftOutPoints();
    // Zones cannot tell when enough are served between them, or share out the clusters that a count has left.
    if (enough === 0 && !problem.count && hasZones(problem, whole)) {
      const { centerOf } = whole;
      const servable = indicesWhere(
        space.size,
        (point) => centerOf[point] === LEFT_OUT && !quorums.isKnownUnservable(point, target),
      );
      const unservableNotes = quorums.unservableNotes();
      points = yield* this.repairInZones(servable, { ...terms, unservableNotes }, stopAt - space.work);
    }
    yield* this.repair.readmit(points, enough, { ...terms, allowance: 0, stopAt }, quorums);
  }

  private repairInZones(points: Int32Array, terms: Terms, work: number): Steps<Iterable<number>> {
    // Zones number their fragments in the same marks, and would take those of the last repair for their own.
    this.repair.clearMarks();
    return repairInZones(this.problem, this.whole, points, {
      ...terms,
      work,
      seed: this.problem.seed + this.zoneRounds++,
    });
  }

  /** Those that are left out when their turn comes. Heaviest first, where it is weight that is to be served. */
  private *leftOutPoints(): Iterable<number> {
    const { centerOf } = this.whole;
    const { weights, spareWeight } = this.problem;
    if (weights && spareWeight !== undefined) {
      const points = [...centerOf.keys()].filter((point) => centerOf[point] === LEFT_OUT);
      for (const point of points.sort((a, b) => weights[b] - weights[a])) if (centerOf[point] === LEFT_OUT) yield point;
    } else for (let at = centerOf.indexOf(LEFT_OUT); at >= 0; at = centerOf.indexOf(LEFT_OUT, at + 1)) yield at;
  }

  private isBeyond(point: number, limit: number): boolean {
    return this.whole.distanceOf(point) > limit && this.whole.centerOf[point] !== LEFT_OUT;
  }

  /** Lists the served points beyond a limit, with negated distances, and updates the radius. */
  private listBeyond(limit: number): void {
    this.radius = this.whole.listBeyond(limit, this.far);
  }
}
