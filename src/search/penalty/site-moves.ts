import { LEFT_OUT, NONE } from "../../model/problem.js";
import type { Random } from "../../random.js";
import type { SiteRules } from "../../rule/site-rules.js";
import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";
import type { Partition } from "../../state/partition.js";
import { Choices } from "./choices.js";
import { CLUSTER_COST, type Faults } from "./faults.js";

/** No list of a fragment is cut shorter than this. */
export const LEAST_LISTED = 64;
const SITES_TRIED = 6;
/** A site that has opened or closed stays so for this many moves. */
const FROZEN_MOVES = 10;
/** A stray that no other site reaches costs this many times its price. */
const STRANDED_MARKUP = 3;
/** A cluster wanders only to a site with this share of its own site's worth. */
const LEAST_WORTH_KEPT = 0.8;
/** A cluster that has often been broken is missed less. */
const DISCOUNT_FOR_TROUBLE = 0.2;

/** Opens, closes and moves the clusters of a penalty search. */
export class SiteMoves {
  /** The search's count of moves. */
  clock = 0;
  readonly choices: Choices;
  private readonly frozenUntil: Float64Array;
  private readonly partition: Partition;

  constructor(
    private readonly space: Space,
    private readonly fragment: Fragment,
    private readonly faults: Faults,
    private readonly siteRules: SiteRules,
    private readonly random: Random,
  ) {
    this.partition = faults.partition;
    this.choices = new Choices(space, fragment);
    this.frozenUntil = fragment.arena.takeFloats(fragment.sites.length);
  }

  isRequired(site: number): boolean {
    return !this.siteRules.mayClose(this.fragment.sites[site]);
  }

  /** Whether a site is closed, has been for a while, and reaches enough for a cluster. */
  mayOpen(site: number): boolean {
    const { ledger, open, capacity: scratch } = this.partition;
    if (site === NONE || open.has(site) || this.frozenUntil[site] > this.clock) return false;
    ledger.seat(scratch, this.fragment.sites[site]);
    ledger.clear(scratch);
    if (this.space.selfCentered && !ledger.canTake(scratch, site)) return false;
    const reach = this.fragment.reach(site);
    let taken = 0;
    while (taken < reach.length && !ledger.isQuorate(scratch)) ledger.add(scratch, reach[taken++]);
    this.space.work += 4 + taken;
    // A list that may have been cut short proves nothing.
    return ledger.isQuorate(scratch) || reach.length >= LEAST_LISTED;
  }

  open(site: number, frozenMoves = FROZEN_MOVES): void {
    this.faults.openSite(site);
    this.choices.add(site, 1);
    if (this.space.selfCentered) this.faults.put(site, site);
    this.frozenUntil[site] = this.clock + frozenMoves;
  }

  /** Opens the best of some sites that reach a point. */
  openNear(point: number): void {
    let [best, most] = [NONE, -1];
    for (let trial = 0; trial < SITES_TRIED; trial++) {
      const site = this.random.among(this.fragment.sitesFor(point));
      const worth = this.mayOpen(site) ? this.choices.worth(site, false) : -1;
      if (worth > most) [best, most] = [site, worth];
    }
    if (best !== NONE) this.open(best);
  }

  /** Dissolves the one of these clusters whose points have most other places to go. */
  dissolveOneOf(candidates: readonly number[]): void {
    const { faults } = this;
    let [victim, least] = [NONE, Infinity];
    for (const site of candidates) {
      if (!this.mayClose(site)) continue;
      const loss = this.choices.worth(site, true) / (1 + DISCOUNT_FOR_TROUBLE * Math.log(faults.sitePrices[site]));
      if (loss < least) [victim, least] = [site, loss];
    }
    if (victim === NONE) return;
    faults.sitePrices[victim] = Math.ceil(faults.sitePrices[victim] / 4);
    for (const point of this.close(victim)) this.place(point);
  }

  /** Puts a point where it does least harm, or leaves it out if no open site reaches it. */
  private place(point: number): void {
    const { faults } = this;
    const sites = this.fragment.sitesFor(point);
    let [best, least] = [LEFT_OUT, Infinity];
    for (const site of sites) {
      const change = this.partition.open.has(site) ? faults.change(site, NONE, point) : Infinity;
      if (change < least) [best, least] = [site, change];
    }
    faults.put(point, best);
    this.space.work += 8 + sites.length;
  }

  /** Moves a cluster to another site that reaches all of it, if that costs nothing. It then has other points in reach. */
  wander(site: number): void {
    const { choices, random } = this;
    const members = this.partition.membersOf(site);
    for (let trial = 0; trial < SITES_TRIED && members.length > 0; trial++) {
      const member = random.among(members);
      const other = this.space.selfCentered && trial % 2 === 1 ? member : random.among(this.fragment.sitesFor(member));
      this.space.work += 8;
      if (other === NONE || !members.every((point) => this.fragment.reaches(other, point))) continue;
      if (!this.mayOpen(other) || this.costOfShift(site, other) > 0) continue;
      choices.add(site, -1);
      const isPoorer = choices.worth(other, false) < LEAST_WORTH_KEPT * choices.worth(site, false);
      choices.add(site, 1);
      if (isPoorer) continue;
      this.shift(site, other);
      return;
    }
  }

  /** Opens a site that reaches a point at fault, or moves a cluster there, if that changes the cost by less than `ceiling`. */
  bringTo(point: number, ceiling: number): boolean {
    const { faults, fragment, random } = this;
    const cost = faults.costOfPoint(point);
    const home = this.partition.clusterOf[point];
    let [least, opened, closed] = [ceiling, NONE, NONE];
    for (let trial = 0; trial < SITES_TRIED && least > -cost; trial++) {
      const site = random.among(fragment.sitesFor(point));
      if (!this.mayOpen(site)) continue;
      const gain = this.costOfUnreached(site);
      const founding = CLUSTER_COST * faults.sitePrices[site] - Math.max(cost, gain);
      if (founding < least) [least, opened, closed] = [founding, site, NONE];
      for (const rival of [home, this.partition.clusterOf[random.among(fragment.reach(site))] ?? LEFT_OUT]) {
        if (rival === LEFT_OUT) continue;
        // The cost of a shift allows for the cluster's own strays.
        const change = this.costOfShift(rival, site) - (rival === home ? 0 : gain);
        if (change < least) [least, opened, closed] = [change, site, rival];
      }
    }
    if (closed !== NONE) this.shift(closed, opened);
    else if (opened !== NONE) this.open(opened);
    return opened !== NONE;
  }

  private mayClose(site: number): boolean {
    return this.frozenUntil[site] <= this.clock && !this.isRequired(site);
  }

  /** Of the points in a site's reach that no open site reaches. */
  private costOfUnreached(site: number): number {
    const reach = this.fragment.reach(site);
    const { counts } = this.choices;
    let cost = 0;
    for (let i = 0; i < reach.length; i++) if (counts[reach[i]] === 0) cost += this.faults.costOfPoint(reach[i]);
    this.space.work += reach.length >> 1;
    return cost;
  }

  /** What moving a whole cluster to another site would add to the cost. */
  private costOfShift(site: number, other: number): number {
    const { faults } = this;
    if (!this.mayClose(site)) return Infinity;
    let change = faults.changeAt(site, other);
    if (this.space.selfCentered && this.partition.clusterOf[other] !== site) {
      change += faults.change(this.partition.clusterOf[other], other, NONE) + faults.change(site, NONE, other);
    }
    const members = this.partition.membersOf(site);
    // A stray will have to leave, and break the cluster.
    const breach = faults.firstPrice * faults.sitePrices[site];
    for (const point of members) {
      const markup = this.choices.counts[point] > 1 ? 1 : STRANDED_MARKUP;
      if (!this.fragment.reaches(other, point)) change += markup * faults.pointPrices[point] + breach;
      change -= faults.costOfPoint(point);
    }
    this.space.work += 8 + 2 * members.length;
    return change;
  }

  private shift(site: number, other: number): void {
    const { faults } = this;
    const members = this.close(site);
    this.open(other);
    for (const point of members) faults.put(point, other);
    faults.sitePrices[other] = faults.sitePrices[site];
    faults.stalls[other] = faults.stalls[site];
    this.space.work += 8 * members.length;
  }

  /** Returns the members, which must be put elsewhere next. */
  private close(site: number): Int32Array {
    this.faults.closeSite(site);
    this.choices.add(site, -1);
    this.frozenUntil[site] = this.clock + FROZEN_MOVES;
    return this.partition.membersOf(site);
  }
}
