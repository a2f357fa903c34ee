// The best cluster at one site, if each point pays its price to join.
import { sizeRangeAt } from "../../assign/transport.js";
import type { Problem } from "../../model/problem.js";
import { Neighbours } from "../../space/neighbours.js";
import { partitionBelow, selectByKey } from "../../space/select.js";
import type { Candidates } from "./candidates.js";

/** The members of a cluster, each with the share of it that joins. */
export type Shares = Neighbours;

export interface Knapsack {
  /** The cluster that the last call of `solve` found. */
  readonly members: Shares;
  /** No valid cluster of these candidates has a lower total of cost less price. Infinity if they make none. */
  solve(candidates: Candidates, prices: Float64Array, bonus: number): number;
}

/**
 * Moves the items with the lowest keys to the front of a list until they have `amount` in all, and returns how many
 * that takes, with a fraction for the last. Infinity if they have too little.
 */
export function takeCheapest(items: Neighbours, amount: number, amountOf: (id: number) => number): number {
  const { ids, distances: keys } = items;
  let [low, high] = [0, items.length];
  let wanted = amount;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    selectByKey(keys, ids, low, high, middle);
    let total = 0;
    for (let i = low; i < middle; i++) total += amountOf(ids[i]);
    if (total >= wanted) high = middle;
    else {
      wanted -= total;
      low = middle;
    }
  }
  const last = low < high ? amountOf(ids[low]) : 0;
  // Sums that differ only in their order must not make enough look like too little.
  return wanted <= last + 1e-13 * amount && last > 0 ? low + Math.min(1, wanted / last) : Infinity;
}

/** Points may be divided, and only the size is limited. For plain counts that is exact. */
export class DivisibleKnapsack implements Knapsack {
  readonly members = new Neighbours();
  /** What the last unit of size that a minimum called for has cost; 0 if it called for none. */
  lastPrice = 0;
  private readonly items = new Neighbours();
  private candidates!: Candidates;
  /** A point fills one cluster at most, so without a maximum it brings no more than the minimum. */
  private useful = Infinity;
  private readonly sizeAt = (i: number): number => Math.min(this.useful, this.sizes[this.candidates.points[i]]);

  constructor(
    private readonly problem: Problem,
    private readonly sizes: Float64Array,
  ) {}

  /** Only candidates that lose less than `bonus` for each unit of size may fill up a minimum. */
  solve(candidates: Candidates, prices: Float64Array, bonus: number): number {
    const { members, items, sizes } = this;
    const { site, points, costs, length, fixed } = candidates;
    const { min, max } = sizeRangeAt(this.problem.rule, site);
    const useful = max < Infinity ? Infinity : min;
    this.candidates = candidates;
    this.useful = useful;
    this.lastPrice = 0;
    this.problem.space.work += 4 + (length >> 1);
    members.length = items.length = 0;
    let value = 0;
    let load = 0;
    for (let i = 0; i < fixed; i++) {
      value += costs[i] - prices[points[i]];
      load += this.sizeAt(i);
      members.push(points[i], 1);
    }
    if (load > max) return Infinity;
    const room = max - load;
    let gain = 0;
    let size = 0;
    for (let i = fixed; i < length; i++) {
      const loss = costs[i] - prices[points[i]];
      if (!(loss < 0) || sizes[points[i]] > room) continue;
      gain += loss;
      size += Math.min(useful, sizes[points[i]]);
      members.push(points[i], 1);
    }
    if (size <= room && load + size >= min) return value + gain;

    const isOverfull = size > room;
    if (isOverfull) members.length = fixed;
    for (let i = fixed; i < length; i++) {
      const loss = costs[i] - prices[points[i]];
      const brings = Math.min(useful, sizes[points[i]]);
      if (loss < 0 !== isOverfull || brings > room) continue;
      if (isOverfull || (brings > 0 && loss < bonus * brings)) items.push(i, loss / brings);
    }
    return value + (isOverfull ? this.take(room, prices) : gain + this.take(min - load - size, prices));
  }

  private take(amount: number, prices: Float64Array): number {
    const { items, members } = this;
    const { points, costs } = this.candidates;
    const { rule, space } = this.problem;
    space.work += 3 * items.length;
    let count = amount;
    if (rule.amounts) count = amount > 0 ? takeCheapest(items, amount, this.sizeAt) : this.takeSizeless();
    else if (amount > 0 && amount < items.length) items.keepNearest(amount);
    if (count > items.length) return Infinity;
    let value = 0;
    for (let rank = 0; rank < count; rank++) {
      const i = items.ids[rank];
      const share = Math.min(1, count - rank);
      value += share * (costs[i] - prices[points[i]]);
      this.lastPrice = Math.max(this.lastPrice, items.distances[rank]);
      members.push(points[i], share);
    }
    return value;
  }

  /** With no room left, only points of no size can join. Their keys are −Infinity. */
  private takeSizeless(): number {
    const { ids, distances, length } = this.items;
    return partitionBelow(distances, ids, 0, length, -Number.MAX_VALUE);
  }
}
