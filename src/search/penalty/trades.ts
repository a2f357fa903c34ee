import { LEFT_OUT, NONE } from "../../model/problem.js";
import type { Random } from "../../random.js";
import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";
import type { Partition } from "../../state/partition.js";
import type { Faults } from "./faults.js";

/** One look takes in about this many pairs of a point and a cluster, and so many partners for each. */
const OFFERS = 48;
const PARTNERS = 12;
const CLUSTERS_PER_POINT = 12;
/** A point that has moved stays put for up to this many looks. */
const TABU_LOOKS = 4;

/** Finds the cheapest way to move a point to another cluster, alone or in exchange for one of that cluster's. */
export class Trades {
  /** What the best trade of the last look would add to the cost. */
  change = Infinity;
  private mover = NONE;
  private target = NONE;
  private partner = NONE;
  private looks = 0;
  private readonly partition: Partition;
  private readonly frozenUntil: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly fragment: Fragment,
    private readonly faults: Faults,
    private readonly random: Random,
  ) {
    this.partition = faults.partition;
    this.frozenUntil = fragment.arena.takeFloats(fragment.points.length);
  }

  lookAtPoint(point: number): void {
    this.begin();
    this.offerAround(point);
  }

  /** Stops at a trade that mends the cluster and harms no other. Near points come first, which keeps clusters compact. */
  lookAtCluster(site: number): void {
    const { faults, random } = this;
    const enough = -faults.costOfCluster(site);
    this.begin();
    if (this.partition.ledger.isOverfull(site)) {
      const size = this.partition.size[site];
      const first = random.below(size);
      for (let i = 0, offers = 0; i < size && offers < OFFERS && this.change > enough; i++) {
        const point = this.partition.memberAt(site, (first + i) % size);
        if (this.mayMove(point) && this.partition.ledger.burdens(site, point)) offers += 1 + this.offerAround(point);
      }
      return;
    }
    const reach = this.fragment.reach(site);
    const stride = Math.ceil(reach.length / OFFERS);
    for (let i = random.below(stride); i < reach.length && this.change > enough; i += stride) {
      const point = reach[i];
      if (this.partition.clusterOf[point] !== site && this.mayMove(point) && this.partition.ledger.lacks(site, point))
        this.offer(point, site);
    }
  }

  /** Makes the best trade of the last look, if there was any. */
  make(): void {
    const { mover, partner } = this;
    if (this.change === Infinity) return;
    if (partner !== NONE) this.move(partner, this.partition.clusterOf[mover]);
    this.move(mover, this.target);
  }

  private move(point: number, cluster: number): void {
    this.faults.put(point, cluster);
    this.frozenUntil[point] = this.looks + 2 + this.random.below(TABU_LOOKS);
  }

  private begin(): void {
    this.looks++;
    this.change = Infinity;
    this.space.work += 40;
  }

  private mayMove(point: number): boolean {
    return this.frozenUntil[point] <= this.looks && !this.partition.isPinned(point);
  }

  /** Returns how many open sites it offered the point to. */
  private offerAround(point: number): number {
    const { faults } = this;
    const from = this.partition.clusterOf[point];
    const sites = this.fragment.sitesFor(point);
    let offers = 0;
    let i = 0;
    for (; i < sites.length && offers < CLUSTERS_PER_POINT; i++) {
      if (sites[i] === from || !this.partition.open.has(sites[i])) continue;
      this.offer(point, sites[i]);
      offers++;
    }
    this.space.work += i >> 2;
    if (from !== LEFT_OUT && faults.allowance > 0) this.offer(point, LEFT_OUT);
    return offers;
  }

  private offer(point: number, to: number): void {
    const { faults } = this;
    const { pointPrices } = faults;
    const from = this.partition.clusterOf[point];
    const relief = faults.costOfPoint(point);
    const fee = to === LEFT_OUT && faults.excess >= 0 ? pointPrices[point] : 0;
    this.note(fee - relief + faults.change(from, point, NONE) + faults.change(to, NONE, point), point, to, NONE);
    if (from === LEFT_OUT && faults.allowance === 0) return;

    const size = this.partition.sizeOf(to);
    const stride = Math.ceil(size / PARTNERS);
    let work = 6;
    for (let i = stride > 1 ? this.random.below(stride) : 0; i < size; i += stride) {
      const other = this.partition.memberAt(to, i);
      work++;
      if (!this.mayMove(other) || (from !== LEFT_OUT && !this.fragment.reaches(from, other))) continue;
      // As many are left out after a trade as before, so their prices count only while that is too many.
      const leftOut = to === LEFT_OUT ? point : from === LEFT_OUT ? other : NONE;
      const price = leftOut !== NONE && faults.excess > 0 ? pointPrices[leftOut] : 0;
      const change = faults.change(from, point, other) + faults.change(to, other, point);
      this.note(change + price - relief - faults.costOfPoint(other), point, to, other);
      work += 3;
    }
    this.space.work += work;
  }

  private note(change: number, mover: number, target: number, partner: number): void {
    if (!(change < this.change)) return;
    this.change = change;
    this.mover = mover;
    this.target = target;
    this.partner = partner;
  }
}
