import type { Random } from "../../../random.js";
import type { Space } from "../../../space/space.js";
import { NONE } from "../membership.js";
import type { Region } from "../region.js";
import type { Bins } from "./bins.js";

/** One look takes in about this many pairs of a point and a bin, and so many partners for each. */
const OFFERS = 48;
const PARTNERS = 12;
const BINS_PER_POINT = 12;
/** A point that has moved stays put for up to this many looks. */
const TABU_LOOKS = 4;

/** Finds the cheapest way to move a point to another bin, alone or in exchange for one of that bin's. */
export class Trades {
  /** What the best trade of the last look would add to the cost. */
  change = Infinity;
  private mover = NONE;
  private target = NONE;
  private partner = NONE;
  private looks = 0;
  private readonly frozenUntil: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly region: Region,
    private readonly bins: Bins,
    private readonly random: Random,
  ) {
    this.frozenUntil = region.arena.takeFloats(region.points.length);
  }

  lookAtPoint(point: number): void {
    this.begin();
    this.offerAround(point);
  }

  /** Stops at a trade that mends the cluster and harms no other. Near points come first, which keeps clusters compact. */
  lookAtCluster(site: number): void {
    const { bins, random } = this;
    const enough = -bins.costOfCluster(site);
    this.begin();
    if (bins.ledger.isOverfull(site)) {
      const members = bins.members(site);
      const first = random.below(members.length);
      for (let i = 0, offers = 0; i < members.length && offers < OFFERS && this.change > enough; i++) {
        const point = members[(first + i) % members.length];
        if (this.mayMove(point) && bins.ledger.burdens(site, point)) offers += 1 + this.offerAround(point);
      }
      return;
    }
    const reach = this.region.reach(site);
    const stride = Math.ceil(reach.length / OFFERS);
    for (let i = random.below(stride); i < reach.length && this.change > enough; i += stride) {
      const point = reach[i];
      if (bins.binOf[point] !== site && this.mayMove(point) && bins.ledger.lacks(site, point)) this.offer(point, site);
    }
  }

  /** Makes the best trade of the last look, if there was any. */
  make(): void {
    const { bins, mover, partner } = this;
    if (this.change === Infinity) return;
    if (partner !== NONE) this.move(partner, bins.binOf[mover]);
    this.move(mover, this.target);
  }

  private move(point: number, bin: number): void {
    this.bins.put(point, bin);
    this.frozenUntil[point] = this.looks + 2 + this.random.below(TABU_LOOKS);
  }

  private begin(): void {
    this.looks++;
    this.change = Infinity;
    this.space.work += 40;
  }

  private mayMove(point: number): boolean {
    return this.frozenUntil[point] <= this.looks && !(this.space.selfCentered && this.bins.binOf[point] === point);
  }

  /** Returns how many open sites it offered the point to. */
  private offerAround(point: number): number {
    const { bins } = this;
    const from = bins.binOf[point];
    const sites = this.region.sitesFor(point);
    let offers = 0;
    let i = 0;
    for (; i < sites.length && offers < BINS_PER_POINT; i++) {
      if (sites[i] === from || !bins.open.has(sites[i])) continue;
      this.offer(point, sites[i]);
      offers++;
    }
    this.space.work += i >> 2;
    if (from !== bins.out && bins.allowance > 0) this.offer(point, bins.out);
    return offers;
  }

  private offer(point: number, to: number): void {
    const { bins } = this;
    const { out, pointPrices } = bins;
    const from = bins.binOf[point];
    const relief = bins.costOfPoint(point);
    const fee = to === out && bins.excess >= 0 ? pointPrices[point] : 0;
    this.note(fee - relief + bins.change(from, point, NONE) + bins.change(to, NONE, point), point, to, NONE);
    if (from === out && bins.allowance === 0) return;

    const members = bins.members(to);
    const stride = Math.ceil(members.length / PARTNERS);
    let work = 6;
    for (let i = stride > 1 ? this.random.below(stride) : 0; i < members.length; i += stride) {
      const other = members[i];
      work++;
      if (!this.mayMove(other) || (from !== out && !bins.reaches(from, other))) continue;
      // As many are left out after a trade as before, so their prices count only while that is too many.
      const leftOut = to === out ? point : from === out ? other : NONE;
      const price = leftOut !== NONE && bins.excess > 0 ? pointPrices[leftOut] : 0;
      const change = bins.change(from, point, other) + bins.change(to, other, point);
      this.note(change + price - relief - bins.costOfPoint(other), point, to, other);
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
