import { type KdTree, manhattanDistance, squaredDistance } from "../space/kd-tree.js";

/**
 * Embedded points, row-major. A `VectorSpace` is one. Hot loops compare *powers*: squared Euclidean or plain Manhattan
 * distances.
 */
export interface Vectors {
  readonly coords: Float64Array;
  readonly dims: number;
  readonly manhattan: boolean;
  /** An index whose order is that of `coords`, if there is one already. */
  readonly pointTree?: KdTree;
}

/** About this many distances pass between two chances to abort. */
export const WORK_BETWEEN_PAUSES = 1 << 22;

export function countOf({ coords, dims }: Vectors): number {
  return coords.length / dims;
}

export function powerBetween({ coords, dims, manhattan }: Vectors, a: number, b: number): number {
  return manhattan
    ? manhattanDistance(coords, a * dims, coords, b * dims, dims)
    : squaredDistance(coords, a * dims, coords, b * dims, dims);
}

export function rootOf(power: number, manhattan: boolean): number {
  return manhattan ? power : Math.sqrt(power);
}

/**
 * Bounds on the powers between boxes, each a low and then a high corner. They sum their terms in the order that points
 * do, so rounding never puts a pair of points outside the bounds of its boxes.
 */
export class Boxes {
  /** The results of the last comparison. */
  nearest = 0;
  farthest = 0;

  constructor(
    private readonly corners: Float64Array,
    private readonly dims: number,
    private readonly manhattan: boolean,
  ) {}

  compare(a: number, b: number): void {
    this.measure(this.corners, 2 * this.dims * a, this.dims, b);
  }

  comparePoint(coords: Float64Array, point: number, box: number): void {
    this.measure(coords, this.dims * point, 0, box);
  }

  /** The power of a box's diagonal. */
  diagonal(box: number): number {
    const { corners, dims } = this;
    const low = 2 * dims * box;
    return (this.manhattan ? manhattanDistance : squaredDistance)(corners, low, corners, low + dims, dims);
  }

  private measure(values: Float64Array, low: number, toHigh: number, box: number): void {
    const { corners, dims, manhattan } = this;
    let nearest = 0;
    let farthest = 0;
    for (let axis = 0, at = 2 * dims * box; axis < dims; axis++, at++) {
      const before = corners[at] - values[low + toHigh + axis];
      const after = values[low + axis] - corners[at + dims];
      const gap = Math.max(before, after, 0);
      const span = Math.min(before, after);
      nearest += manhattan ? gap : gap * gap;
      farthest += manhattan ? -span : span * span;
    }
    this.nearest = nearest;
    this.farthest = farthest;
  }
}
