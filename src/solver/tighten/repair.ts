import type { Steps } from "../../parallel/steps.js";
import type { Random } from "../../random.js";
import { Siting } from "../../rule/siting.js";
import { LEFT_OUT, type Problem, typicalClusterSize } from "../problem.js";
import type { Quorums } from "../quorums.js";
import { CoverSearch } from "./cover-search.js";
import type { Layout } from "./layout.js";
import { Region } from "./region.js";

/** The first region holds the clusters of this many clusters' worth of nearest points. */
const FIRST_REGION = 3;
const REGION_GROWTH = 3;
const LARGEST_REGION = 243;
const FIRST_MOVES = 12;
const MOVES_GROWTH = 5;
/** A search pauses after this much work, so that progress shows and an abort gets through. */
const WORK_PER_STEP = 4e6;

interface Attempt {
  /** The point must come within this distance. */
  readonly target: number;
  /** The search tries regions of rising size and patience, numbered from 0 up to this. */
  readonly level: number;
  /** How many more points may be left out, if that is the only way. */
  readonly allowance: number;
  /** The space's work at which to give up. */
  readonly stopAt: number;
}

/** Re-solves the clusters around one point. No other point ends up beyond the target and farther than it was. */
export class Repair {
  private readonly region: Region;
  private readonly siting: Siting;
  private readonly typicalCount: number;
  private nextPause = 0;

  constructor(
    private readonly problem: Problem,
    private readonly layout: Layout,
    private readonly random: Random,
  ) {
    this.region = new Region(problem.space, layout);
    this.siting = new Siting(problem);
    this.typicalCount = typicalClusterSize(problem);
  }

  clearMarks(): void {
    this.region.clearMarks();
  }

  /** Brings a served point within the target by changing only the clusters around it. Points must be their own sites. */
  mendNearby(point: number, attempt: Attempt): Steps<boolean> {
    return this.search(point, [point], attempt, 0);
  }

  /** Brings a point within the target or leaves it out; or, for a point that is left out, leaves fewer out. */
  *serve(point: number, attempt: Attempt, quorums: Quorums): Steps<boolean> {
    const { layout, problem } = this;
    const center = layout.centerOf[point];
    // Most far points are mended among their own nearest neighbours, without the cost of finding a center first.
    if (problem.space.selfCentered && center !== LEFT_OUT) {
      if (yield* this.mendNearby(point, { ...attempt, level: 0, allowance: 0 })) return true;
    }
    const anchors = [problem.space.selfCentered ? point : center, center];
    if (!quorums.canServe(point, attempt.target)) {
      return center !== LEFT_OUT && attempt.allowance > 0 && (yield* this.search(point, anchors, attempt, 1));
    }
    return yield* this.search(point, [quorums.center, ...anchors], attempt, center === LEFT_OUT ? -1 : 0);
  }

  /** Opens a site that must be open. */
  *open(site: number, point: number, attempt: Attempt): Steps<boolean> {
    return yield* this.search(point, [site, this.layout.centerOf[point]], attempt, 0);
  }

  /** Regions grow around the `sites`. `change` is the rise in the number of left-out points that counts as success. */
  private *search(point: number, sites: number[], attempt: Attempt, change: number): Steps<boolean> {
    const { problem, layout, region } = this;
    const { space } = problem;
    const center = layout.centerOf[point];
    const anchors = sites.filter((site, i) => site !== LEFT_OUT && sites.indexOf(site) === i);
    for (let level = 0; level <= attempt.level && space.work < attempt.stopAt; level++) {
      const clusters = Math.min(LARGEST_REGION, FIRST_REGION * REGION_GROWTH ** level);
      region.gather(point, anchors, Math.min(space.size, clusters * this.typicalCount));
      region.setTarget(point, attempt.target);
      const search = new CoverSearch(problem, region, this.siting, this.random);
      search.start(layout);
      const leftOut = region.points.reduce((count, member) => count + +(layout.centerOf[member] === LEFT_OUT), 0);
      const moves = FIRST_MOVES * MOVES_GROWTH ** level;
      while (search.canContinue(leftOut + change, moves) && space.work < attempt.stopAt) {
        search.run(leftOut + change, moves, Math.min(attempt.stopAt, space.work + WORK_PER_STEP));
        if (space.work < this.nextPause) continue;
        this.nextPause = space.work + WORK_PER_STEP;
        yield { stage: "tighten", fraction: 0 };
      }
      const isLastResort = level === attempt.level && center !== LEFT_OUT;
      if (search.fewestFree - leftOut <= (isLastResort ? Math.max(change, attempt.allowance) : change)) {
        layout.rewrite(region.points, search.centers());
        return true;
      }
    }
    return false;
  }
}
