// What the three net methods share: Lemma 3.4 as a decision procedure that keeps its best clustering and bound, and
// the interval search of Lemma 3.6.

import { cappedAt, type Packing, packingBound } from "../bounds/packing.js";
import { distanceUpTo, divideUp, geometricMean, justAbove } from "../geometry/floats.js";
import { buildNet, type Cover, starvedCenters } from "../geometry/net.js";
import { type Bound, NO_BOUND, type Problem, radiusOf, type Solution, strongerBound } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import type { VectorSpace } from "../space/vector-space.js";
import { splitOversized } from "./net-split.js";

/** Of a net's starved centers, this many are measured for the bound. Near the end of a search there are few. */
const MEASURED_CENTERS = 8;
/** The most by which rounding can break the triangle inequality, even in thousands of dimensions. */
const ROUNDING = 1e-11;

/** Radii are lengths here, because factors must hold in the user's unit. */
export class NetSearch {
  /** The radius of the best valid net so far, as it was measured: it may be less than was asked for. */
  radius = Infinity;
  bound: Bound = NO_BOUND;
  private readonly space: VectorSpace;
  private best: Cover | undefined;

  /** The rule has one measure, and the points together reach its minimum. */
  constructor(private readonly problem: Problem<VectorSpace>) {
    this.space = problem.space;
  }

  /** Lemma 3.4. If Net(r) is valid, `radius` is now at most r; if not, `bound` is now above r/4. */
  *isValid(r: number): Steps<boolean> {
    const { space } = this;
    const { amounts, min } = this.problem.rule;
    let limit = distanceUpTo(space, r);
    for (let slack = Number.EPSILON; ; slack *= 4) {
      const net = yield* buildNet(space, limit);
      const starved = net.centers.length > 1 ? starvedCenters(net, amounts, min[0]) : [];
      if (starved.length === 0) {
        if (space.toLength(net.radius) < this.radius) [this.best, this.radius] = [net, space.toLength(net.radius)];
        return true;
      }
      for (const center of starved.slice(0, MEASURED_CENTERS)) {
        this.bound = strongerBound(this.bound, packingBound(space, this.packingAt(center)));
      }
      if (4 * this.bound.length > r) return false;
      // A point halfway between two centers went to the other one by rounding. A hair more settles the tie.
      limit = justAbove(limit * (1 + slack));
    }
  }

  /** Lemma 3.6: narrows an invalid and a valid radius until they are within a ratio of 1 + ε/8. */
  *searchInterval(invalid: number, epsilon: number): Steps<void> {
    // The bound is a radius that need not be tried, and it lifts an end of 0.
    let low = Math.max(invalid, this.bound.length);
    let high = this.radius;
    // Validity is not monotone, so this finds some neighbouring pair, which is all that the factor needs.
    while (high > low * (1 + epsilon / 8)) {
      const r = geometricMean(low, high);
      if (r === low) break;
      if (yield* this.isValid(r)) high = Math.min(r, this.radius);
      else low = r;
    }
  }

  proves(factor: number): boolean {
    return this.radius <= factor * this.bound.length;
  }

  /** The best clustering and bound, which are within `factor` of each other, or twice that if clusters were split. */
  *finish(factor: number): Steps<Solution> {
    const { space, rule } = this.problem;
    const { centers, labels } = this.best as Cover;
    const centerOf = labels.map((label) => centers[label]);
    const wasSplit = rule.capped && (yield* splitOversized(space, this.best as Cover, rule.max[0], centerOf));
    const radius = radiusOf(space, centerOf);
    const needed = divideUp(space.toLength(radius), wasSplit ? 2 * factor : factor);
    let { bound } = this;
    // Where the factor is met with equality, the last digits of two distances must not decide against it.
    if (needed > bound.length && needed <= bound.length * (1 + ROUNDING)) {
      bound = { ...bound, length: needed, distance: space.fromLength(needed) };
    }
    return { centerOf, bound: cappedAt(space, bound, radius) };
  }

  /** A point's cluster lies within 2 × opt of it, so the least ball around it that holds the minimum is no wider. */
  private packingAt(point: number): Packing {
    const { space } = this;
    const { amounts, min } = this.problem.rule;
    const ball = new Neighbours();
    for (let count = amounts ? 16 : min[0]; ; count *= 4) {
      space.nearestPoints(point, Infinity, Math.min(count, space.size), ball);
      ball.sort();
      let taken = 0;
      let total = 0;
      for (; taken < ball.length && total < min[0]; taken++) total += amounts ? amounts[ball.ids[taken]] : 1;
      if (total >= min[0] || count >= space.size) return { points: [point], span: ball.distances[taken - 1] };
    }
  }
}
