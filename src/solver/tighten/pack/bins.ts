import { Ledger } from "../../../rule/ledger.js";
import { restrictRule } from "../../../rule/rule.js";
import { type Problem, typicalClusterSize } from "../../problem.js";
import { IndexSet } from "../index-set.js";
import { Membership, NONE } from "../membership.js";
import type { Region } from "../region.js";

/** What a whole cluster's worth of breach costs at first, and at most all of its points together. */
export const CLUSTER_COST = 8;
/** Any breach costs this much more, so that one broken cluster is better than two. */
const BROKEN_COST = 0.4;

/**
 * A clustering of a region that may have faults, each at a price: clusters that break their limits, strays that their
 * centers do not reach, and more points left out than allowed.
 */
export class Bins extends Membership {
  readonly open: IndexSet;
  /** The numbers of strays, and of broken clusters with the number of points added. */
  readonly faults: IndexSet;
  /** Has a row for each site, and one to spare. */
  readonly ledger: Ledger;
  readonly pointPrices: Float64Array;
  readonly sitePrices: Float64Array;
  /** How often no trade could help each cluster. */
  readonly stalls: Int32Array;
  /** How many points may be left out for nothing. */
  allowance = 0;
  /** What each point costs at first. */
  readonly firstPrice: number;
  private readonly breaches: Float64Array;

  constructor(problem: Problem, region: Region) {
    super(region);
    const { points, sites, arena } = region;
    const totals = arena.takeFloats((sites.length + 1) * problem.rule.width);
    this.ledger = new Ledger(restrictRule(problem.rule, points, arena), sites.length + 1, totals);
    this.open = new IndexSet(arena, sites.length);
    this.faults = new IndexSet(arena, points.length + sites.length);
    this.firstPrice = Math.min(1, CLUSTER_COST / typicalClusterSize(problem));
    this.pointPrices = arena.takeFloats(points.length).fill(this.firstPrice);
    this.sitePrices = arena.takeFloats(sites.length).fill(1);
    this.stalls = arena.takeInts(sites.length);
    this.breaches = arena.takeFloats(sites.length);
  }

  /** How many more points are left out than allowed. */
  get excess(): number {
    return this.members(this.out).length - this.allowance;
  }

  reaches(site: number, point: number): boolean {
    return this.region.distance(point, site) <= this.region.limits[point];
  }

  /** What the point costs where it is. */
  costOfPoint(point: number): number {
    const isAtFault = this.binOf[point] === this.out ? this.excess > 0 : this.faults.has(point);
    return isAtFault ? this.pointPrices[point] : 0;
  }

  costOfCluster(site: number): number {
    return this.sitePrices[site] * this.breaches[site];
  }

  /** How much more a bin would cost if one point left and one joined. Either may be NONE. */
  change(bin: number, leaving: number, joining: number): number {
    if (bin === this.out) return 0;
    return this.sitePrices[bin] * (graded(this.ledger.breach(bin, leaving, joining)) - this.breaches[bin]);
  }

  /** The same if a cluster were held to the limits of another site. */
  changeAt(site: number, other: number): number {
    this.ledger.seat(site, this.region.sites[other]);
    const change = this.change(site, NONE, NONE);
    this.ledger.seat(site, this.region.sites[site]);
    return change;
  }

  /** Prices fall back towards their first values, so that old troubles are forgotten. */
  fade(share: number): void {
    const { pointPrices, sitePrices, firstPrice } = this;
    for (let i = 0; i < pointPrices.length; i++) pointPrices[i] = firstPrice + share * (pointPrices[i] - firstPrice);
    for (let i = 0; i < sitePrices.length; i++) {
      sitePrices[i] = 1 + share * (sitePrices[i] - 1);
      this.stalls[i] *= share;
    }
  }

  put(point: number, bin: number): void {
    const { ledger, out } = this;
    const from = this.binOf[point];
    this.move(point, bin);
    this.mark(point, bin !== out && !this.reaches(bin, point));
    if (from !== out) {
      ledger.remove(from, point);
      this.review(from);
    }
    if (bin !== out) {
      ledger.add(bin, point);
      this.review(bin);
    }
  }

  openSite(site: number): void {
    this.open.add(site);
    this.stalls[site] = 0;
    this.ledger.clear(site);
    this.ledger.seat(site, this.region.sites[site]);
    this.review(site);
  }

  /** Its members must be put elsewhere next. */
  closeSite(site: number): void {
    this.open.delete(site);
    this.review(site);
  }

  recount(): void {
    for (const site of this.open.items.subarray(0, this.open.size)) {
      this.retally(this.ledger, site);
      this.review(site);
    }
  }

  private review(site: number): void {
    this.breaches[site] = this.open.has(site) ? graded(this.ledger.breach(site, NONE, NONE)) : 0;
    this.mark(this.binOf.length + site, this.breaches[site] > 0);
  }

  private mark(fault: number, isPresent: boolean): void {
    if (isPresent === this.faults.has(fault)) return;
    if (isPresent) this.faults.add(fault);
    else this.faults.delete(fault);
  }
}

function graded(breach: number): number {
  return breach > 0 ? BROKEN_COST + CLUSTER_COST * breach : 0;
}
