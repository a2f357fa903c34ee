import { LEFT_OUT, NONE, type Problem, typicalClusterSize } from "../../model/problem.js";
import type { Ledger } from "../../rule/ledger.js";
import type { Fragment } from "../../state/fragment.js";
import { IndexSet } from "../../state/index-set.js";
import type { Partition } from "../../state/partition.js";

/** What a whole cluster's worth of breach costs at first, and at most all of its points together. */
export const CLUSTER_COST = 8;
/** Any breach costs this much more, so that one broken cluster is better than two. */
const BROKEN_COST = 0.4;

/**
 * The faults of a fragment's partition, each at a price: clusters that break their limits, strays that their centers do
 * not reach, and more points left out than allowed. Every change to the partition goes through here.
 */
export class Faults {
  readonly partition: Partition;
  /** The numbers of strays, and of broken clusters with the number of points added. */
  readonly present: IndexSet;
  readonly pointPrices: Float64Array;
  readonly sitePrices: Float64Array;
  /** How often no trade could help each cluster. */
  readonly stalls: Int32Array;
  /** How many points may be left out for nothing. */
  allowance = 0;
  /** What each point costs at first. */
  readonly firstPrice: number;
  private readonly breaches: Float64Array;
  private readonly ledger: Ledger;

  constructor(
    problem: Problem,
    private readonly fragment: Fragment,
  ) {
    const { points, sites, arena } = fragment;
    this.partition = fragment.blankPartition(problem.rule);
    this.ledger = this.partition.ledger;
    this.present = new IndexSet(arena, points.length + sites.length);
    this.firstPrice = Math.min(1, CLUSTER_COST / typicalClusterSize(problem));
    this.pointPrices = arena.takeFloats(points.length).fill(this.firstPrice);
    this.sitePrices = arena.takeFloats(sites.length).fill(1);
    this.stalls = arena.takeInts(sites.length);
    this.breaches = arena.takeFloats(sites.length);
  }

  /** How many more points are left out than allowed. */
  get excess(): number {
    return this.partition.sizeOf(LEFT_OUT) - this.allowance;
  }

  /** What the point costs where it is. */
  costOfPoint(point: number): number {
    const isAtFault = this.partition.clusterOf[point] === LEFT_OUT ? this.excess > 0 : this.present.has(point);
    return isAtFault ? this.pointPrices[point] : 0;
  }

  costOfCluster(site: number): number {
    return this.sitePrices[site] * this.breaches[site];
  }

  /** How much more a cluster would cost if one point left and one joined. Either may be NONE. */
  change(cluster: number, leaving: number, joining: number): number {
    if (cluster === LEFT_OUT) return 0;
    return this.sitePrices[cluster] * (graded(this.ledger.breach(cluster, leaving, joining)) - this.breaches[cluster]);
  }

  /** The same if a cluster were held to the limits of another site. */
  changeAt(site: number, other: number): number {
    this.ledger.seat(site, this.fragment.sites[other]);
    const change = this.change(site, NONE, NONE);
    this.ledger.seat(site, this.fragment.sites[site]);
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

  put(point: number, to: number): void {
    const from = this.partition.clusterOf[point];
    this.partition.move(point, to);
    this.mark(point, to !== LEFT_OUT && !this.fragment.reaches(to, point));
    if (from !== LEFT_OUT) this.review(from);
    if (to !== LEFT_OUT) this.review(to);
  }

  openSite(site: number): void {
    this.partition.seat(site, this.fragment.sites[site]);
    this.stalls[site] = 0;
    this.review(site);
  }

  /** Its members must be put elsewhere next. */
  closeSite(site: number): void {
    this.partition.close(site);
    this.review(site);
  }

  recount(): void {
    const { open } = this.partition;
    for (const site of open.items.subarray(0, open.size)) {
      this.partition.recount(site);
      this.review(site);
    }
  }

  private review(site: number): void {
    this.breaches[site] = this.partition.open.has(site) ? graded(this.ledger.breach(site, NONE, NONE)) : 0;
    this.mark(this.pointPrices.length + site, this.breaches[site] > 0);
  }

  private mark(fault: number, isPresent: boolean): void {
    if (isPresent === this.present.has(fault)) return;
    if (isPresent) this.present.add(fault);
    else this.present.delete(fault);
  }
}

function graded(breach: number): number {
  return breach > 0 ? BROKEN_COST + CLUSTER_COST * breach : 0;
}
