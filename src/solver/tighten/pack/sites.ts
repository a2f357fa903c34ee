import type { Random } from "../../../random.js";
import type { Siting } from "../../../rule/siting.js";
import type { Space } from "../../../space/space.js";
import { anyOf, NONE } from "../membership.js";
import type { Region } from "../region.js";
import { type Bins, CLUSTER_COST } from "./bins.js";
import { Choices } from "./choices.js";

/** No list of a region is cut shorter than this. */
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

/** Opens, closes and moves the clusters of a packing. */
export class Sites {
  /** The search's count of moves. */
  clock = 0;
  readonly choices: Choices;
  private readonly frozenUntil: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly region: Region,
    private readonly bins: Bins,
    private readonly siting: Siting,
    private readonly random: Random,
  ) {
    this.choices = new Choices(space, region);
    this.frozenUntil = region.arena.takeFloats(region.sites.length);
  }

  isRequired(site: number): boolean {
    return !this.siting.mayClose(this.region.sites[site]);
  }

  /** Whether a site is closed, has been for a while, and reaches enough for a cluster. */
  mayOpen(site: number): boolean {
    const { ledger, open, out } = this.bins;
    if (site === NONE || open.has(site) || this.frozenUntil[site] > this.clock) return false;
    ledger.seat(out, this.region.sites[site]);
    ledger.clear(out);
    if (this.space.selfCentered && !ledger.canTake(out, site)) return false;
    const reach = this.region.reach(site);
    let taken = 0;
    while (taken < reach.length && !ledger.isQuorate(out)) ledger.add(out, reach[taken++]);
    this.space.work += 4 + taken;
    // A list that may have been cut short proves nothing.
    return ledger.isQuorate(out) || reach.length >= LEAST_LISTED;
  }

  open(site: number, frozenMoves = FROZEN_MOVES): void {
    this.bins.openSite(site);
    this.choices.add(site, 1);
    if (this.space.selfCentered) this.bins.put(site, site);
    this.frozenUntil[site] = this.clock + frozenMoves;
  }

  /** Opens the best of some sites that reach a point. */
  openNear(point: number): void {
    let [best, most] = [NONE, -1];
    for (let trial = 0; trial < SITES_TRIED; trial++) {
      const site = anyOf(this.region.sitesFor(point), this.random);
      const worth = this.mayOpen(site) ? this.choices.worth(site, false) : -1;
      if (worth > most) [best, most] = [site, worth];
    }
    if (best !== NONE) this.open(best);
  }

  /** Dissolves the one of these clusters whose points have most other places to go. */
  dissolveOneOf(candidates: readonly number[]): void {
    const { bins } = this;
    let [victim, least] = [NONE, Infinity];
    for (const site of candidates) {
      if (!this.mayClose(site)) continue;
      const loss = this.choices.worth(site, true) / (1 + DISCOUNT_FOR_TROUBLE * Math.log(bins.sitePrices[site]));
      if (loss < least) [victim, least] = [site, loss];
    }
    if (victim === NONE) return;
    bins.sitePrices[victim] = Math.ceil(bins.sitePrices[victim] / 4);
    for (const point of this.close(victim)) this.place(point);
  }

  /** Puts a point where it does least harm, or leaves it out if no open site reaches it. */
  private place(point: number): void {
    const { bins } = this;
    const sites = this.region.sitesFor(point);
    let [best, least] = [bins.out, Infinity];
    for (const site of sites) {
      const change = bins.open.has(site) ? bins.change(site, NONE, point) : Infinity;
      if (change < least) [best, least] = [site, change];
    }
    bins.put(point, best);
    this.space.work += 8 + sites.length;
  }

  /** Moves a cluster to another site that reaches all of it, if that costs nothing. It then has other points in reach. */
  wander(site: number): void {
    const { bins, choices, random } = this;
    const members = bins.members(site);
    for (let trial = 0; trial < SITES_TRIED && members.length > 0; trial++) {
      const member = anyOf(members, random);
      const other = this.space.selfCentered && trial % 2 === 1 ? member : anyOf(this.region.sitesFor(member), random);
      this.space.work += 8;
      if (other === NONE || !members.every((point) => bins.reaches(other, point))) continue;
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
    const { bins, region, random } = this;
    const cost = bins.costOfPoint(point);
    const home = bins.binOf[point];
    let [least, opened, closed] = [ceiling, NONE, NONE];
    for (let trial = 0; trial < SITES_TRIED && least > -cost; trial++) {
      const site = anyOf(region.sitesFor(point), random);
      if (!this.mayOpen(site)) continue;
      const gain = this.costOfUnreached(site);
      const founding = CLUSTER_COST * bins.sitePrices[site] - Math.max(cost, gain);
      if (founding < least) [least, opened, closed] = [founding, site, NONE];
      for (const rival of [home, bins.binOf[anyOf(region.reach(site), random)] ?? bins.out]) {
        if (rival === bins.out) continue;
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
    const reach = this.region.reach(site);
    const { counts } = this.choices;
    let cost = 0;
    for (let i = 0; i < reach.length; i++) if (counts[reach[i]] === 0) cost += this.bins.costOfPoint(reach[i]);
    this.space.work += reach.length >> 1;
    return cost;
  }

  /** What moving a whole cluster to another site would add to the cost. */
  private costOfShift(site: number, other: number): number {
    const { bins } = this;
    if (!this.mayClose(site)) return Infinity;
    let change = bins.changeAt(site, other);
    if (this.space.selfCentered && bins.binOf[other] !== site) {
      change += bins.change(bins.binOf[other], other, NONE) + bins.change(site, NONE, other);
    }
    const members = bins.members(site);
    // A stray will have to leave, and break the cluster.
    const breach = bins.firstPrice * bins.sitePrices[site];
    for (const point of members) {
      const markup = this.choices.counts[point] > 1 ? 1 : STRANDED_MARKUP;
      if (!bins.reaches(other, point)) change += markup * bins.pointPrices[point] + breach;
      change -= bins.costOfPoint(point);
    }
    this.space.work += 8 + 2 * members.length;
    return change;
  }

  private shift(site: number, other: number): void {
    const { bins } = this;
    const members = this.close(site);
    this.open(other);
    for (const point of members) bins.put(point, other);
    bins.sitePrices[other] = bins.sitePrices[site];
    bins.stalls[other] = bins.stalls[site];
    this.space.work += 8 * members.length;
  }

  /** Returns the members, which must be put elsewhere next. */
  private close(site: number): number[] {
    this.bins.closeSite(site);
    this.choices.add(site, -1);
    this.frozenUntil[site] = this.clock + FROZEN_MOVES;
    return [...this.bins.members(site)];
  }
}
