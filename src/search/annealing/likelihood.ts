import { sumOf } from "../../arrays.js";
import { LEFT_OUT, type Problem } from "../../model/problem.js";
import { type Count, missOf } from "../../rule/count.js";
import { type Rule, restrictRule } from "../../rule/rule.js";
import type { SiteRules } from "../../rule/site-rules.js";
import type { Fragment } from "../../state/fragment.js";
import { IndexSet } from "../../state/index-set.js";
import type { Partition } from "../../state/partition.js";
import { Odds } from "./odds.js";
/**
 * Follows a partition of all points whose clusters may break their limits, and whose number may be wrong, and tells how
 * much likelier each trial's state is than the last. A site counts as open if it has members or is required.
 */
export class Likelihood {
  readonly partition: Partition;
  /** In the fragment's numbering. */
  readonly rule: Rule;
  readonly odds: Odds;
  /** The clusters that broke a limit before the trial. */
  readonly broken: IndexSet;
  readonly isRequired: Int32Array;
  private readonly count: Count;
  private clusters = 0;
  private clustersBefore = 0;
  private readonly touched: IndexSet;
  private oddsBefore = 1;

  constructor({ rule }: Problem, fragment: Fragment, siteRules: SiteRules) {
    const { points, sites, arena } = fragment;
    this.partition = fragment.blankPartition(rule);
    this.rule = restrictRule(rule, points, arena);
    this.broken = new IndexSet(arena, sites.length);
    this.touched = new IndexSet(arena, sites.length);
    this.isRequired = sites.map((site) => +!siteRules.mayClose(site));
    this.odds = new Odds(this.rule, fragment, this.partition.ledger, this.isRequired);
    this.count = siteRules.count;
    this.clusters = sumOf(this.isRequired);
    for (const [cluster, site] of sites.entries()) this.partition.seat(cluster, site);
    this.recount();
    this.beginTrial();
  }

  isOpen(site: number): boolean {
    return site !== LEFT_OUT && this.partition.size[site] + this.isRequired[site] > 0;
  }

  isBroken(site: number): boolean {
    const { ledger } = this.partition;
    return this.isOpen(site) && (!ledger.isQuorate(site) || ledger.isOverfull(site));
  }

  get miss(): number {
    return missOf(this.count, this.clusters);
  }

  put(point: number, to: number): void {
    const from = this.partition.clusterOf[point];
    this.touch(from);
    this.touch(to);
    const wasOpen = this.isOpen(to);
    this.partition.move(point, to);
    this.clusters += +(to !== LEFT_OUT && !wasOpen) - +(from !== LEFT_OUT && !this.isOpen(from));
  }

  oddsOfTrial(): number {
    const { touched } = this;
    let odds = this.odds.ofMiss(this.miss - missOf(this.count, this.clustersBefore)) / this.oddsBefore;
    for (let i = 0; i < touched.size; i++) odds *= this.oddsOf(touched.items[i]);
    return odds;
  }

  /** Ends the trial and begins the next, as does `undo`. */
  keep(): void {
    for (let i = 0; i < this.touched.size; i++) this.review(this.touched.items[i]);
    this.beginTrial();
  }

  undo(): void {
    this.partition.undoTrial();
    this.clusters = this.clustersBefore;
    this.beginTrial();
  }

  recount(): void {
    for (let site = 0; site < this.partition.capacity; site++) {
      this.partition.recount(site);
      this.review(site);
    }
  }

  private beginTrial(): void {
    const { touched } = this;
    while (touched.size > 0) touched.delete(touched.items[touched.size - 1]);
    this.oddsBefore = 1;
    this.clustersBefore = this.clusters;
    this.partition.beginTrial();
  }

  private touch(site: number): void {
    if (site === LEFT_OUT || this.touched.has(site)) return;
    this.touched.add(site);
    this.oddsBefore *= this.oddsOf(site);
  }

  private oddsOf(site: number): number {
    return this.isOpen(site) ? this.odds.ofCluster(site) : 1;
  }

  private review(site: number): void {
    const isBroken = this.isBroken(site);
    if (isBroken === this.broken.has(site)) return;
    if (isBroken) this.broken.add(site);
    else this.broken.delete(site);
  }
}
