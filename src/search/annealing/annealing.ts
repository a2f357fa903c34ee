import { LEFT_OUT, NONE, type Problem } from "../../model/problem.js";
import type { Random } from "../../random.js";
import type { SiteRules } from "../../rule/site-rules.js";
import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";
import type { Partition } from "../../state/partition.js";
import type { SharedClustering } from "../../state/shared-clustering.js";
import { Likelihood } from "./likelihood.js";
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
 * and few sites within each point's reach. It samples partitions by their `Odds`, which favours sites that leave many ways
 * to share the points out. A fault wanders from cluster to cluster, until it meets others or room enough.
 */
export class Annealing {
  isSolved = false;
  private readonly space: Space;
  private readonly outliers: number;
  private readonly likelihood: Likelihood;
  private readonly moves: Moves;
  private readonly partition: Partition;
  private cooled = 0;
  private untilFading = MARKS_PER_FADING;

  constructor(
    problem: Problem,
    private readonly fragment: Fragment,
    siteRules: SiteRules,
    private readonly random: Random,
    work: number,
  ) {
    this.space = problem.space;
    this.outliers = problem.outliers;
    this.likelihood = new Likelihood(problem, fragment, siteRules);
    this.partition = this.likelihood.partition;
    this.moves = new Moves(problem.space, fragment, this.likelihood, random);
    if (work < WORK_PER_POINT_FOR_COOLING * fragment.points.length) this.coolTo(1);
  }

  /** Starts from the present clusters, and serves all other points that it can. False if too many are beyond all reach. */
  start({ centerOf }: SharedClustering): boolean {
    const { fragment, likelihood } = this;
    for (const [point, own] of fragment.points.entries()) {
      const site = centerOf[own] === LEFT_OUT ? NONE : fragment.localSite(centerOf[own]);
      if (site !== NONE && fragment.reaches(site, point)) likelihood.put(point, site);
    }
    for (const point of this.partition.membersOf(LEFT_OUT)) this.moves.serve(point);
    likelihood.keep();
    return this.partition.sizeOf(LEFT_OUT) <= this.outliers;
  }

  /** Moves until it has a valid clustering, or the space's work reaches `stopAt`. */
  run(stopAt: number): void {
    const { likelihood, space } = this;
    while (space.work < stopAt && !this.isValid()) {
      const isCooling = this.cooled < 1;
      if (isCooling) this.coolTo(this.cooled + 1 / (COOLING_MOVES_PER_POINT * this.partition.clusterOf.length));
      const isKept = this.tryMove(isCooling ? this.anyCluster() : this.nearFault());
      space.work += 16 + 8 * this.partition.changes;
      if (isKept) likelihood.keep();
      else likelihood.undo();
    }
  }

  /** The center of each of the fragment's points, as the space numbers sites. */
  centers(): Int32Array {
    return this.fragment.centersFor(this.partition.clusterOf);
  }

  private isValid(): boolean {
    const { likelihood } = this;
    if (likelihood.broken.size > 0 || likelihood.miss > 0) return false;
    likelihood.recount();
    this.space.work += this.partition.clusterOf.length;
    this.isSolved = likelihood.broken.size === 0;
    return this.isSolved;
  }

  private coolTo(share: number): void {
    this.cooled = share;
    this.likelihood.odds.softness = 1 / ((1 - share) / SOFTNESS.hot + share / SOFTNESS.cold);
  }

  private anyCluster(): number {
    return this.random.among(this.partition.clusterOf);
  }

  private nearFault(): number {
    const { likelihood, random } = this;
    const { broken } = likelihood;
    const faults = broken.size + +(likelihood.miss > 0);
    const fault = random.below(faults);
    const isCount = fault === broken.size;
    let site = isCount ? this.anyCluster() : broken.items[fault];
    if (random.below(MOVES_PER_MARK) === 0) {
      if (isCount) likelihood.odds.markCount();
      else likelihood.odds.markCluster(site);
      this.fadeIfDue(faults);
    }
    for (let hops = random.below(MOST_HOPS + 1); hops > 0 && site !== LEFT_OUT; hops--) {
      const neighbour = this.neighbourAt(site, random.among(this.fragment.reach(site)));
      if (neighbour !== NONE) site = neighbour;
    }
    return site;
  }

  private fadeIfDue(faults: number): void {
    this.untilFading -= 1 / faults;
    if (this.untilFading > 0) return;
    this.untilFading = MARKS_PER_FADING;
    this.likelihood.odds.fade(this.random);
    this.space.work += this.partition.capacity >> 1;
  }

  /** Another cluster that has a point in a site's reach, or could take it; or NONE. */
  private neighbourAt(site: number, point: number): number {
    if (point === NONE) return NONE;
    return this.partition.clusterOf[point] === site ? this.moves.otherCluster(point) : this.partition.clusterOf[point];
  }

  /** Returns whether to keep what it has changed. */
  private tryMove(site: number): boolean {
    const { likelihood, moves, random } = this;
    const point = site === LEFT_OUT ? NONE : random.among(this.fragment.reach(site));
    if (point === NONE) return false;
    if (this.outliers > 0 && random.fraction() < SHARES.leavingOut)
      return this.leaveOrTake(site, point) && this.isLucky();
    let kind = random.fraction() - SHARES.dissolving;
    if (kind < 0) return moves.relocate(site, NONE) && this.isLucky();
    kind -= SHARES.relocating;
    if (kind < SHARES.founding) {
      const closed = random.among(this.fragment.sitesFor(point));
      if (closed === NONE || likelihood.isOpen(closed)) return false;
      if (kind < 0) return moves.relocate(site, closed) && this.isLucky();
      moves.found(closed, point);
      return this.isLucky();
    }
    const neighbour = this.neighbourAt(site, point);
    if (neighbour !== NONE) moves.reshare(site, neighbour);
    return true;
  }

  private isLucky(): boolean {
    return this.random.fraction() < this.likelihood.oddsOfTrial();
  }

  /** Takes a left-out point into a cluster, or leaves a point out: in place of another, if there are enough already. */
  private leaveOrTake(site: number, point: number): boolean {
    const { likelihood, moves } = this;
    const { partition } = this;
    if (partition.clusterOf[point] === LEFT_OUT) likelihood.put(point, site);
    else {
      if (partition.sizeOf(LEFT_OUT) >= this.outliers) moves.serve(partition.anyMember(LEFT_OUT, this.random));
      if (partition.isPinned(point) && partition.size[point] > 1) return false;
      likelihood.put(point, LEFT_OUT);
    }
    return partition.sizeOf(LEFT_OUT) <= this.outliers;
  }
}
