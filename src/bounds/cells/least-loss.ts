// The least that a cluster can lose, wherever its center lies, if each unit of weight pays its cell's price. The box of
// all points is halved again and again, always where the loss may be lowest.
import FlatQueue from "flatqueue";
import { WORK_BETWEEN_PAUSES } from "../../geometry/vectors.js";
import type { Steps } from "../../parallel/steps.js";
import { Neighbours } from "../../space/neighbours.js";
import { takeCheapest } from "../prices/knapsack.js";
import type { Cells } from "./cells.js";

export interface Market {
  readonly cells: Cells;
  readonly prices: Float64Array;
  readonly isSquared: boolean;
  /** Of a cluster's weight. */
  readonly min: number;
  readonly max: number;
}

interface Area {
  readonly box: Float64Array;
  /** From anywhere in the box, each point of any other cell loses at least `ceiling` for a unit of weight. */
  readonly near: Uint16Array;
  readonly ceiling: number;
}

export function* leastLoss(market: Market, work: number): Steps<number> {
  const { box, dims, weights } = market.cells;
  const appraiser = new Appraiser(market);
  const areas = new FlatQueue<Area>();
  const near = Uint16Array.from(weights.keys()).filter((cell) => weights[cell] > 0);
  areas.push({ box, near, ceiling: market.min > 0 ? Infinity : 0 }, -Infinity);
  for (let spent = 0, pauseAt = 0; spent < work; ) {
    const inherited = areas.peekValue() as number;
    const area = areas.pop() as Area;
    const sides = area.box.subarray(dims).map((high, axis) => high - area.box[axis]);
    const axis = sides.indexOf(Math.max(...sides));
    for (const at of [axis, dims + axis]) {
      const half = area.box.slice();
      half[at] = area.box[axis] + sides[axis] / 2;
      const [narrowed, loss] = appraiser.appraise(half, area);
      areas.push(narrowed, Math.max(inherited, loss));
    }
    spent += 500 + (12 + (2 << dims)) * area.near.length;
    if (spent < pauseAt) continue;
    pauseAt = spent + WORK_BETWEEN_PAUSES;
    yield { stage: "bound", fraction: Math.min(1, spent / work) };
  }
  return areas.peekValue() as number;
}

class Appraiser {
  /** What a unit of each cell's weight loses, seen from the middle of the box. */
  private readonly rates = new Neighbours();
  /** For each cell: that rate, how far its points may differ from it, and how far each axis of the box may change it. */
  private readonly terms: Float64Array;
  private readonly lowest: Float64Array;
  private readonly weightOf = (cell: number): number => this.market.cells.weights[cell];

  constructor(private readonly market: Market) {
    const { weights, dims } = market.cells;
    this.lowest = new Float64Array(weights.length);
    this.terms = new Float64Array((2 + dims) * weights.length);
  }

  /** A bound on the loss in an area, and the fewer cells that its parts need to look at. */
  appraise(box: Float64Array, { near, ceiling }: Area): [area: Area, loss: number] {
    const { cells, isSquared, min, max } = this.market;
    const farthest = this.linearise(box, near);
    const charge = Math.min(ceiling, this.bestCharge());
    let loss = Infinity;
    for (let corner = 0; corner < 1 << cells.dims; corner++) loss = Math.min(loss, this.lossAt(corner, near, charge));
    let span = 0;
    for (let axis = 0; axis < cells.dims; axis++) span += box[cells.dims + axis] - box[axis];
    const lowered = Math.min(ceiling, Math.max(0, charge) + (isSquared ? span * (farthest + span) : span / 2));
    const area = { box, ceiling: lowered, near: near.filter((cell) => this.lowest[cell] < lowered) };
    return [area, loss + (charge === 0 ? 0 : charge * (charge > 0 ? min : max))];
  }

  /** Returns the distance to the farthest of the cells. */
  private linearise(box: Float64Array, near: Uint16Array): number {
    const { terms, rates, lowest } = this;
    const { cells, prices, isSquared } = this.market;
    const { dims, centroids, radii, manhattan } = cells;
    let farthest = 0;
    rates.length = 0;
    for (let i = 0; i < near.length; i++) {
      const cell = near[i];
      const at = (2 + dims) * cell;
      let sum = 0;
      for (let axis = 0; axis < dims; axis++) {
        const step = centroids[cell * dims + axis] - (box[axis] + box[dims + axis]) / 2;
        terms[at + 2 + axis] = step;
        sum += manhattan ? Math.abs(step) : step * step;
      }
      const length = manhattan ? sum : Math.sqrt(sum);
      const slope = isSquared ? 2 * length : 1;
      terms[at] = (isSquared ? length * length : length) - prices[cell];
      terms[at + 1] = slope * radii[cell];
      lowest[cell] = terms[at] - terms[at + 1];
      for (let axis = 0; axis < dims; axis++) {
        const direction = manhattan ? Math.sign(terms[at + 2 + axis]) : terms[at + 2 + axis] / length || 0;
        terms[at + 2 + axis] = (slope * direction * (box[dims + axis] - box[axis])) / 2;
        lowest[cell] -= Math.abs(terms[at + 2 + axis]);
      }
      rates.push(cell, terms[at]);
      farthest = Math.max(farthest, length);
    }
    return farthest;
  }

  /** Any charge on the size gives a bound, and the rate of the last cell that a cluster takes gives about the best. */
  private bestCharge(): number {
    const { rates } = this;
    const { cells, min, max } = this.market;
    let gaining = 0;
    for (let i = 0; i < rates.length; i++) if (rates.distances[i] < 0) gaining += cells.weights[rates.ids[i]];
    if (gaining >= min && gaining <= max) return 0;
    const count = takeCheapest(rates, gaining < min ? min : max, this.weightOf);
    return count === Infinity ? Infinity : rates.distances[Math.ceil(count) - 1];
  }

  private lossAt(corner: number, near: Uint16Array, charge: number): number {
    const { terms, lowest } = this;
    const { dims, weights, tails } = this.market.cells;
    let loss = 0;
    for (let i = 0; i < near.length; i++) {
      const cell = near[i];
      if (lowest[cell] >= charge) continue;
      const at = (2 + dims) * cell;
      let rate = terms[at] - charge;
      for (let axis = 0; axis < dims; axis++)
        rate += (corner >> axis) & 1 ? terms[at + 2 + axis] : -terms[at + 2 + axis];
      // The two tails add to the gain only where they lie on both sides of 0.
      loss += weights[cell] * (Math.min(0, rate) - tails[cell] * Math.max(0, terms[at + 1] - Math.abs(rate)));
    }
    return loss;
  }
}
