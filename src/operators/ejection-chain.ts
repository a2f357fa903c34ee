import { LEAST_GAIN } from "../cost/cost.js";
import { NONE } from "../model/problem.js";
import type { Workshop } from "./workshop.js";

/**
 * Fills a gap in a cluster from a neighbour, that neighbour's gap from the next, and so on, until a cluster can spare a
 * point or takes the one that left first, which makes a cycle. The search extends the cheapest chain so far. No cluster
 * is on a chain twice, so its price is exact.
 */
export class EjectionChain {
  /** The clusters that the last chain changed. */
  readonly changed: number[] = [];
  /** For each cluster reached: the member that leaves it, the cluster that this goes to, and the price up to there. */
  private readonly leavers: Int32Array;
  private readonly receivers: Int32Array;
  private readonly prices: Float64Array;
  /** `search` for a cluster that has been reached, and its negative once the chain to it is settled. */
  private readonly marks: Int32Array;
  private search = 0;
  private readonly frontier: number[] = [];

  /** The point that leaves first, the cluster that it wants to join, and the price of joining. */
  private first = NONE;
  private wanted = NONE;
  private joiningPrice = 0;
  /** The best whole chain so far: its price, its last point, where that goes, and where `first` goes. */
  private best = 0;
  private last = NONE;
  private lastReceiver = NONE;
  private destination = NONE;

  constructor(private readonly shop: Workshop) {
    const { capacity } = shop.partition;
    this.leavers = new Int32Array(capacity);
    this.receivers = new Int32Array(capacity);
    this.marks = new Int32Array(capacity);
    this.prices = new Float64Array(capacity);
  }

  /** Lets a point leave a cluster that cannot spare it, if a chain through at most `reach` clusters makes that pay. */
  release(point: number, wanted: number, reach: number): boolean {
    const { partition, cost } = this.shop;
    const origin = partition.clusterOf[point];
    this.first = point;
    this.wanted = wanted;
    this.joiningPrice = cost.priceOfJoining(point, wanted);
    return this.run(origin, this.joiningPrice - cost.gainOfLeaving(point), -LEAST_GAIN * cost.totals[origin], reach);
  }

  /** Brings a cluster one point that it lacks, for less than `allowance`. */
  fill(cluster: number, allowance: number, reach: number): boolean {
    this.first = NONE;
    this.wanted = NONE;
    return this.run(cluster, 0, allowance, reach);
  }

  private run(origin: number, price: number, allowance: number, reach: number): boolean {
    this.search++;
    this.best = allowance;
    this.last = NONE;
    this.leavers[origin] = this.first;
    this.receivers[origin] = NONE;
    this.prices[origin] = price;
    this.frontier.length = 0;
    for (let gap = origin, left = reach; gap !== NONE && left > 0; gap = this.takeCheapest(), left--) this.extend(gap);
    if (this.last === NONE) return false;
    this.apply();
    return true;
  }

  private takeCheapest(): number {
    const { frontier, prices } = this;
    if (frontier.length === 0) return NONE;
    let cheapest = 0;
    for (let i = 1; i < frontier.length; i++) if (prices[frontier[i]] < prices[frontier[cheapest]]) cheapest = i;
    const cluster = frontier[cheapest];
    frontier[cheapest] = frontier[frontier.length - 1];
    frontier.pop();
    this.shop.space.work += frontier.length >> 2;
    return prices[cluster] < this.best ? cluster : NONE;
  }

  private extend(gap: number): void {
    const { partition, cost, nearby, space } = this.shop;
    const { ledger, members, start, size, home } = partition;
    const leaving = this.leavers[gap];
    const spent = this.prices[gap];
    this.marks[gap] = -this.search;
    space.work += 4;
    for (let link = gap * nearby.width, end = link + nearby.countFor(gap); link < end; link++) {
      const donor = nearby.targets[link];
      if (size[donor] === 0 || this.marks[donor] === -this.search) continue;
      const prices = cost.priceFillers(donor, gap, leaving, this.best - spent);
      for (let slot = 0; prices && slot < size[donor]; slot++) {
        const point = members[start[donor] + slot];
        if (!(spent + prices[slot] < this.best) || point === home[donor]) continue;
        const fits =
          leaving === NONE
            ? ledger.lacks(gap, point) && ledger.canTake(gap, point)
            : ledger.canTrade(gap, leaving, point);
        if (fits) this.consider(gap, donor, point, spent + prices[slot]);
      }
    }
  }

  /** `price` is the chain's once `point` has left the donor and filled the gap. */
  private consider(gap: number, donor: number, point: number, price: number): void {
    const { first, wanted } = this;
    const { partition, cost, space } = this.shop;
    const { ledger } = partition;
    if (first !== NONE && ledger.canTrade(donor, point, first)) {
      space.work += 3;
      const closing = cost.gainOfLeaving(point) + cost.priceOfTrade(point, first) - this.joiningPrice;
      this.offer(price + closing, point, gap, donor);
    }
    if (donor === wanted) return;
    if (ledger.canSpare(donor, point) && (first === NONE || ledger.canTake(wanted, first))) {
      this.offer(price, point, gap, wanted);
    } else if (this.marks[donor] !== this.search || price < this.prices[donor]) {
      if (this.marks[donor] !== this.search) this.frontier.push(donor);
      this.marks[donor] = this.search;
      this.leavers[donor] = point;
      this.receivers[donor] = gap;
      this.prices[donor] = price;
    }
  }

  private offer(price: number, last: number, receiver: number, destination: number): void {
    if (!(price < this.best)) return;
    this.best = price;
    this.last = last;
    this.lastReceiver = receiver;
    this.destination = destination;
  }

  private apply(): void {
    const { changed, first, destination } = this;
    const { partition, cost } = this.shop;
    changed.length = 0;
    changed.push(partition.clusterOf[this.last]);
    for (
      let point = this.last, to = this.lastReceiver;
      to !== NONE;
      point = this.leavers[to], to = this.receivers[to]
    ) {
      partition.move(point, to);
      changed.push(to);
    }
    if (first !== NONE) {
      partition.move(first, destination);
      changed.push(destination);
    }
    cost.refresh();
  }
}
