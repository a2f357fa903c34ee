import { LEFT_OUT, NONE, type Problem, typicalClusterSize } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { amountOf } from "../../rule/rule.js";
import type { SiteRules } from "../../rule/site-rules.js";
import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";
import type { Partition } from "../../state/partition.js";
import type { SharedClustering } from "../../state/shared-clustering.js";
import { Faults } from "./faults.js";
import { LEAST_LISTED, SiteMoves } from "./site-moves.js";
import { Trades } from "./trades.js";

/** Lists hold the nearest points of about this many clusters. */
const CLUSTERS_LISTED = 12;
const FAULTS_TRIED = 12;
const NEIGHBOURS_TRIED = 4;
/** After so many stalls, a cluster looks whether its rivals could mend it at all, if they are no more than `HORIZON`. */
const STALLS_FOR_LOOK = 10;
const HORIZON = 24;
/** One stuck move in this many is made although it costs. */
const NOISE = 16;
/** Prices fade to this share whenever each fault has had about so many moves. */
const FADING = { share: 0.8, moves: 20 };
/** Where distances are missing, other sites seldom reach the same points, so only a point this costly changes any. */
const PRICE_FOR_SITES = 20;

export function listLengthFor(problem: Problem): number {
  return Math.max(LEAST_LISTED, CLUSTERS_LISTED * typicalClusterSize(problem));
}

/**
 * Looks for a valid clustering of a fragment where weights are hard to pack. Valid states are too rare there to step from
 * one to the next, so it goes through states with faults (see `Faults`). Each move takes a fault and makes the trade, or
 * the change of sites, that lowers the cost most. If none does, the price of that fault rises, until it pays to pass it on.
 */
export class PenaltySearch {
  /** The fewest points that were left out in a state without other faults; Infinity until there is one. */
  leastLoss = Infinity;
  /** A cluster that stalls this often is dissolved, or gets a new neighbour. */
  patience = 60;
  private readonly space: Space;
  private readonly faults: Faults;
  private readonly trades: Trades;
  private readonly sites: SiteMoves;
  private readonly partition: Partition;
  private readonly best: Int32Array;
  private untilFading = FADING.moves;
  /** The range of the number of clusters in the fragment. */
  private least = 0;
  private most = 0;
  /** How many clusters it takes to hold all points. */
  private needed = 0;

  constructor(
    private readonly problem: Problem,
    private readonly fragment: Fragment,
    private readonly siteRules: SiteRules,
    private readonly random: Random,
  ) {
    this.space = problem.space;
    fragment.shortenLists(listLengthFor(problem));
    this.faults = new Faults(problem, fragment);
    this.partition = this.faults.partition;
    this.trades = new Trades(problem.space, fragment, this.faults, random);
    this.sites = new SiteMoves(problem.space, fragment, this.faults, siteRules, random);
    this.best = fragment.arena.takeInts(fragment.points.length);
    const { ledger, capacity: scratch } = this.partition;
    for (let point = 0; point < fragment.points.length; point++) ledger.add(scratch, point);
    this.most = Math.floor(ledger.quorums(scratch));
    this.needed = ledger.clustersNeeded(scratch);
    this.space.work += 8 * fragment.points.length;
  }

  /** Starts from the present clusters, whose number need only get no further from the count. */
  start(whole: SharedClustering): void {
    this.load(whole);
    const present = this.partition.open.size;
    const { least, most, goal } = this.siteRules.count;
    this.least = present + (goal ? 0 : Math.min(0, least - whole.clusters));
    this.most = Math.max(present, Math.min(this.most, present + (goal ? 0 : most - whole.clusters)));
    this.openRequired();
  }

  /** For a fragment of all points, which must meet the count. */
  startWhole(whole: SharedClustering): void {
    this.least = this.siteRules.count.least;
    this.most = Math.min(this.most, this.siteRules.count.most);
    this.load(whole);
    this.openRequired();
  }

  /** As few clusters as the totals allow must all be nearly full. Asks for enough to fill them to the middle of their limits. */
  leaveRoom(): void {
    const { rule } = this.problem;
    if (rule.bySite || rule.min[0] === 0) return;
    const total = this.fragment.points.reduce((sum, point) => sum + amountOf(rule, point, 0), 0);
    this.needed = Math.max(this.needed, Math.min(this.most, Math.round((2 * total) / (rule.min[0] + rule.max[0]))));
  }

  /** Whether `run` could still get down to `enough` left-out points, given more work. */
  canContinue(enough: number, moves: number): boolean {
    return this.leastLoss > enough && enough >= 0 && this.sites.clock < moves && this.fewestFor(enough) <= this.most;
  }

  /** Moves until at most `enough` points are left out, the moves are used up, or the space's work reaches `stopAt`. */
  run(enough: number, moves: number, stopAt: number): void {
    const { faults, sites, random } = this;
    const { open, clusterOf } = this.partition;
    faults.allowance = enough;
    while (this.canContinue(enough, moves) && this.space.work < stopAt) {
      sites.clock++;
      this.space.work += 8;
      const fault = this.pickFault();
      const isCountsTurn = fault === NONE || random.below(4) === 0;
      if (isCountsTurn && open.size > this.most) this.dissolveNear(this.worstFault(false) - clusterOf.length);
      else if (isCountsTurn && open.size < this.fewestFor(enough)) sites.openNear(this.pointAt(this.worstFault(true)));
      else if (fault >= clusterOf.length) this.mendCluster(fault - clusterOf.length);
      else if (fault !== NONE) this.mendPoint(fault);
      this.keepIfBest();
      this.untilFading -= 1 / (1 + faults.present.size + Math.max(0, faults.excess));
      if (this.untilFading > 0) continue;
      this.untilFading = FADING.moves + (clusterOf.length >> 10);
      faults.fade(FADING.share);
      this.space.work += clusterOf.length >> 2;
    }
  }

  /** The center of each of the fragment's points in the best state, as the space numbers sites. */
  centers(): Int32Array {
    return this.fragment.centersFor(this.best);
  }

  private load({ centerOf }: SharedClustering): void {
    const { fragment, faults } = this;
    for (let point = 0; point < fragment.points.length; point++) {
      if (centerOf[fragment.points[point]] === LEFT_OUT) continue;
      const site = fragment.localSite(centerOf[fragment.points[point]]);
      if (!this.partition.open.has(site)) this.sites.open(site, 0);
      faults.put(point, site);
    }
  }

  private openRequired(): void {
    const { sites } = this;
    for (let site = 0; site < this.partition.capacity; site++)
      if (sites.isRequired(site) && !this.partition.open.has(site)) sites.open(site);
    this.keepIfBest();
  }

  private fewestFor(leftOut: number): number {
    return Math.max(this.least, leftOut === 0 ? this.needed : 0);
  }

  private keepIfBest(): void {
    const { faults } = this;
    const { open } = this.partition;
    const leftOut = this.partition.sizeOf(LEFT_OUT);
    if (faults.present.size > 0 || leftOut >= this.leastLoss || open.size < this.least || open.size > this.most) return;
    faults.recount();
    this.space.work += this.partition.clusterOf.length;
    if (faults.present.size > 0) return;
    this.leastLoss = leftOut;
    this.best.set(this.partition.clusterOf);
  }

  private pickFault(): number {
    const { faults, random } = this;
    const count = faults.present.size + Math.max(0, faults.excess);
    if (count === 0) return NONE;
    const pick = random.below(count);
    return pick < faults.present.size ? faults.present.items[pick] : this.partition.anyMember(LEFT_OUT, random);
  }

  /** The costliest of some faults that one more cluster might mend, or else one fewer. */
  private worstFault(needsMore: boolean): number {
    const { faults } = this;
    let [worst, most] = [NONE, 0];
    for (let trial = 0; trial < FAULTS_TRIED; trial++) {
      const fault = this.pickFault();
      const site = fault - this.partition.clusterOf.length;
      if (fault === NONE || needsMore !== (site < 0 || this.partition.ledger.isOverfull(site))) continue;
      const cost = site < 0 ? faults.costOfPoint(fault) : faults.costOfCluster(site);
      if (cost > most) [worst, most] = [fault, cost];
    }
    return worst;
  }

  /** A point where the fault is, or any. */
  private pointAt(fault: number): number {
    const size = this.fragment.points.length;
    const point = fault >= size ? this.partition.anyMember(fault - size, this.random) : fault;
    return point === NONE ? this.random.below(size) : point;
  }

  /** The cluster of a point in a site's reach, or the site's own. */
  private neighbourOf(site: number): number {
    const point = this.random.among(this.fragment.reach(site));
    return point === NONE || this.partition.clusterOf[point] === LEFT_OUT ? site : this.partition.clusterOf[point];
  }

  /** Dissolves a cluster or one of its neighbours; or, given a negative number, one of some clusters anywhere. */
  private dissolveNear(site: number): void {
    const { open } = this.partition;
    this.sites.dissolveOneOf(
      site < 0
        ? Array.from({ length: FAULTS_TRIED }, () => open.items[this.random.below(open.size)])
        : [site, ...Array.from({ length: NEIGHBOURS_TRIED }, () => this.neighbourOf(site))],
    );
  }

  private mendPoint(point: number): void {
    const { faults, trades, sites } = this;
    trades.lookAtPoint(point);
    const triesSites =
      this.space.isMetric || sites.choices.counts[point] === 0 || faults.costOfPoint(point) > PRICE_FOR_SITES;
    const hasNewSite = triesSites && sites.bringTo(point, Math.min(0, trades.change));
    if (!hasNewSite && trades.change < 0) trades.make();
    else faults.pointPrices[point]++;
  }

  private mendCluster(site: number): void {
    const { faults, trades, sites, random } = this;
    trades.lookAtCluster(site);
    if (trades.change < 0) {
      trades.make();
      return;
    }
    faults.sitePrices[site]++;
    const stalls = ++faults.stalls[site];
    const isOverfull = this.partition.ledger.isOverfull(site);
    const trapped = stalls % STALLS_FOR_LOOK === 0 ? this.trappedWith(site, isOverfull) : null;
    if (trapped || stalls >= this.patience) {
      // There may be too few clusters here, or too many.
      if (!trapped) faults.stalls[site] = 0;
      if (isOverfull) sites.openNear(this.pointAt(this.partition.clusterOf.length + random.among(trapped ?? [site])));
      else if (trapped) sites.dissolveOneOf(trapped);
      else this.dissolveNear(site);
    } else if (trades.change === 0 || random.below(NOISE) === 0) trades.make();
    else sites.wander(random.below(2) === 0 ? site : this.neighbourOf(site));
  }

  /** The clusters that points could pass to from this one, or come from, if together they too break the size's limit. */
  private trappedWith(site: number, isOverfull: boolean): number[] | null {
    const { fragment, space } = this;
    const { ledger, clusterOf } = this.partition;
    const rivals = new Set([site]);
    let room = 0;
    for (const rival of rivals) {
      if (rivals.size > HORIZON || rival === LEFT_OUT) return null;
      const total = ledger.totals[rival * this.problem.rule.width];
      room += isOverfull ? ledger.maxOf(rival, 0) - total : total - ledger.minOf(rival, 0);
      for (const point of isOverfull ? this.partition.membersOf(rival) : fragment.reach(rival)) {
        space.work += 2;
        if (this.partition.isPinned(point)) continue;
        if (isOverfull) {
          const others = fragment.sitesFor(point);
          for (let i = 0; i < others.length; i++) if (this.partition.open.has(others[i])) rivals.add(others[i]);
          space.work += others.length;
        } else rivals.add(clusterOf[point]);
      }
    }
    return room < 0 ? [...rivals] : null;
  }
}
