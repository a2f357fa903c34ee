import { type EnclosingBall, smallestBall } from "../../geometry/enclosing-ball.js";
import type { VectorSpace } from "../../space/vector-space.js";

/** Points that reach this far around the unit sphere lie in no hemisphere, or only just. */
const HEMISPHERE = 1 - 1e-9;
const MOST_STARTS = 32;

/** The smallest ball around some points. On the sphere its center is on the surface, and its radius is a chord. */
export function ballAround(space: VectorSpace, points: ArrayLike<number>): EnclosingBall {
  const ball = smallestBall(space.coords, space.dims, points);
  if (space.data.embedding.metric !== "haversine" || ball.radius === 0) return ball;
  const reach = (center: Float64Array): number => {
    let radius = 0;
    for (let i = 0; i < points.length; i++) radius = Math.max(radius, space.between(points[i], center, 0));
    return radius;
  };
  // Within a hemisphere, the smallest cap is where the smallest ball meets the surface.
  const center = ball.radius < HEMISPHERE ? onSurface(ball.center) : searchSphere(space, points, reach);
  return { ...ball, center, radius: reach(center) };
}

/** The nearest position on the unit sphere to a vector, which is changed in place. */
function onSurface(vector: Float64Array): Float64Array {
  const length = Math.hypot(vector[0], vector[1], vector[2]);
  for (let axis = 0; axis < 3; axis++) vector[axis] = length > 1e-100 ? vector[axis] / length : Number(axis === 0);
  return vector;
}

/** A cap larger than a hemisphere has many local optima. This walks downhill from the best of some members. */
function searchSphere(
  space: VectorSpace,
  points: ArrayLike<number>,
  reach: (center: Float64Array) => number,
): Float64Array {
  let best = { center: new Float64Array(3) as Float64Array, radius: Infinity };
  const improves = (center: Float64Array): boolean => {
    const radius = reach(center);
    if (radius >= best.radius) return false;
    best = { center, radius };
    return true;
  };
  for (let i = 0; i < points.length; i += Math.ceil(points.length / MOST_STARTS)) {
    improves(space.coords.slice(3 * points[i], 3 * points[i] + 3));
  }
  for (let step = 1; step > 1e-9; step *= 0.8) {
    for (let corner = 0; corner < 8; corner++) {
      improves(onSurface(best.center.map((value, axis) => value + ((corner >> axis) & 1 ? step : -step))));
    }
  }
  return best.center;
}
