import { grown } from "../parallel/memory.js";
import type { Rule } from "./rule.js";

/** The totals of each cluster under a rule, and the questions that stages ask of them. */
export class Ledger {
  private readonly width: number;
  private readonly amounts: Float64Array | null;
  private readonly min: Float64Array;
  private readonly max: Float64Array;
  private readonly capped: boolean;
  /** Row-major, one row a cluster. */
  totals: Float64Array;

  constructor(rule: Rule, clusters: number, zeros: Float64Array = new Float64Array(clusters * rule.width)) {
    this.width = rule.width;
    this.amounts = rule.amounts;
    this.min = rule.min;
    this.max = rule.max;
    this.capped = rule.capped;
    this.totals = zeros;
  }

  reserve(clusters: number): void {
    if (clusters * this.width <= this.totals.length) return;
    this.totals = grown(this.totals, 2 * clusters * this.width);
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
    while (m >= 0 && this.totals[cluster * this.width + m] >= this.min[m]) m--;
    return m;
  }

  isQuorate(cluster: number): boolean {
    return this.shortage(cluster) < 0;
  }

  isOverfull(cluster: number): boolean {
    for (let m = 0; this.capped && m < this.width; m++) {
      if (this.totals[cluster * this.width + m] > this.max[m]) return true;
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
      if (this.totals[cluster * this.width + m] < this.min[m] && this.brings(point, m)) return true;
    }
    return false;
  }

  /** The most clusters that these totals could fill. */
  quorums(cluster: number): number {
    let quorums = Infinity;
    for (let m = 0; m < this.width; m++) {
      if (this.min[m] > 0) quorums = Math.min(quorums, this.totals[cluster * this.width + m] / this.min[m]);
    }
    return quorums;
  }

  /** The fewest clusters that could hold these totals. */
  clustersNeeded(cluster: number): number {
    let needed = 1;
    for (let m = 0; this.capped && m < this.width; m++) {
      needed = Math.max(needed, Math.ceil(this.totals[cluster * this.width + m] / this.max[m]));
    }
    return needed;
  }

  /** False only if no point at all may leave. */
  mightSpare(cluster: number): boolean {
    return this.amounts !== null || this.totals[cluster] > this.min[0];
  }

  /** False only if no point at all may join. */
  mightTake(cluster: number): boolean {
    return this.amounts !== null || this.totals[cluster] < this.max[0];
  }

  /** The point may leave: it takes no measure below its minimum, or further below. */
  canSpare(cluster: number, point: number): boolean {
    if (this.amounts === null) return this.totals[cluster] > this.min[0];
    return this.allows(this.amounts, cluster, point, -1);
  }

  canTake(cluster: number, point: number): boolean {
    if (!this.capped) return true;
    if (this.amounts === null) return this.totals[cluster] < this.max[0];
    return this.allows(this.amounts, cluster, -1, point);
  }

  /** One point may leave if another joins. */
  canTrade(cluster: number, leaving: number, joining: number): boolean {
    return this.amounts === null || this.allows(this.amounts, cluster, leaving, joining);
  }

  /** Adds one cluster's totals to another's, unless that would overfill it. */
  tryToMerge(into: number, from: number): boolean {
    const { totals, width } = this;
    if (!this.capped) return true;
    if (this.max.some((max, m) => totals[into * width + m] + totals[from * width + m] > max)) return false;
    for (let m = 0; m < width; m++) totals[into * width + m] += totals[from * width + m];
    return true;
  }

  private allows(amounts: Float64Array, cluster: number, leaving: number, joining: number): boolean {
    const { width } = this;
    for (let m = 0; m < width; m++) {
      const change =
        (joining < 0 ? 0 : amounts[joining * width + m]) - (leaving < 0 ? 0 : amounts[leaving * width + m]);
      const total = this.totals[cluster * width + m] + change;
      if (change < 0 ? total < this.min[m] : change > 0 && total > this.max[m]) return false;
    }
    return true;
  }

  private book(amounts: Float64Array, cluster: number, point: number, sign: number): void {
    const { width } = this;
    for (let m = 0; m < width; m++) this.totals[cluster * width + m] += sign * amounts[point * width + m];
  }
}
