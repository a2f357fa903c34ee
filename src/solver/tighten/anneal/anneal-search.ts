import type { Random } from "../../../random.js";
import type { Siting } from "../../../rule/siting.js";
import type { Space } from "../../../space/space.js";
import { LEFT_OUT, type Problem } from "../../problem.js";
import type { Layout } from "../layout.js";
import { anyOf, NONE } from "../membership.js";
import type { Region } from "../region.js";
import { Draft } from "./draft.js";
import { Moves } from "./moves.js";

/** See `Odds`. While it cools the search moves everywhere, and afterwards only around faults. */
const SOFTNESS = { hot: 0.7, cold: 0.08 };
const COOLING_MOVES_PER_POINT = 80;
/** With less, it would break more clusters than it has the work to mend, and so starts cold. */
const WORK_PER_POINT_FOR_COOLING = 30_000;
/** A move starts up to this many clusters away from a fault. */
const MOST_HOPS = 2;
/** A fault gets a mark after about so many moves, and marks fade whenever each fault has got so many. */
const MOVES_PER_MARK = 40;
const MARKS_PER_FADING = 20;
/** The shares of moves. The rest share points between two clusters. */
const SHARES = { dissolving: 0.02, relocating: 0.5, founding: 0.15, leavingOut: 0.1 };

/**
 * Looks for any valid clustering of all points, where that is a puzzle: small clusters, narrow limits on their weights,
 * and few sites within each point's reach. It samples drafts by their `Odds`, which favours sites that leave many ways
 * to share the points out. A fault wanders from cluster to cluster, until it meets others or room enough.
 */
export class AnnealSearch {
  isSolved = false;
  private readonly space: Space;
  private readonly outliers: number;
  private readonly draft: Draft;
  private readonly moves: Moves;
  private cooled = 0;
  private untilFading = MARKS_PER_FADING;

  constructor(
    problem: Problem,
    private readonly region: Region,
    siting: Siting,
    private readonly random: Random,
    work: number,
  ) {
    this.space = problem.space;
    this.outliers = problem.outliers;
    this.draft = new Draft(problem, region, siting);
    this.moves = new Moves(problem.space, region, this.draft, random);
    if (work < WORK_PER_POINT_FOR_COOLING * region.points.length) this.coolTo(1);
  }

  /** Starts from the present clusters, and serves all other points that it can. False if too many are beyond all reach. */
  start({ centerOf }: Layout): boolean {
    const { region, draft } = this;
    for (const [point, own] of region.points.entries()) {
      const site = centerOf[own] === LEFT_OUT ? NONE : region.localSite(centerOf[own]);
      if (site !== NONE && region.distance(point, site) <= region.limits[point]) draft.put(point, site);
    }
    for (const point of [...draft.members(draft.out)]) this.moves.serve(point);
    draft.keep();
    return draft.members(draft.out).length <= this.outliers;
  }

  /** Moves until it has a valid clustering, or the space's work reaches `stopAt`. */
  run(stopAt: number): void {
    const { draft, space } = this;
    while (space.work < stopAt && !this.isValid()) {
      const isCooling = this.cooled < 1;
      if (isCooling) this.coolTo(this.cooled + 1 / (COOLING_MOVES_PER_POINT * draft.binOf.length));
      const isKept = this.tryMove(isCooling ? this.anyCluster() : this.nearFault());
      space.work += 16 + 8 * draft.moves;
      if (isKept) draft.keep();
      else draft.undo();
    }
  }

  /** The center of each of the region's points, as the space numbers sites. */
  centers(): Int32Array {
    return this.draft.centersFor(this.draft.binOf);
  }

  private isValid(): boolean {
    const { draft } = this;
    if (draft.broken.size > 0 || draft.miss > 0) return false;
    draft.recount();
    this.space.work += draft.binOf.length;
    this.isSolved = draft.broken.size === 0;
    return this.isSolved;
  }

  private coolTo(share: number): void {
    this.cooled = share;
    this.draft.odds.softness = 1 / ((1 - share) / SOFTNESS.hot + share / SOFTNESS.cold);
  }

  private anyCluster(): number {
    return anyOf(this.draft.binOf, this.random);
  }

  private nearFault(): number {
    const { draft, random } = this;
    const { broken } = draft;
    const faults = broken.size + +(draft.miss > 0);
    const fault = random.below(faults);
    const isCount = fault === broken.size;
    let site = isCount ? this.anyCluster() : broken.items[fault];
    if (random.below(MOVES_PER_MARK) === 0) {
      if (isCount) draft.odds.markCount();
      else draft.odds.markCluster(site);
      this.fadeIfDue(faults);
    }
    for (let hops = random.below(MOST_HOPS + 1); hops > 0 && site !== draft.out; hops--) {
      const neighbour = this.neighbourAt(site, anyOf(this.region.reach(site), random));
      if (neighbour !== NONE && neighbour !== draft.out) site = neighbour;
    }
    return site;
  }

  private fadeIfDue(faults: number): void {
    this.untilFading -= 1 / faults;
    if (this.untilFading > 0) return;
    this.untilFading = MARKS_PER_FADING;
    this.draft.odds.fade(this.random);
    this.space.work += this.draft.out >> 1;
  }

  /** Another bin that has a point in a site's reach, or could take it; or NONE. */
  private neighbourAt(site: number, point: number): number {
    if (point === NONE) return NONE;
    return this.draft.binOf[point] === site ? this.moves.otherCluster(point) : this.draft.binOf[point];
  }

  /** Returns whether to keep what it has changed. */
  private tryMove(site: number): boolean {
    const { draft, moves, random } = this;
    const point = site === draft.out ? NONE : anyOf(this.region.reach(site), random);
    if (point === NONE) return false;
    if (this.outliers > 0 && random.fraction() < SHARES.leavingOut)
      return this.leaveOrTake(site, point) && this.isLucky();
    let kind = random.fraction() - SHARES.dissolving;
    if (kind < 0) return moves.relocate(site, NONE) && this.isLucky();
    kind -= SHARES.relocating;
    if (kind < SHARES.founding) {
      const closed = anyOf(this.region.sitesFor(point), random);
      if (closed === NONE || draft.isOpen(closed)) return false;
      if (kind < 0) return moves.relocate(site, closed) && this.isLucky();
      moves.found(closed, point);
      return this.isLucky();
    }
    const neighbour = this.neighbourAt(site, point);
    if (neighbour !== NONE && neighbour !== draft.out) moves.reshare(site, neighbour);
    return true;
  }

  private isLucky(): boolean {
    return this.random.fraction() < this.draft.oddsOfTrial();
  }

  /** Takes a left-out point into a cluster, or leaves a point out: in place of another, if there are enough already. */
  private leaveOrTake(site: number, point: number): boolean {
    const { draft, moves } = this;
    const leftOut = draft.members(draft.out);
    if (draft.binOf[point] === draft.out) draft.put(point, site);
    else {
      if (leftOut.length >= this.outliers) moves.serve(anyOf(leftOut, this.random));
      if (moves.isCenter(point) && draft.members(point).length > 1) return false;
      draft.put(point, draft.out);
    }
    return leftOut.length <= this.outliers;
  }
}
