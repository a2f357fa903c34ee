import type { Random } from "../../random.js";
import { missOf } from "../../rule/count.js";
import { Ledger } from "../../rule/ledger.js";
import type { Rule } from "../../rule/rule.js";
import type { Siting } from "../../rule/siting.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Space } from "../../space/space.js";
import type { Descent } from "./descent.js";
import { LEAST_GAIN } from "./exchange.js";
import type { Links } from "./links.js";
import { CLOSED, type Roster } from "./roster.js";

export interface Workshop {
  readonly space: Space;
  readonly rule: Rule;
  readonly roster: Roster;
  readonly links: Links;
  readonly descent: Descent;
  readonly siting: Siting;
  readonly random: Random;
}

/** The descent after a kick gets this much work for each member of the kicked cluster. */
const SETTLING_WORK = 400;
const SITES_TRIED = 4;

/**
 * Changes that descent cannot make, because they pay only after it has run again: dissolving a cluster, creating one,
 * or both. Each is a trial that is undone unless the total cost falls.
 */
export class Kicks {
  private readonly found = new Neighbours();
  private readonly offers = new Neighbours();
  /** The cluster and slot of each offer, in turn. */
  private readonly sources: number[] = [];
  private readonly donors: number[] = [];
  private readonly pooled: Ledger;
  /** Of the kicked cluster, before the trial. */
  private cost = 0;
  private size = 0;
  /** The trial brings the number of clusters nearer to what it must be, which is worth any cost. */
  private isNeeded = false;

  constructor(private readonly shop: Workshop) {
    this.pooled = new Ledger(shop.rule, 1);
  }

  /** Tries it only if sending the members away raises their cost by less than `tolerance` times. */
  tryDissolving(cluster: number, tolerance: number): boolean {
    if (!this.begin(cluster, -1)) return false;
    return this.conclude(this.dissolve(cluster, tolerance === Infinity ? tolerance : this.cost * tolerance));
  }

  /** Opens a cluster at a member of this one, from what it and its neighbours can spare. */
  tryCreating(cluster: number): boolean {
    return this.begin(cluster, 1) && this.conclude(this.create(cluster));
  }

  /** Opens clusters within each that holds enough for two, for as long as that pays. */
  splitLarge(stopAt: number): void {
    const { roster, space } = this.shop;
    for (let cluster = 0; cluster < roster.count && space.work < stopAt; cluster++) {
      while (
        this.isOpen(cluster) &&
        roster.peak[cluster] > 0 &&
        roster.ledger.quorums(cluster) >= 2 &&
        space.work < stopAt
      ) {
        if (!this.tryCreating(cluster) && !this.tryCreating(cluster)) break;
      }
    }
  }

  tryRelocating(cluster: number): boolean {
    return this.shop.links.countFor(cluster) > 0 && this.begin(cluster, 0) && this.conclude(this.relocate(cluster));
  }

  /**
   * Tries any change that the caller puts together from the methods below, and whose number of clusters it has checked.
   * It is kept even if the cost rises, by less than `tolerance` times the cluster's.
   */
  attempt(cluster: number, tolerance: number, change: () => boolean): boolean {
    return this.begin(cluster, 0) && this.conclude(change(), tolerance);
  }

  /** Lets the neighbours adapt, and returns how much the cost has fallen in this trial. */
  settle(): number {
    const { roster, descent, space } = this.shop;
    descent.settle(space.work + SETTLING_WORK * this.size);
    return roster.saving;
  }

  isOpen(cluster: number): boolean {
    return this.shop.roster.site[cluster] !== CLOSED;
  }

  /** Dissolves a cluster, and opens one in a neighbour instead. */
  relocate(cluster: number): boolean {
    return this.dissolve(cluster) && this.create(this.donors[this.shop.random.below(this.donors.length)]);
  }

  /** Moves a center to one of its costlier members, and lets the neighbours answer before it can move back. */
  shift(cluster: number): boolean {
    const { roster, links, descent, siting } = this.shop;
    const site = this.siteFor(roster.members[roster.start[cluster] + this.chooseFounder(cluster)], cluster);
    if (site < 0 || !siting.mayClose(roster.site[cluster]) || !roster.ledger.suits(cluster, site)) return false;
    roster.moveCenter(cluster, site);
    if (roster.peak[cluster] === Infinity) return false;
    for (let link = links.countFor(cluster) - 1; link >= 0; link--)
      descent.enqueue(links.targets[cluster * links.width + link]);
    descent.enqueue(cluster);
    return true;
  }

  /** Starts a trial that changes the number of clusters by `change`, if that is allowed. */
  private begin(cluster: number, change: number): boolean {
    const { roster, siting } = this.shop;
    const { openCount } = roster;
    if (!siting.allows(openCount, openCount + change)) return false;
    this.isNeeded = missOf(siting.count, openCount + change) < missOf(siting.count, openCount);
    this.cost = roster.totalCost(cluster);
    this.size = roster.size[cluster];
    roster.beginTrial();
    return true;
  }

  private conclude(isValid: boolean, tolerance = 0): boolean {
    const { roster, descent } = this.shop;
    if (!isValid) descent.settle(0);
    const isKept = isValid && (this.settle() > (LEAST_GAIN - tolerance) * this.cost || this.isNeeded);
    roster.endTrial(isKept);
    return isKept;
  }

  /** Leaves the receiving cluster of each member in `donors`. */
  dissolve(cluster: number, allowance = Infinity): boolean {
    const { roster, links, descent, siting, space } = this.shop;
    if (!siting.mayClose(roster.site[cluster])) return false;
    const linkCount = links.countFor(cluster);
    const size = roster.size[cluster];
    this.donors.length = 0;
    for (let slot = 0; slot < size; slot++) {
      const point = roster.members[roster.start[cluster] + slot];
      let best = -1;
      let bestCost = Infinity;
      for (let link = cluster * links.width; link < cluster * links.width + linkCount; link++) {
        const other = links.targets[link];
        if (roster.site[other] === CLOSED) continue;
        const cost = roster.costOf(point, roster.site[other]);
        if (cost >= bestCost || !roster.ledger.canTake(other, point)) continue;
        best = other;
        bestCost = cost;
      }
      space.work += linkCount;
      if (best < 0) return false;
      roster.transfer(cluster, slot, best);
      this.donors.push(best);
    }
    if (-roster.saving > allowance) return false;
    roster.compact(cluster);
    roster.close(cluster);
    for (const receiver of this.donors) descent.enqueue(receiver);
    return true;
  }

  create(parent: number): boolean {
    const { roster, links, descent, space } = this.shop;
    const { ledger } = roster;
    if (!this.findDonors(parent)) return false;
    const slot = this.chooseFounder(parent);
    const founder = roster.members[roster.start[parent] + slot];
    const site = this.siteFor(founder, parent);
    if (site < 0 || (space.selfCentered && !ledger.canSpare(parent, founder))) return false;
    const cluster = roster.open(site, roster.size[parent] >> 1);
    if (space.selfCentered) roster.transfer(parent, slot, cluster);
    roster.compact(parent);
    this.listOffers(site);
    for (let rank = 0; rank < this.offers.length && !ledger.isQuorate(cluster); rank++) {
      const donor = this.sources[2 * this.offers.ids[rank]];
      const from = this.sources[2 * this.offers.ids[rank] + 1];
      const point = roster.members[roster.start[donor] + from];
      if (!ledger.canSpare(donor, point) || !ledger.canTake(cluster, point)) continue;
      if (!ledger.lacks(cluster, point)) continue;
      roster.transfer(donor, from, cluster);
      descent.enqueue(donor);
    }
    for (const donor of this.donors) roster.compact(donor);
    if (!ledger.isQuorate(cluster)) return false;
    links.introduce(cluster, parent);
    descent.enqueue(cluster);
    descent.enqueue(parent);
    return true;
  }

  /** Lists the parent and those neighbours that have something to spare. False if all together have too little. */
  private findDonors(parent: number): boolean {
    const { roster, links, rule } = this.shop;
    const { donors, pooled } = this;
    const linkCount = links.countFor(parent);
    donors.length = 0;
    pooled.clear(0);
    for (let link = -1; link < linkCount; link++) {
      const donor = link < 0 ? parent : links.targets[parent * links.width + link];
      if (roster.site[donor] === CLOSED || !roster.ledger.mightSpare(donor)) continue;
      donors.push(donor);
      for (let m = 0; m < rule.width; m++)
        pooled.totals[m] += roster.ledger.totals[donor * rule.width + m] - roster.ledger.minOf(donor, m);
    }
    return pooled.isQuorate(0);
  }

  /** The costlier of two random members. */
  private chooseFounder(parent: number): number {
    const { roster, random } = this.shop;
    const a = random.below(roster.size[parent]);
    const b = random.below(roster.size[parent]);
    return roster.burdenAt(roster.start[parent] + a) > roster.burdenAt(roster.start[parent] + b) ? a : b;
  }

  /** A closed site that is nearer to the point than its center is, or any if one is needed; or −1. */
  private siteFor(point: number, parent: number): number {
    const { space, roster, siting } = this.shop;
    const distance = space.distance(point, roster.site[parent]);
    if (space.selfCentered) {
      const isNew = this.isNeeded ? point !== roster.site[parent] : distance > 0;
      return isNew ? point : -1;
    }
    if (this.isNeeded) space.nearestSites(point, Infinity, roster.openCount + 1, this.found);
    else space.nearestSites(point, distance, SITES_TRIED, this.found);
    this.found.sort();
    const sites = this.found.ids.subarray(0, this.found.length);
    return sites.find((site) => !roster.isOpenSite(site) && siting.mayOpen(site)) ?? -1;
  }

  /** Sorts the donors' members by what they would lose at the new site. */
  private listOffers(site: number): void {
    const { roster, space } = this.shop;
    const { offers, sources } = this;
    offers.length = 0;
    for (const donor of this.donors) {
      for (let slot = 0; slot < roster.size[donor]; slot++) {
        const at = roster.start[donor] + slot;
        const price = -roster.gainAt(at, space.distance(roster.members[at], site));
        if (price === Infinity || roster.members[at] === roster.pinned(donor)) continue;
        sources[2 * offers.length] = donor;
        sources[2 * offers.length + 1] = slot;
        offers.push(offers.length, price);
      }
      space.work += 4 * roster.size[donor];
    }
    offers.sort();
  }
}
