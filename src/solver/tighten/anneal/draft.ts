import { type Count, missOf } from "../../../rule/count.js";
import { Ledger } from "../../../rule/ledger.js";
import { type Rule, restrictRule } from "../../../rule/rule.js";
import type { Siting } from "../../../rule/siting.js";
import type { Problem } from "../../problem.js";
import { IndexSet } from "../index-set.js";
import { Membership } from "../membership.js";
import type { Region } from "../region.js";
import { Odds } from "./odds.js";

/**
 * A clustering of all points whose clusters may break their limits, and whose number may be wrong. A site is open if it
 * has members or is required. Changes are on trial until `keep` or `undo`.
 */
export class Draft extends Membership {
  /** In the region's numbering. */
  readonly rule: Rule;
  readonly ledger: Ledger;
  readonly odds: Odds;
  /** The clusters that broke a limit before the trial. */
  readonly broken: IndexSet;
  readonly isRequired: Int32Array;
  /** Of each bin, plus one if it is required. */
  private readonly holds: Int32Array;
  private readonly count: Count;
  private clusters = 0;
  private clustersBefore = 0;
  /** Each point that the trial has moved, and where from. */
  private readonly moved: number[] = [];
  private readonly touched: IndexSet;
  private oddsBefore = 1;

  constructor({ rule }: Problem, region: Region, siting: Siting) {
    super(region);
    const { points, sites, arena } = region;
    this.rule = restrictRule(rule, points, arena);
    this.ledger = new Ledger(this.rule, sites.length + 1);
    this.broken = new IndexSet(arena, sites.length);
    this.touched = new IndexSet(arena, sites.length);
    this.isRequired = sites.map((site) => +!siting.mayClose(site));
    this.holds = arena.takeInts(sites.length + 1);
    this.holds.set(this.isRequired);
    this.odds = new Odds(this.rule, region, this.ledger, this.isRequired);
    this.count = siting.count;
    for (let site = 0; site < sites.length; site++) {
      this.ledger.seat(site, sites[site]);
      this.clusters += this.isRequired[site];
    }
    this.recount();
  }

  isOpen(site: number): boolean {
    return this.holds[site] > 0;
  }

  isBroken(site: number): boolean {
    return this.isOpen(site) && (!this.ledger.isQuorate(site) || this.ledger.isOverfull(site));
  }

  get miss(): number {
    return missOf(this.count, this.clusters);
  }

  /** How many moves are on trial. */
  get moves(): number {
    return this.moved.length / 2;
  }

  put(point: number, bin: number): void {
    const from = this.binOf[point];
    this.touch(from);
    this.touch(bin);
    this.moved.push(point, from);
    this.transfer(point, bin);
  }

  /** How much likelier the trial's state is than the one before it. */
  oddsOfTrial(): number {
    const { touched } = this;
    let odds = this.odds.ofMiss(this.miss - missOf(this.count, this.clustersBefore)) / this.oddsBefore;
    for (let i = 0; i < touched.size; i++) odds *= this.oddsOf(touched.items[i]);
    return odds;
  }

  keep(): void {
    for (let i = 0; i < this.touched.size; i++) this.review(this.touched.items[i]);
    while (this.moved.length > 0) this.moved.pop();
    this.endTrial();
  }

  undo(): void {
    const { moved } = this;
    while (moved.length > 0) {
      const from = moved.pop() as number;
      this.transfer(moved.pop() as number, from);
    }
    this.endTrial();
  }

  recount(): void {
    for (let site = 0; site < this.out; site++) {
      this.retally(this.ledger, site);
      this.review(site);
    }
  }

  private endTrial(): void {
    const { touched } = this;
    while (touched.size > 0) touched.delete(touched.items[touched.size - 1]);
    this.oddsBefore = 1;
    this.clustersBefore = this.clusters;
  }

  private touch(bin: number): void {
    if (bin === this.out || this.touched.has(bin)) return;
    this.touched.add(bin);
    this.oddsBefore *= this.oddsOf(bin);
  }

  private oddsOf(site: number): number {
    return this.isOpen(site) ? this.odds.ofCluster(site) : 1;
  }

  private transfer(point: number, bin: number): void {
    const { ledger, holds, out } = this;
    const from = this.binOf[point];
    this.move(point, bin);
    if (from !== out) {
      ledger.remove(from, point);
      if (--holds[from] === 0) this.clusters--;
    }
    if (bin !== out) {
      ledger.add(bin, point);
      if (holds[bin]++ === 0) this.clusters++;
    }
  }

  private review(site: number): void {
    const isBroken = this.isBroken(site);
    if (isBroken === this.broken.has(site)) return;
    if (isBroken) this.broken.add(site);
    else this.broken.delete(site);
  }
}
