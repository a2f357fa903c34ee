import type { Rule } from "../rule/rule.js";
import { sortByKey } from "../space/select.js";
import type { Space } from "../space/space.js";
import { type Piece, pieceOf } from "./splitter.js";

/** A cut above the last may use this share of the room that the limits leave. The cuts below need the rest. */
const SHARE_OF_ROOM = 0.2;
/** This many points on each side of a cut are tried for a trade. */
const TRADE_RANGE = 64;

/** Whether clusters must weigh within so narrow a range that cutting at gaps would leave pieces that cannot be packed. */
export function needsEvenWeights({ amounts, width, min, max }: Rule, parts: number): boolean {
  if (amounts === null) return false;
  // A set number of parts narrows the range from below. Then the second measure only keeps clusters from being empty.
  return min[0] === 0 ? parts > 0 && width === 2 && min[1] === 1 : width === 1 && max[0] < 2 * min[0];
}

/** Cuts weighted pieces into a set number of parts, keeping the weight of each in the middle of its range. */
export class WeightSplitter {
  private readonly amounts: Float64Array;
  private readonly width: number;
  private readonly min: number;
  private readonly max: number;

  constructor(
    private readonly space: Space,
    rule: Rule,
    private readonly order: Int32Array,
  ) {
    this.amounts = rule.amounts as Float64Array;
    this.width = rule.width;
    this.min = rule.min[0];
    this.max = rule.max[0];
  }

  /** Null if the piece stays one cluster. */
  split({ start, end, parts }: Piece): [Piece, Piece] | null {
    const points = this.order.subarray(start, end);
    const halves = (middle: number, left: number, right: number): [Piece, Piece] | null =>
      middle === 0 || middle === points.length
        ? null
        : [pieceOf(start, start + middle, left), pieceOf(start + middle, end, right)];
    if (parts === 0) {
      // A point that makes a cluster on its own leaves little room for others, so it is set apart.
      const light = points.filter((point) => this.weightOf(point) < this.min);
      if (light.length < points.length && light.length > 0 && this.partsFor(this.weigh(light), 0) > 0) {
        points.set(
          points.filter((point) => this.weightOf(point) >= this.min),
          light.length,
        );
        points.set(light);
        return halves(light.length, 0, points.length - light.length);
      }
    }
    if (points.every((point) => this.weightOf(point) >= this.min) && (parts === 0 || parts >= points.length)) {
      return halves(points.length >> 1, parts && points.length >> 1, parts && points.length - (points.length >> 1));
    }
    const total = this.weigh(points);
    const count = Math.min(parts || Infinity, this.partsFor(total, parts) || Math.floor(total / this.min));
    if (count < 2) return null;
    const keys = new Float64Array(points.length);
    this.space.project(points, 0, points.length, keys);
    sortByKey(keys, points, 0, points.length);
    return halves(this.cut(points, total, count), count >> 1, count - (count >> 1));
  }

  private weightOf(point: number): number {
    return this.amounts[point * this.width];
  }

  private weigh(points: Int32Array): number {
    return points.reduce((sum, point) => sum + this.weightOf(point), 0);
  }

  /** The number of parts that fits a total and is nearest to `wanted`, or to the middle of the range. 0 if none fits. */
  private partsFor(total: number, wanted: number): number {
    const [fewest, most] = [Math.ceil(total / this.max), Math.floor(total / this.min)];
    const roomy = Math.round(total / Math.min((this.min + this.max) / 2, 1.2 * this.min));
    return fewest > most ? 0 : Math.max(fewest, Math.min(most, wanted || roomy));
  }

  /** Moves the left side's points to the front: a prefix, then any that still fit, then one trade. */
  private cut(points: Int32Array, total: number, count: number): number {
    const { min, max } = this;
    const [left, right] = [count >> 1, count - (count >> 1)];
    const ideal = (total * left) / count;
    const share = count > 2 ? SHARE_OF_ROOM : 1;
    const low = ideal - share * Math.max(0, ideal - Math.max(left * min, total - right * max));
    const high = ideal + share * Math.max(0, Math.min(left * max, total - right * min) - ideal);
    const swap = (a: number, b: number): void => {
      [points[a], points[b]] = [points[b], points[a]];
    };
    let middle = 0;
    let sum = 0;
    for (let i = 0; i < points.length && sum < low; i++) {
      if (sum + this.weightOf(points[i]) > high) continue;
      sum += this.weightOf(points[i]);
      swap(middle++, i);
    }
    for (let a = middle - 1; sum < low && a >= Math.max(0, middle - TRADE_RANGE); a--) {
      for (let b = middle; sum < low && b < Math.min(points.length, middle + TRADE_RANGE); b++) {
        const gain = this.weightOf(points[b]) - this.weightOf(points[a]);
        if (gain <= 0 || sum + gain > high) continue;
        sum += gain;
        swap(a, b);
      }
    }
    return middle;
  }
}
