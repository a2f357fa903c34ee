// Many points, summed up cell by cell. verify/sums/cells.ts says why these few figures are enough for a bound.
import { unitOf } from "../../cost/objectives.js";
import type { VectorSpace } from "../../space/vector-space.js";

/** Lengths are straight lines in the user's unit, and positions are measured from the space's first point. */
export interface Cells {
  readonly dims: number;
  readonly manhattan: boolean;
  readonly weights: Float64Array;
  readonly centroids: Float64Array;
  /** From the centroid to the farthest point, and half of the mean such distance as a share of that. */
  readonly radii: Float64Array;
  readonly tails: Float64Array;
  /** The box of all points: its least coordinates, and then its greatest. */
  readonly box: Float64Array;
}

/** Cell c has the points from `starts[c]` up to `starts[c + 1]`. */
export function measureCells(space: VectorSpace, starts: readonly number[], pointWeights: Float64Array): Cells {
  const { dims, coords, manhattan } = space;
  const unit = unitOf(space);
  const [weights, radii, tails] = [0, 1, 2].map(() => new Float64Array(starts.length - 1));
  const centroids = new Float64Array(dims * weights.length);
  const placeOf = (point: number, axis: number): number => unit * (coords[point * dims + axis] - coords[axis]);
  for (let cell = 0; cell < weights.length; cell++) {
    const [start, end] = [starts[cell], starts[cell + 1]];
    const centroid = centroids.subarray(cell * dims, (cell + 1) * dims);
    for (let point = start; point < end; point++) weights[cell] += pointWeights[point];
    for (let point = start; point < end && weights[cell] > 0; point++) {
      const share = pointWeights[point] / weights[cell];
      for (let axis = 0; axis < dims; axis++) centroid[axis] += share * placeOf(point, axis);
    }
    for (let point = start; point < end; point++) {
      let sum = 0;
      for (let axis = 0; axis < dims; axis++) {
        const gap = Math.abs(placeOf(point, axis) - centroid[axis]);
        sum += manhattan ? gap : gap * gap;
      }
      const length = manhattan ? sum : Math.sqrt(sum);
      if (pointWeights[point] > 0) radii[cell] = Math.max(radii[cell], length);
      tails[cell] += pointWeights[point] * length;
    }
    tails[cell] = tails[cell] / (2 * weights[cell] * radii[cell]) || 0;
  }
  const box = space.data.points.boxes.slice(0, 2 * dims).map((place, i) => unit * (place - coords[i % dims]));
  return { dims, manhattan, weights, centroids, radii, tails, box };
}
