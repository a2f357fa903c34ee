import type { Rule } from "./rule.js";

/** The totals of each cluster under a rule, and the questions that stages ask of them. */
export class Ledger {
  private readonly width: number;
  private readonly amounts: Float64Array | null;
  private readonly min: Float64Array;
  private readonly max: Float64Array;
  private readonly capped: boolean;
  /** Where the limits of each cluster start. Null if all sites have the same. */
  private readonly seats: Int32Array | null;
  /** Row-major, one row a cluster. */
  readonly totals: Float64Array;

  constructor(rule: Rule, clusters: number, zeros: Float64Array = new Float64Array(clusters * rule.width)) {
    this.width = rule.width;
    this.amounts = rule.amounts;
    this.min = (rule.bySite ?? rule).min;
    this.max = (rule.bySite ?? rule).max;
    this.seats = rule.bySite && new Int32Array(clusters);
    this.capped = rule.capped;
    this.totals = zeros;
  }

  /** A ledger whose rows are the sites. */
  static ofSites(rule: Rule, siteCount: number): Ledger {
    const ledger = new Ledger(rule, siteCount);
    for (let site = 0; rule.bySite && site < siteCount; site++) ledger.seat(site, site);
    return ledger;
  }

  /** Tells which sites of a clustering have room. Without a maximum all have, and it holds no totals. */
  static ofRoom(rule: Rule, siteCount: number, centerOf: Int32Array): Ledger {
    if (!rule.capped) return new Ledger(rule, 0);
    const ledger = Ledger.ofSites(rule, siteCount);
    for (let point = 0; point < centerOf.length; point++) if (centerOf[point] >= 0) ledger.add(centerOf[point], point);
    return ledger;
  }

  /** Holds a cluster to the limits of a site. Until then, or with −1, it has the loosest of all. */
  seat(cluster: number, site: number): void {
    if (this.seats) this.seats[cluster] = (site + 1) * this.width;
  }

  /** Whether a valid cluster would stay so with its center at another site. */
  suits(cluster: number, site: number): boolean {
    const { seats, totals, width } = this;
    for (let m = 0; seats && m < width; m++) {
      const total = totals[cluster * width + m];
      if (total < this.min[(site + 1) * width + m] || total > this.max[(site + 1) * width + m]) return false;
    }
    return true;
  }

  minOf(cluster: number, measure: number): number {
    return this.min[this.seats === null ? measure : this.seats[cluster] + measure];
  }

  maxOf(cluster: number, measure: number): number {
    return this.max[this.seats === null ? measure : this.seats[cluster] + measure];
  }

  clear(cluster: number): void {
    for (let m = 0; m < this.width; m++) this.totals[cluster * this.width + m] = 0;
  }

  add(cluster: number, point: number): void {
    if (this.amounts === null) this.totals[cluster]++;
    else this.book(this.amounts, cluster, point, 1);
  }

  remove(cluster: number, point: number): void {
    if (this.amounts === null) this.totals[cluster]--;
    else this.book(this.amounts, cluster, point, -1);
  }

  /** Sets a cluster's totals to those of `points[start..end)`. */
  tally(cluster: number, points: Int32Array, start: number, end: number): void {
    if (this.amounts === null) this.totals[cluster] = end - start;
    else {
      this.clear(cluster);
      for (let i = start; i < end; i++) this.book(this.amounts, cluster, points[i], 1);
    }
  }

  /** The last measure that is below its minimum, or −1. Quotas come last and so are served before the plain size. */
  shortage(cluster: number): number {
    let m = this.width - 1;
    while (m >= 0 && this.totals[cluster * this.width + m] >= this.minOf(cluster, m)) m--;
    return m;
  }

  isQuorate(cluster: number): boolean {
    return this.shortage(cluster) < 0;
  }

  isOverfull(cluster: number): boolean {
    for (let m = 0; this.capped && m < this.width; m++) {
      if (this.totals[cluster * this.width + m] > this.maxOf(cluster, m)) return true;
    }
    return false;
  }

  /** Whether the point brings some of a measure. */
  brings(point: number, measure: number): boolean {
    return this.amounts === null || this.amounts[point * this.width + measure] > 0;
  }

  /** Whether the point brings something that the cluster is short of. */
  lacks(cluster: number, point: number): boolean {
    for (let m = 0; m < this.width; m++) {
      if (this.totals[cluster * this.width + m] < this.minOf(cluster, m) && this.brings(point, m)) return true;
    }
    return false;
  }

  /** Whether the point brings something that the cluster has too much of. */
  burdens(cluster: number, point: number): boolean {
    for (let m = 0; m < this.width; m++) {
      if (this.totals[cluster * this.width + m] > this.maxOf(cluster, m) && this.brings(point, m)) return true;
    }
    return false;
  }

  /** How far a cluster would be from valid, in shares of its limits, if one point left and one joined. −1 is none. */
  breach(cluster: number, leaving: number, joining: number): number {
    let breach = 0;
    for (let m = 0; m < this.width; m++) {
      const total = this.totals[cluster * this.width + m] + (this.amountOf(joining, m) - this.amountOf(leaving, m));
      const min = this.minOf(cluster, m);
      const max = this.maxOf(cluster, m);
      if (total < min && min > 0) breach += (min - total) / min;
      else if (total > max) breach += (total - max) / (max || 1);
    }
    return breach;
  }

  private amountOf(point: number, measure: number): number {
    if (point < 0) return 0;
    return this.amounts === null ? 1 : this.amounts[point * this.width + measure];
  }

  /** The most clusters that these totals could fill. */
  quorums(cluster: number): number {
    let quorums = Infinity;
    for (let m = 0; m < this.width; m++) {
      if (this.minOf(cluster, m) > 0)
        quorums = Math.min(quorums, this.totals[cluster * this.width + m] / this.minOf(cluster, m));
    }
    return quorums;
  }

  /** The fewest clusters that could hold these totals. */
  clustersNeeded(cluster: number): number {
    let needed = 1;
    for (let m = 0; this.capped && m < this.width; m++) {
      needed = Math.max(needed, Math.ceil(this.totals[cluster * this.width + m] / this.maxOf(cluster, m)));
    }
    return needed;
  }

  /** False only if no point at all may leave. */
  mightSpare(cluster: number): boolean {
    return this.amounts !== null || this.totals[cluster] > this.minOf(cluster, 0);
  }

  /** False only if no point at all may join. */
  mightTake(cluster: number): boolean {
    return this.amounts !== null || this.totals[cluster] < this.maxOf(cluster, 0);
  }

  /** The point may leave: it takes no measure below its minimum, or further below. */
  canSpare(cluster: number, point: number): boolean {
    if (this.amounts === null) return this.totals[cluster] > this.minOf(cluster, 0);
    return this.allows(cluster, point, -1);
  }

  canTake(cluster: number, point: number): boolean {
    if (!this.capped) return true;
    if (this.amounts === null) return this.totals[cluster] < this.maxOf(cluster, 0);
    return this.allows(cluster, -1, point);
  }

  /** One point may leave if another joins. */
  canTrade(cluster: number, leaving: number, joining: number): boolean {
    return this.amounts === null || this.allows(cluster, leaving, joining);
  }

  /** Adds one cluster's totals to another's, unless that would overfill it. */
  tryToMerge(into: number, from: number): boolean {
    const { totals, width } = this;
    if (!this.capped) return true;
    for (let m = 0; m < width; m++) {
      if (totals[into * width + m] + totals[from * width + m] > this.maxOf(into, m)) return false;
    }
    for (let m = 0; m < width; m++) totals[into * width + m] += totals[from * width + m];
    return true;
  }

  private allows(cluster: number, leaving: number, joining: number): boolean {
    const { width } = this;
    for (let m = 0; m < width; m++) {
      const change = this.amountOf(joining, m) - this.amountOf(leaving, m);
      const total = this.totals[cluster * width + m] + change;
      if (change < 0 ? total < this.minOf(cluster, m) : change > 0 && total > this.maxOf(cluster, m)) return false;
    }
    return true;
  }

  private book(amounts: Float64Array, cluster: number, point: number, sign: number): void {
    const { width } = this;
    for (let m = 0; m < width; m++) this.totals[cluster * width + m] += sign * amounts[point * width + m];
  }
}
