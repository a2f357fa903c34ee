import type { Quorums } from "../../bounds/quorums.js";
import { countLeftOut, LEFT_OUT, type Problem, typicalClusterSize } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import type { Random } from "../../random.js";
import type { Rule } from "../../rule/rule.js";
import { SiteRules } from "../../rule/site-rules.js";
import { Fragment } from "../../state/fragment.js";
import type { SharedClustering } from "../../state/shared-clustering.js";
import { Annealing } from "../annealing/annealing.js";
import { listLengthFor, PenaltySearch } from "../penalty/penalty-search.js";
import { CoverSearch } from "./cover-search.js";

/** The first fragment holds the clusters of this many clusters' worth of nearest points. */
const FIRST_FRAGMENT = 3;
const FRAGMENT_GROWTH = 3;
const LARGEST_FRAGMENT = 243;
const FIRST_MOVES = 12;
const MOVES_GROWTH = 5;
/** A move of a packing shifts a point or two, where one of a cover fills a whole cluster. */
const PACKING_MOVES = 8;
/** A point of no weight is still worth serving. */
const LEAST_VALUE = 1e-9;
const NARROW = 1.5;
/** A search pauses after this much work, so that progress shows and an abort gets through. */
const WORK_PER_STEP = 4e6;

type Search = CoverSearch | PenaltySearch;

export interface Attempt {
  /** The point must come within this distance. */
  readonly target: number;
  /** The search tries fragments of rising size and patience, numbered from 0 up to this. */
  readonly level: number;
  /** Lower levels have been tried already. */
  readonly firstLevel?: number;
  /** How many more points may be left out, if that is the only way. */
  readonly allowance: number;
  /** The space's work at which to give up. */
  readonly stopAt: number;
}

/** One try at packing all points. */
export interface PackingTry {
  readonly limit: number;
  readonly work: number;
  /** See `PenaltySearch`. */
  readonly patience: number;
  /** It opens more clusters than the totals need, if that leaves them more room. */
  readonly isRoomy?: boolean;
}

/** Paths cope with plain counts, and with weights that have no maximum. The narrower the limits, the less they can do. */
function searchesFor({ amounts, bySite, min, max, capped }: Rule): readonly ("cover" | "pack")[] {
  if (!amounts || !capped) return ["cover"];
  const limits = bySite ?? { min, max };
  return limits.max.some((most, at) => most < NARROW * limits.min[at]) ? ["pack", "cover"] : ["cover", "pack"];
}

/** Re-solves the clusters around one point. No other point ends up beyond the target and farther than it was. */
export class Repair {
  private readonly fragment: Fragment;
  private readonly siteRules: SiteRules;
  private readonly typicalCount: number;
  private readonly kinds: ReturnType<typeof searchesFor>;
  private nextPause = 0;

  constructor(
    private readonly problem: Problem,
    private readonly whole: SharedClustering,
    private readonly random: Random,
  ) {
    this.fragment = new Fragment(problem.space, whole);
    this.siteRules = new SiteRules(problem);
    this.typicalCount = typicalClusterSize(problem);
    this.kinds = searchesFor(problem.rule);
  }

  clearMarks(): void {
    this.fragment.clearMarks();
  }

  /** Brings a served point within the target by changing only the clusters around it. Points must be their own sites. */
  mendNearby(point: number, attempt: Attempt): Steps<boolean> {
    return this.search(point, [point], attempt, 0);
  }

  /** Brings a served point within the target, or leaves it out. */
  *serve(point: number, attempt: Attempt, quorums: Quorums): Steps<boolean> {
    const { whole, problem } = this;
    const center = whole.centerOf[point];
    // Most far points are mended among their own nearest neighbours, without the cost of finding a center first.
    if (problem.space.selfCentered) {
      if (yield* this.mendNearby(point, { ...attempt, level: 0, allowance: 0 })) return true;
    }
    const anchors = [problem.space.selfCentered ? point : center, center];
    if (!quorums.canServe(point, attempt.target)) {
      return attempt.allowance > 0 && (yield* this.search(point, anchors, attempt, 1));
    }
    return yield* this.search(point, [quorums.center, ...anchors], attempt, 0);
  }

  /**
   * Leaves less out around each of these points, until only `enough` are left. A repair tries for all left-out points of
   * its fragment, so after a failure they get no turn of their own. Returns those that failed at the edge of the zone.
   */
  *readmit(points: Iterable<number>, enough: number, attempt: Attempt, quorums: Quorums): Steps<number[]> {
    const { whole, fragment } = this;
    const { space } = this.problem;
    const hindered: number[] = [];
    const tried = new Set<number>();
    const isUnservable = (point: number): boolean => quorums.isKnownUnservable(point, attempt.target);
    for (const point of points) {
      if (whole.leftOut <= enough || space.work >= attempt.stopAt) break;
      if (whole.centerOf[point] !== LEFT_OUT || tried.has(point) || !quorums.canServe(point, attempt.target)) continue;
      const anchors = space.selfCentered ? [quorums.center, point] : [quorums.center];
      if (yield* this.search(point, anchors, attempt, -1, isUnservable)) continue;
      for (const other of fragment.points) {
        if (whole.centerOf[other] !== LEFT_OUT || tried.has(other)) continue;
        tried.add(other);
        if (fragment.isCutShort) hindered.push(other);
      }
    }
    return hindered;
  }

  /** Opens a site that must be open. */
  *open(site: number, point: number, attempt: Attempt): Steps<boolean> {
    return yield* this.search(point, [site, this.whole.centerOf[point]], attempt, 0);
  }

  /** Fragments grow around the `sites`. `change` is the rise in the number of left-out points that counts as success. */
  private *search(
    point: number,
    sites: number[],
    attempt: Attempt,
    change: number,
    isUnservable?: (point: number) => boolean,
  ): Steps<boolean> {
    const { problem, whole, fragment } = this;
    const { space } = problem;
    const center = whole.centerOf[point];
    const anchors = sites.filter((site, i) => site !== LEFT_OUT && sites.indexOf(site) === i);
    for (let level = attempt.firstLevel ?? 0; level <= attempt.level && space.work < attempt.stopAt; level++) {
      const clusters = Math.min(LARGEST_FRAGMENT, FIRST_FRAGMENT * FRAGMENT_GROWTH ** level);
      fragment.gather(point, anchors, Math.min(space.size, clusters * this.typicalCount), isUnservable);
      fragment.setTarget(point, attempt.target);
      const isLastResort = level === attempt.level && center !== LEFT_OUT;
      const allowance = isLastResort ? Math.max(change, attempt.allowance) : change;
      if (yield* this.searchFragment(change, allowance, FIRST_MOVES * MOVES_GROWTH ** level, attempt.stopAt))
        return true;
    }
    return false;
  }

  /** Aims for a `change` in what is left out, and failing that settles for a rise within the `allowance`. */
  private *searchFragment(change: number, allowance: number, moves: number, stopAt: number): Steps<boolean> {
    const { problem, whole, fragment } = this;
    const values = this.valuesInFragment();
    const present: Int32Array = fragment.points.map((point) => whole.centerOf[point]);
    const leftOut = countLeftOut(present);
    const lossOf = (centers: Int32Array): number =>
      values
        ? values.reduce((sum, value, i) => (centers[i] === LEFT_OUT ? sum + value : sum), 0)
        : countLeftOut(centers);
    const enough = values ? lossOf(present) + (Math.min(0, change) + 0.5) * LEAST_VALUE : leftOut + change;
    let [best, least] = [present, Infinity];
    for (const kind of this.kinds) {
      const isPacking = kind === "pack";
      const search = isPacking
        ? new PenaltySearch(problem, fragment, this.siteRules, this.random)
        : new CoverSearch(problem, fragment, this.siteRules, this.random, values);
      search.start(whole);
      // A packing counts the points that it leaves out, whatever they weigh.
      yield* this.run(search, isPacking ? leftOut + change : enough, isPacking ? PACKING_MOVES * moves : moves, stopAt);
      if (search.leastLoss === Infinity) continue;
      const centers = search.centers();
      const loss = lossOf(centers);
      if (loss < least) [best, least] = [centers, loss];
      if (least <= enough) break;
    }
    // An allowance of points says nothing of weight, and less weight may be more points, which have a limit too.
    const isByWeight = values !== null && allowance < Infinity;
    const rise = countLeftOut(best) - leftOut;
    const isWithinOutliers = rise <= 0 || whole.leftOut + rise <= problem.outliers;
    if (least === Infinity || (isByWeight ? least > enough || !isWithinOutliers : rise > allowance)) return false;
    whole.rewrite(fragment.points, best);
    return true;
  }

  /** Where it is weight that is to be served, each point's share of the fragment's mean weight. */
  private valuesInFragment(): Float64Array | null {
    const { weights, spareWeight } = this.problem;
    const { points, arena } = this.fragment;
    if (!weights || spareWeight === undefined) return null;
    const mean = points.reduce((sum, point) => sum + weights[point] / points.length, 0) || 1;
    const values = arena.takeFloats(points.length);
    for (let i = 0; i < points.length; i++) values[i] = weights[points[i]] / mean + LEAST_VALUE;
    return values;
  }

  /** Packs all points at once, so that what one place lacks can come from any other. */
  *packAll({ limit, work, patience, isRoomy }: PackingTry): Steps<boolean> {
    const { problem, whole, fragment } = this;
    const stopAt = problem.space.work + work;
    this.gatherAllWithin(limit);
    const search = new PenaltySearch(problem, fragment, this.siteRules, this.random);
    search.patience = patience;
    search.startWhole(whole);
    if (isRoomy) search.leaveRoom();
    yield* this.run(search, problem.outliers, Infinity, stopAt);
    if (search.leastLoss > problem.outliers) return false;
    whole.rewrite(fragment.points, search.centers());
    return true;
  }

  /** The same by annealing, which is slower, but meets narrower limits where points have few sites to choose from. */
  *annealAll(limit: number, work: number): Steps<void> {
    const { problem, whole, fragment } = this;
    const { space } = problem;
    const stopAt = space.work + work;
    this.gatherAllWithin(limit);
    fragment.shortenLists(listLengthFor(problem));
    const search = new Annealing(problem, fragment, this.siteRules, this.random, work);
    if (!search.start(whole)) return;
    while (!search.isSolved && space.work < stopAt) {
      search.run(Math.min(stopAt, space.work + WORK_PER_STEP));
      yield { stage: "tighten", fraction: 0 };
    }
    if (search.isSolved) whole.rewrite(fragment.points, search.centers());
  }

  private gatherAllWithin(limit: number): void {
    const { fragment } = this;
    fragment.gatherAll();
    fragment.setTarget(LEFT_OUT, limit);
    fragment.limits.fill(limit);
  }

  private *run(search: Search, enough: number, moves: number, stopAt: number): Steps<void> {
    const { space } = this.problem;
    while (search.canContinue(enough, moves) && space.work < stopAt) {
      search.run(enough, moves, Math.min(stopAt, space.work + WORK_PER_STEP));
      if (space.work < this.nextPause) continue;
      this.nextPause = space.work + WORK_PER_STEP;
      yield { stage: "tighten", fraction: 0 };
    }
  }
}
