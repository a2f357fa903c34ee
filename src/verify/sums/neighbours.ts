// Bounds from the distances between points. The m members of a cluster have a variance of Σ d² ÷ 2m over all ordered
// pairs. By the triangle inequality, they are at least Σ d ÷ 2(m − 1) from any center. Either way a member's part is
// least if the cluster is as small as it may be, and the others are the points nearest to it.
import { type Demand, enough, total } from "../demands.js";
import type { Finding } from "../evidence/index.js";
import { Positions } from "../positions.js";
import { ballTreeOf } from "./ball-tree.js";
import { excessOver, type SumClaim } from "./claim.js";

export function examineNeighbours(claim: SumClaim): Finding {
  const { request, evidence, points, demands, needed } = claim;
  const { distances, options } = request;
  const { count = 0 } = evidence;
  const isVariance = options.objective === "variance";
  if (!(distances instanceof Positions) || !(isVariance || options.objective === "mean")) {
    return { flaw: "neighbours bound only the plain mean and the variance of positions" };
  }
  const heaviest = (demand: Demand) => points.reduce((most, point) => Math.max(most, demand.amountOf(point)), 0);
  if (
    !Number.isInteger(count) ||
    count < 2 ||
    !demands.some((demand) => (count - 1) * heaviest(demand) < enough(demand))
  ) {
    return { flaw: `a cluster may have fewer than ${count} points` };
  }
  const tree = ballTreeOf(distances, points);
  const shares = points.map((point) => {
    const nearest = new Float64Array(count).fill(Infinity);
    const distanceTo = (other: number): number => distances.apart(point, other);
    tree.search(
      distanceTo,
      () => (nearest[count - 1] > 0 ? nearest[count - 1] : -Infinity),
      (place) => insert(nearest, distanceTo(points[place])),
    );
    if (isVariance) return nearest.reduce((sum, length) => sum + distances.chordOf(length) ** 2, 0) / (2 * count);
    return nearest.reduce((sum, length) => sum + length, 0) / (2 * (count - 1));
  });
  const excess = excessOver(
    claim,
    needed,
    total(shares.keys(), (place) => shares[place]),
    (place) => shares[place],
  );
  return excess >= 0 ? {} : { flaw: "the points have nearer neighbours than its bound needs" };
}

/** Keeps a sorted list the least values so far. */
function insert(sorted: Float64Array, value: number): void {
  let at = sorted.length - 1;
  if (!(value < sorted[at])) return;
  for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
  sorted[at] = value;
}
