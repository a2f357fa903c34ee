import type { Random } from "../../../random.js";
import { amountOf } from "../../../rule/rule.js";
import type { Siting } from "../../../rule/siting.js";
import type { Space } from "../../../space/space.js";
import { LEFT_OUT, type Problem, typicalClusterSize } from "../../problem.js";
import type { Layout } from "../layout.js";
import { anyOf, NONE } from "../membership.js";
import type { Region } from "../region.js";
import { Bins } from "./bins.js";
import { LEAST_LISTED, Sites } from "./sites.js";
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
 * Looks for a valid clustering of a region where weights are hard to pack. Valid states are too rare there to step from
 * one to the next, so it goes through states with faults (see `Bins`). Each move takes a fault and makes the trade, or
 * the change of sites, that lowers the cost most. If none does, the price of that fault rises, until it pays to pass it on.
 */
export class PackSearch {
  /** The fewest points that were left out in a state without other faults; Infinity until there is one. */
  leastLoss = Infinity;
  /** A cluster that stalls this often is dissolved, or gets a new neighbour. */
  patience = 60;
  private readonly space: Space;
  private readonly bins: Bins;
  private readonly trades: Trades;
  private readonly sites: Sites;
  private readonly best: Int32Array;
  private untilFading = FADING.moves;
  /** The range of the number of clusters in the region. */
  private least = 0;
  private most = 0;
  /** How many clusters it takes to hold all points. */
  private needed = 0;

  constructor(
    private readonly problem: Problem,
    private readonly region: Region,
    private readonly siting: Siting,
    private readonly random: Random,
  ) {
    this.space = problem.space;
    region.shortenLists(listLengthFor(problem));
    this.bins = new Bins(problem, region);
    this.trades = new Trades(problem.space, region, this.bins, random);
    this.sites = new Sites(problem.space, region, this.bins, siting, random);
    this.best = region.arena.takeInts(region.points.length);
    const { ledger, out } = this.bins;
    for (let point = 0; point < region.points.length; point++) ledger.add(out, point);
    this.most = Math.floor(ledger.quorums(out));
    this.needed = ledger.clustersNeeded(out);
    this.space.work += 8 * region.points.length;
  }

  /** Starts from the present clusters, whose number need only get no further from the count. */
  start(layout: Layout): void {
    this.load(layout);
    const present = this.bins.open.size;
    const { least, most, goal } = this.siting.count;
    this.least = present + (goal ? 0 : Math.min(0, least - layout.clusters));
    this.most = Math.max(present, Math.min(this.most, present + (goal ? 0 : most - layout.clusters)));
    this.openRequired();
  }

  /** For a region of all points, which must meet the count. */
  startWhole(layout: Layout): void {
    this.least = this.siting.count.least;
    this.most = Math.min(this.most, this.siting.count.most);
    this.load(layout);
    this.openRequired();
  }

  /** As few clusters as the totals allow must all be nearly full. Asks for enough to fill them to the middle of their limits. */
  leaveRoom(): void {
    const { rule } = this.problem;
    if (rule.bySite || rule.min[0] === 0) return;
    const total = this.region.points.reduce((sum, point) => sum + amountOf(rule, point, 0), 0);
    this.needed = Math.max(this.needed, Math.min(this.most, Math.round((2 * total) / (rule.min[0] + rule.max[0]))));
  }

  /** Whether `run` could still get down to `enough` left-out points, given more work. */
  canContinue(enough: number, moves: number): boolean {
    return this.leastLoss > enough && enough >= 0 && this.sites.clock < moves && this.fewestFor(enough) <= this.most;
  }

  /** Moves until at most `enough` points are left out, the moves are used up, or the space's work reaches `stopAt`. */
  run(enough: number, moves: number, stopAt: number): void {
    const { bins, sites, random } = this;
    const { faults, open, binOf } = bins;
    bins.allowance = enough;
    while (this.canContinue(enough, moves) && this.space.work < stopAt) {
      sites.clock++;
      this.space.work += 8;
      const fault = this.pickFault();
      const isCountsTurn = fault === NONE || random.below(4) === 0;
      if (isCountsTurn && open.size > this.most) this.dissolveNear(this.worstFault(false) - binOf.length);
      else if (isCountsTurn && open.size < this.fewestFor(enough)) sites.openNear(this.pointAt(this.worstFault(true)));
      else if (fault >= binOf.length) this.mendCluster(fault - binOf.length);
      else if (fault !== NONE) this.mendPoint(fault);
      this.keepIfBest();
      this.untilFading -= 1 / (1 + faults.size + Math.max(0, bins.excess));
      if (this.untilFading > 0) continue;
      this.untilFading = FADING.moves + (binOf.length >> 10);
      bins.fade(FADING.share);
      this.space.work += binOf.length >> 2;
    }
  }

  /** The center of each of the region's points in the best state, as the space numbers sites. */
  centers(): Int32Array {
    return this.bins.centersFor(this.best);
  }

  private load({ centerOf }: Layout): void {
    const { region, bins } = this;
    for (let point = 0; point < region.points.length; point++) {
      if (centerOf[region.points[point]] === LEFT_OUT) continue;
      const site = region.localSite(centerOf[region.points[point]]);
      if (!bins.open.has(site)) this.sites.open(site, 0);
      bins.put(point, site);
    }
  }

  private openRequired(): void {
    const { bins, sites } = this;
    for (let site = 0; site < bins.out; site++) if (sites.isRequired(site) && !bins.open.has(site)) sites.open(site);
    this.keepIfBest();
  }

  private fewestFor(leftOut: number): number {
    return Math.max(this.least, leftOut === 0 ? this.needed : 0);
  }

  private keepIfBest(): void {
    const { bins } = this;
    const { faults, open } = bins;
    const leftOut = bins.members(bins.out).length;
    if (faults.size > 0 || leftOut >= this.leastLoss || open.size < this.least || open.size > this.most) return;
    bins.recount();
    this.space.work += bins.binOf.length;
    if (faults.size > 0) return;
    this.leastLoss = leftOut;
    this.best.set(bins.binOf);
  }

  private pickFault(): number {
    const { bins, random } = this;
    const count = bins.faults.size + Math.max(0, bins.excess);
    if (count === 0) return NONE;
    const pick = random.below(count);
    return pick < bins.faults.size ? bins.faults.items[pick] : anyOf(bins.members(bins.out), random);
  }

  /** The costliest of some faults that one more cluster might mend, or else one fewer. */
  private worstFault(needsMore: boolean): number {
    const { bins } = this;
    let [worst, most] = [NONE, 0];
    for (let trial = 0; trial < FAULTS_TRIED; trial++) {
      const fault = this.pickFault();
      const site = fault - bins.binOf.length;
      if (fault === NONE || needsMore !== (site < 0 || bins.ledger.isOverfull(site))) continue;
      const cost = site < 0 ? bins.costOfPoint(fault) : bins.costOfCluster(site);
      if (cost > most) [worst, most] = [fault, cost];
    }
    return worst;
  }

  /** A point where the fault is, or any. */
  private pointAt(fault: number): number {
    const size = this.region.points.length;
    const point = fault >= size ? anyOf(this.bins.members(fault - size), this.random) : fault;
    return point === NONE ? this.random.below(size) : point;
  }

  /** The cluster of a point in a site's reach, or the site's own. */
  private neighbourOf(site: number): number {
    const point = anyOf(this.region.reach(site), this.random);
    return point === NONE || this.bins.binOf[point] === this.bins.out ? site : this.bins.binOf[point];
  }

  /** Dissolves a cluster or one of its neighbours; or, given a negative number, one of some clusters anywhere. */
  private dissolveNear(site: number): void {
    const { open } = this.bins;
    this.sites.dissolveOneOf(
      site < 0
        ? Array.from({ length: FAULTS_TRIED }, () => open.items[this.random.below(open.size)])
        : [site, ...Array.from({ length: NEIGHBOURS_TRIED }, () => this.neighbourOf(site))],
    );
  }

  private mendPoint(point: number): void {
    const { bins, trades, sites } = this;
    trades.lookAtPoint(point);
    const triesSites =
      this.space.isMetric || sites.choices.counts[point] === 0 || bins.costOfPoint(point) > PRICE_FOR_SITES;
    const hasNewSite = triesSites && sites.bringTo(point, Math.min(0, trades.change));
    if (!hasNewSite && trades.change < 0) trades.make();
    else bins.pointPrices[point]++;
  }

  private mendCluster(site: number): void {
    const { bins, trades, sites, random } = this;
    trades.lookAtCluster(site);
    if (trades.change < 0) {
      trades.make();
      return;
    }
    bins.sitePrices[site]++;
    const stalls = ++bins.stalls[site];
    const isOverfull = bins.ledger.isOverfull(site);
    const trapped = stalls % STALLS_FOR_LOOK === 0 ? this.trappedWith(site, isOverfull) : null;
    if (trapped || stalls >= this.patience) {
      // There may be too few clusters here, or too many.
      if (!trapped) bins.stalls[site] = 0;
      if (isOverfull) sites.openNear(this.pointAt(bins.binOf.length + anyOf(trapped ?? [site], random)));
      else if (trapped) sites.dissolveOneOf(trapped);
      else this.dissolveNear(site);
    } else if (trades.change === 0 || random.below(NOISE) === 0) trades.make();
    else sites.wander(random.below(2) === 0 ? site : this.neighbourOf(site));
  }

  /** The clusters that points could pass to from this one, or come from, if together they too break the size's limit. */
  private trappedWith(site: number, isOverfull: boolean): number[] | null {
    const { bins, region, space } = this;
    const { ledger, binOf } = bins;
    const rivals = new Set([site]);
    let room = 0;
    for (const rival of rivals) {
      if (rivals.size > HORIZON || rival === bins.out) return null;
      const total = ledger.totals[rival * this.problem.rule.width];
      room += isOverfull ? ledger.maxOf(rival, 0) - total : total - ledger.minOf(rival, 0);
      for (const point of isOverfull ? bins.members(rival) : region.reach(rival)) {
        space.work += 2;
        if (space.selfCentered && binOf[point] === point) continue;
        if (isOverfull) {
          const others = region.sitesFor(point);
          for (let i = 0; i < others.length; i++) if (bins.open.has(others[i])) rivals.add(others[i]);
          space.work += others.length;
        } else rivals.add(binOf[point]);
      }
    }
    return room < 0 ? [...rivals] : null;
  }
}
