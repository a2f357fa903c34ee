import { type Bound, LEFT_OUT, NO_BOUND, type Problem } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import { Quorums } from "./quorums.js";

const POINTS_PER_STEP = 8192;
/** `boundFreeRadius` looks at this many of the points that are farthest from the middle of their clusters. */
const SUSPECTS = 64;

/**
 * Wherever its center lies, a cluster of radius R is within 2R of each member p. So R ≥ r(p) / 2, where r(p) is the
 * smallest radius around p that holds enough for a cluster. With z outliers the (z + 1)th largest counts.
 *
 * `centerOf` is a valid clustering with centers at points. It shows that most r(p) are too small to matter.
 */
export function* freeBound(problem: Problem, centerOf: Int32Array): Steps<Bound> {
  const { space } = problem;
  const quorums = new Quorums(problem);
  const radii = new Float64Array(space.size);
  centerOf.forEach((center, point) => {
    if (center !== LEFT_OUT) radii[center] = Math.max(radii[center], space.distance(point, center));
  });
  const wanted = problem.outliers + 1;
  /** With negated values, so that the nearest are the largest. */
  const best = new Neighbours();
  let floor = 0;
  for (let point = 0; point < space.size; point++) {
    if (point % POINTS_PER_STEP === 0) yield { stage: "bound", fraction: point / space.size };
    const center = centerOf[point];
    if (center !== LEFT_OUT && space.distance(point, center) + radii[center] <= floor) continue;
    if (quorums.isEligible(point, floor)) continue;
    best.push(point, -quorums.radius(point));
    if (best.length >= wanted + (wanted >> 3)) floor = -best.keepNearest(wanted);
  }
  if (best.length < wanted) return NO_BOUND;
  const length = space.toLength(-best.keepNearest(wanted)) / 2;
  return {
    kind: "witness",
    distance: space.fromLength(length),
    length,
    points: Array.from(best.ids.subarray(0, wanted)),
  };
}

/**
 * A point's cluster holds another at least r(point) away, and no center is nearer than half of that to both. The radius
 * is not the objective here, so a few likely points stand in for the search over all that `freeBound` makes.
 * It holds only if no point may be left out.
 */
export function boundFreeRadius(problem: Problem, centerOf: Int32Array): Bound {
  const { space } = problem;
  const suspects = new Neighbours();
  for (let point = 0, floor = 0; point < space.size; point++) {
    const distance = space.distance(point, centerOf[point]);
    if (distance > floor) suspects.push(point, -distance);
    if (suspects.length === 2 * SUSPECTS) floor = -suspects.keepNearest(SUSPECTS);
  }
  const quorums = new Quorums(problem);
  let bound = NO_BOUND;
  let widest = 0;
  suspects.sort();
  for (const point of suspects.ids.subarray(0, suspects.length)) {
    if (quorums.isEligible(point, widest)) continue;
    widest = quorums.radius(point);
    const length = space.toLength(widest) / 2;
    if (length > bound.length) bound = { kind: "packing", distance: space.fromLength(length), length, points: [point] };
  }
  return bound;
}
