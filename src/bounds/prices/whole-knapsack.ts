import { sizeRangeAt } from "../../assign/transport.js";
import type { Problem } from "../../model/problem.js";
import { Connectivity } from "../../rule/connected.js";
import { amountOf, maxAt, minAt } from "../../rule/rule.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Candidates } from "./candidates.js";
import type { DivisibleKnapsack, Knapsack } from "./knapsack.js";

/** A search that takes more steps than this settles for the divisible bound. `verify` allows far more. */
const MOST_STEPS = 1 << 13;

/** Whole points, under all limits and connectedness: branch and bound, in the order of loss for a unit of size. */
export class WholeKnapsack implements Knapsack {
  members = new Neighbours();
  /** Whether some search has run out of steps. */
  hasGivenUp = false;
  private readonly best = new Neighbours();
  /** Places among the candidates, and then the point, its loss and its size in that order. */
  private readonly order = new Neighbours();
  private readonly points: Int32Array;
  private readonly losses: Float64Array;
  private readonly brings: Float64Array;
  /** The members so far, and row-major what the first so many of them total. */
  private readonly chosen: Int32Array;
  private readonly totals: Float64Array;
  private readonly min: Float64Array;
  private readonly max: Float64Array;
  private readonly connectivity?: Connectivity;
  private range = { min: 0, max: Infinity };
  private least = Infinity;
  private lightest = 0;
  private steps = 0;

  constructor(
    private readonly problem: Problem,
    private readonly sizes: Float64Array,
    private readonly divisible: DivisibleKnapsack,
  ) {
    const { space, rule, adjacency } = problem;
    this.points = new Int32Array(space.size);
    this.losses = new Float64Array(space.size);
    this.brings = new Float64Array(space.size);
    this.chosen = new Int32Array(space.size);
    this.totals = new Float64Array((space.size + 1) * rule.width);
    this.min = new Float64Array(rule.width);
    this.max = new Float64Array(rule.width);
    this.connectivity = adjacency && new Connectivity(adjacency);
  }

  solve(candidates: Candidates, prices: Float64Array): number {
    const { order, sizes } = this;
    const { space, rule } = this.problem;
    const { site, points, costs, length, fixed } = candidates;
    for (let m = 0; m < rule.width; m++) [this.min[m], this.max[m]] = [minAt(rule, site, m), maxAt(rule, site, m)];
    this.range = sizeRangeAt(rule, site);
    const useful = this.range.max < Infinity ? Infinity : this.range.min;
    let [value, load] = [0, 0];
    for (let i = 0; i < fixed; i++) {
      if (!this.add(i, points[i])) return Infinity;
      value += costs[i] - prices[points[i]];
      load += Math.min(useful, sizes[points[i]]);
    }
    // A point that loses is of use only to fill a cluster up or to join its pieces.
    const needsFillers = this.connectivity !== undefined || !this.isQuorate(fixed);
    order.length = 0;
    for (let i = fixed; i < length; i++) {
      const loss = costs[i] - prices[points[i]];
      if (loss < 0 || needsFillers) order.push(i, loss === 0 ? 0 : loss / Math.min(useful, sizes[points[i]]));
    }
    order.sort();
    this.lightest = Infinity;
    for (let rank = 0; rank < order.length; rank++) {
      const i = order.ids[rank];
      this.points[rank] = points[i];
      this.losses[rank] = costs[i] - prices[points[i]];
      this.brings[rank] = Math.min(useful, sizes[points[i]]);
      this.lightest = Math.min(this.lightest, this.brings[rank]);
    }
    this.least = Infinity;
    this.steps = 0;
    this.extend(0, fixed, value, load);
    space.work += 8 + (length >> 1) + 6 * order.length + 4 * this.steps;
    const isDone = this.steps <= MOST_STEPS;
    this.hasGivenUp ||= !isDone;
    this.members = isDone ? this.best : this.divisible.members;
    return isDone ? this.least : this.divisible.solve(candidates, prices, Infinity);
  }

  /** Tries the cluster of the first `count` members, and then each candidate from `first` on as its next. */
  private extend(first: number, count: number, value: number, load: number): void {
    if (value < this.least && this.isQuorate(count) && this.isConnected(count)) {
      this.least = value;
      this.best.length = 0;
      for (let i = 0; i < count; i++) this.best.push(this.chosen[i], 1);
    }
    if (load + this.lightest > this.range.max * (1 + 1e-12)) return;
    for (let rank = first; rank < this.order.length && ++this.steps <= MOST_STEPS; rank++) {
      if (value + this.leastLoss(rank, load) >= this.least) return;
      if (this.add(count, this.points[rank]))
        this.extend(rank + 1, count + 1, value + this.losses[rank], load + this.brings[rank]);
    }
  }

  /** What the candidates from this rank on add at best, if they could be divided. */
  private leastLoss(first: number, start: number): number {
    const { losses, brings } = this;
    const { min, max } = this.range;
    let [loss, load] = [0, start];
    for (let rank = first; rank < this.order.length; rank++) {
      const wanted = (losses[rank] < 0 ? max : min) - load;
      if (losses[rank] >= 0 && wanted <= 0) return loss;
      if (brings[rank] > wanted) return loss + (losses[rank] * Math.max(0, wanted)) / brings[rank];
      loss += losses[rank];
      load += brings[rank];
    }
    return load >= min * (1 - 1e-12) ? loss : Infinity;
  }

  /** Makes a point the member at this place. False if that overfills the cluster. */
  private add(place: number, point: number): boolean {
    const { totals, max } = this;
    const { rule } = this.problem;
    this.chosen[place] = point;
    for (let m = 0, at = place * rule.width; m < rule.width; m++, at++) {
      totals[at + rule.width] = totals[at] + amountOf(rule, point, m);
      if (totals[at + rule.width] > max[m]) return false;
    }
    return true;
  }

  private isQuorate(count: number): boolean {
    const { width } = this.problem.rule;
    for (let m = 0; m < width; m++) if (this.totals[count * width + m] < this.min[m]) return false;
    return count > 0;
  }

  private isConnected(count: number): boolean {
    return !this.connectivity || this.connectivity.piecesOf(this.chosen.subarray(0, count)).length === 1;
  }
}
