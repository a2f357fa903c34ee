import type { SumEvidence } from "../../types.js";
import type { Allowance } from "../claim.js";
import type { Demand } from "../demands.js";
import type { Count, Request } from "../request.js";
/** The evidence for one group, with the clusterings that it is about. */
export interface SumClaim extends Allowance {
  request: Request;
  evidence: SumEvidence;
  /** In rising order. */
  points: number[];
  sites: number[];
  /** The size comes first. */
  demands: Demand[];
  count: Count;
  /** A point costs its weight times its distance, or times the square of that. */
  weightOf(point: number): number;
  isSquared: boolean;
  /** The bound is on the total over the weight that is served. */
  isMean: boolean;
  /** The bound, less the rounding that it is allowed. */
  needed: number;
}

/** The most that the rivals can gain by leaving points out, if each gains this much. */
export function mostGained(claim: SumClaim, gainOf: (place: number) => number): number {
  const { points, outliers, spareWeight, demands } = claim;
  if (outliers === 0) return 0;
  const items = points
    .map((point, place) => ({ gain: gainOf(place), size: demands[0].amountOf(point) }))
    .filter(({ gain, size }) => gain > 0 && size <= spareWeight);
  const byCount = items
    .sort((a, b) => b.gain - a.gain)
    .slice(0, outliers)
    .reduce((sum, { gain }) => sum + gain, 0);
  if (spareWeight === Infinity) return byCount;
  let [byWeight, room] = [0, spareWeight];
  for (const { gain, size } of items.sort((a, b) => a.size / a.gain - b.size / b.gain)) {
    byWeight += size <= room ? gain : (gain * room) / size;
    room = Math.max(0, room - size);
  }
  return Math.min(byCount, byWeight);
}

/** By how much a total exceeds the bound, if the points at these places would each bring `shareOf` of it with them. */
export function excessOver(claim: SumClaim, bound: number, total: number, shareOf: (place: number) => number): number {
  const { points, weightOf, isMean } = claim;
  const charge = isMean ? bound : 0;
  const owed = isMean ? points.reduce((sum, point) => sum + bound * weightOf(point), 0) : bound;
  return total - owed - mostGained(claim, (place) => shareOf(place) - charge * weightOf(points[place]));
}
