import { sumOf } from "../../arrays.js";
import { SUMS } from "../../cost/objectives.js";
import { LEFT_OUT, type Problem, reachOf } from "../../model/problem.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Space } from "../../space/space.js";
import { hasCoordinates } from "../../space/vector-space.js";
import type { Objective } from "../../types.js";

/** Totals below this are whole numbers beyond doubt, if all their terms are. */
const LARGEST_WHOLE = 1e9;
/** A bound within this share of a value proves that value optimal. */
export const MEETS = 5e-10;

/** An objective with centers at sites, in the user's units, which is how its bound is stated and checked. */
export class Sum {
  /** What each point's cost is multiplied by, and all of that. */
  readonly weights: Float64Array;
  readonly weight: number;
  private wholeness?: boolean;
  readonly isSquared: boolean;
  private readonly reach: number;

  constructor(
    readonly problem: Problem,
    objective: Objective,
    /** The figure is the total over the weight that is served, and not the total itself. */
    readonly isMean: boolean,
  ) {
    const { space, weights } = problem;
    const { isWeighted, isSquared = false } = SUMS[objective];
    this.weights = isWeighted && weights ? weights : new Float64Array(space.size).fill(1);
    this.weight = sumOf(this.weights);
    this.isSquared = isSquared;
    this.reach = reachOf(problem);
  }

  /** Every clustering has a whole number as its total, so a bound on that may be rounded up. */
  private get isWhole(): boolean {
    const { space, outliers } = this.problem;
    this.wholeness ??= !(this.isMean && outliers > 0) && this.weights.every(Number.isInteger) && hasWholeLengths(space);
    return this.wholeness;
  }

  /** Infinity if the site may not serve the point. */
  costAt(point: number, distance: number): number {
    if (distance > this.reach) return Infinity;
    const length = this.problem.space.toLength(distance);
    return this.weights[point] * (this.isSquared ? length * length : length);
  }

  costOf(point: number, site: number): number {
    return this.costAt(point, this.problem.space.distance(point, site));
  }

  /** Beyond this distance, a unit of weight costs more than `cost`. */
  distanceFor(cost: number): number {
    const length = this.isSquared ? Math.sqrt(Math.max(0, cost)) : Math.max(0, cost);
    return Math.min(this.reach, this.problem.space.fromLength(length) * (1 + 1e-9));
  }

  valueOf(centerOf: Int32Array): number {
    let [total, served] = [0, 0];
    for (let point = 0; point < centerOf.length; point++) {
      if (centerOf[point] === LEFT_OUT) continue;
      total += this.costOf(point, centerOf[point]);
      served += this.weights[point];
    }
    return this.isMean && served > 0 ? total / served : total;
  }

  /** A bound that reaches this, once `roundUp` has had it, proves the value optimal. */
  cutoffFor(value: number): number {
    const total = this.toTotal(value);
    if (!this.isWhole || total > LARGEST_WHOLE) return value * (1 - MEETS / 2);
    return this.fromTotal(Math.round(total) - 1 + 2 * marginAt(total));
  }

  roundUp(bound: number): number {
    const total = this.toTotal(bound);
    return this.isWhole && total <= LARGEST_WHOLE
      ? this.fromTotal(Math.max(total, Math.ceil(total - marginAt(total))))
      : bound;
  }

  toTotal(value: number): number {
    return this.isMean ? value * this.weight : value;
  }

  fromTotal(total: number): number {
    return this.isMean ? total / this.weight : total;
  }
}

/** A total must pass a whole number by this much, to have passed it whatever the rounding. */
function marginAt(total: number): number {
  return 1e-6 + 1e-10 * Math.abs(total);
}

function hasWholeLengths(space: Space): boolean {
  if (hasCoordinates(space)) return false;
  const found = new Neighbours();
  for (let site = 0; site < space.siteCount; site++) {
    space.pointsWithin(site, Infinity, Infinity, found);
    for (let i = 0; i < found.length; i++) if (!Number.isInteger(space.toLength(found.distances[i]))) return false;
  }
  return true;
}
