// The 2-approximation of Aggarwal et al. Points more than 2R apart cannot share a cluster of radius
// R, and each one's cluster lies within 2R of it. So if the centers of a 2R-net cannot all be given `minSize` points
// within 2R, then opt > R; and if they can, that is a clustering of radius 2R.

import { fillingDistance, topUpCenters } from "../assign/matching.js";
import { distanceUpTo, divideUp, geometricMean, justBelow } from "../geometry/floats.js";
import { claimNearer } from "../geometry/net.js";
import { WORK_BETWEEN_PAUSES } from "../geometry/vectors.js";
import { type Bound, NO_BOUND, type Problem, radiusOf, type Solution, strongerBound } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import type { VectorSpace } from "../space/vector-space.js";

/** Points at least `span` apart, with too few points strictly within `span` of them. It proves opt ≥ span / 2. */
export interface Packing {
  readonly points: number[];
  readonly span: number;
}

/** A failure usually names the very distance that works, so that is tried a few times before bisecting. */
const DIRECT_TRIES = 6;
const GALLOP = 1.25;

/**
 * A clustering whose radius is at most twice its bound, for plain counts and at least `minSize` points. The clustering
 * of `known` is kept unless one of a smaller radius turns up before its own factor is proved.
 */
export function* solveByFlow({ space, rule }: Problem<VectorSpace>, known?: Solution): Steps<Solution> {
  const minSize = rule.min[0];
  let best = known;
  let bound = known?.bound ?? NO_BOUND;
  // Each try lies in [low, high) and moves one end past itself to a real distance, so the ends meet exactly.
  let low = distanceUpTo(space, 2 * bound.length);
  let high = known ? radiusOf(space, known.centerOf) : Infinity;
  for (let tries = 0; !best || (low < high && space.toLength(high) > 2 * bound.length); tries++) {
    let limit = low;
    if (known && tries === 0) limit = justBelow(high);
    else if (tries >= DIRECT_TRIES) limit = best ? geometricMean(low, high) : GALLOP * low;
    const outcome = yield* tryLimit(space, minSize, limit);
    if ("span" in outcome) {
      low = outcome.span;
      bound = strongerBound(bound, packingBound(space, outcome));
    } else {
      high = radiusOf(space, outcome.centerOf);
      best = { centerOf: outcome.centerOf, bound };
    }
  }
  return { ...best, bound: cappedAt(space, bound, high) };
}

export function packingBound(space: VectorSpace, { points, span }: Packing): Bound {
  const length = divideUp(space.toLength(span), 2);
  return { kind: "packing", distance: space.fromLength(length), length, points };
}

/** Rounding can put half of a distance a last digit above a radius that meets it. */
export function cappedAt(space: VectorSpace, bound: Bound, radius: number): Bound {
  const length = space.toLength(radius);
  return bound.length > length ? { ...bound, distance: radius, length } : bound;
}

/** A clustering of radius at most `limit`, or a packing whose span is greater. */
function* tryLimit(space: VectorSpace, minSize: number, limit: number): Steps<{ centerOf: Int32Array } | Packing> {
  const net = yield* scoopNet(space, minSize, limit);
  if ("span" in net) return net;
  const filling = yield* topUpCenters(space, net.sites, limit, minSize, net.owners);
  if ("centerOf" in filling) return filling;
  const { starved } = filling;
  const span = Math.min(separation(space, starved), fillingDistance(space, starved, minSize));
  return { points: Array.from(starved), span };
}

/**
 * The greedy net with each point's nearest center. A center whose own ball is too small ends the try, but the scan goes
 * on with the radius that it needs, and so returns the loneliest center of all for the price of one net.
 */
function* scoopNet(
  space: VectorSpace,
  minSize: number,
  limit: number,
): Steps<{ sites: Int32Array; owners: Int32Array } | Packing> {
  const owners = new Int32Array(space.size);
  const gaps = new Float64Array(space.size).fill(Infinity);
  const sites: number[] = [];
  const ball = new Neighbours();
  let loneliest: Packing | undefined;
  for (let point = 0, pauseAt = 0; point < space.size; point++) {
    if (gaps[point] < Infinity) continue;
    space.pointsWithin(point, loneliest?.span ?? limit, space.size, ball);
    if (ball.length < minSize) {
      space.nearestPoints(point, Infinity, minSize, ball);
      loneliest = { points: [point], span: ball.keepNearest(minSize) };
    }
    claimNearer(ball, sites.push(point) - 1, owners, gaps);
    if (space.work < pauseAt) continue;
    pauseAt = space.work + WORK_BETWEEN_PAUSES;
    yield { stage: "net", fraction: point / space.size };
  }
  return loneliest ?? { sites: Int32Array.from(sites), owners };
}

/** The least distance between two of the sites. */
function separation(space: VectorSpace, sites: Int32Array): number {
  const index = space.indexSites(sites);
  const found = new Neighbours();
  let least = Infinity;
  for (const site of sites) {
    index.nearest(site, least, 2, found);
    if (found.length === 2) least = found.keepNearest(2);
  }
  return least;
}
