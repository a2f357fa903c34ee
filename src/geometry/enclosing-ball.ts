// The smallest ball around points of any dimension, by an active-set method on its dual: the center is a convex
// combination of a few *support* points, all on the boundary. The farthest point joins them until none is outside.

export interface EnclosingBall {
  center: Float64Array;
  /** Measured before the center is rounded to the coordinates' precision. */
  radius: number;
  /** The rows on the boundary that hold the ball in place. */
  support: number[];
  /** The center is the mean of those rows with these weights, which add up to 1. */
  shares: number[];
}

/** A squared distance counts as outside only beyond this, which ends the search among points on one sphere. */
const OUTSIDE = 1 + 1e-14;

/** A point lies in the flat of others if less than this share of its squared offset leaves the flat. */
const FLAT = 1e-26;

/** `rows` names one or more rows of the row-major `coords`. The ball always holds them all. */
export function smallestBall(coords: ArrayLike<number>, dims: number, rows: ArrayLike<number>): EnclosingBall {
  const { offsets, unit } = localOffsets(coords, dims, rows);
  const support = [0];
  const shares = [1];
  const center = new Float64Array(dims);
  let farthest = farthestFrom(offsets, dims, center);
  let best = { center: center.slice(), square: farthest.square, support: [0], shares: [1] };
  // In exact arithmetic no support repeats. The limit only guards against rounding.
  for (let round = 0; round < 100 + 20 * Math.min(dims, rows.length); round++) {
    if (support.includes(farthest.row) || farthest.square <= squareTo(offsets, support[0], center) * OUTSIDE) break;
    support.push(farthest.row);
    shares.push(0);
    settle(offsets, dims, support, shares);
    center.fill(0);
    support.forEach((row, i) => {
      for (let axis = 0; axis < dims; axis++) center[axis] += shares[i] * offsets[row * dims + axis];
    });
    farthest = farthestFrom(offsets, dims, center);
    if (farthest.square > best.square) continue;
    best = { center: center.slice(), square: farthest.square, support: [...support], shares: [...shares] };
  }
  return {
    center: best.center.map((offset, axis) => coords[rows[0] * dims + axis] + offset * unit),
    radius: Math.sqrt(best.square) * unit,
    support: best.support.map((row) => rows[row]),
    shares: best.shares,
  };
}

/** Offsets from the first point, in a power of two near the largest, so that neither position nor scale costs digits. */
function localOffsets(coords: ArrayLike<number>, dims: number, rows: ArrayLike<number>) {
  const offsets = new Float64Array(rows.length * dims);
  let largest = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let axis = 0; axis < dims; axis++) {
      offsets[i * dims + axis] = coords[rows[i] * dims + axis] - coords[rows[0] * dims + axis];
      largest = Math.max(largest, Math.abs(offsets[i * dims + axis]));
    }
  }
  const unit = largest > 0 ? 2 ** Math.ceil(Math.log2(largest)) : 1;
  for (let i = 0; i < offsets.length; i++) offsets[i] /= unit;
  return { offsets, unit };
}

function squareTo(offsets: Float64Array, row: number, center: Float64Array): number {
  let square = 0;
  for (let axis = 0; axis < center.length; axis++) square += (offsets[row * center.length + axis] - center[axis]) ** 2;
  return square;
}

function farthestFrom(offsets: Float64Array, dims: number, center: Float64Array): { row: number; square: number } {
  const farthest = { row: 0, square: 0 };
  for (let row = 0; row * dims < offsets.length; row++) {
    const square = squareTo(offsets, row, center);
    if (square <= farthest.square) continue;
    farthest.row = row;
    farthest.square = square;
  }
  return farthest;
}

/** Moves the shares towards the support's circumcenter, dropping each point whose share reaches 0 on the way. */
function settle(offsets: Float64Array, dims: number, support: number[], shares: number[]): void {
  for (;;) {
    const { direction, reach } = heading(offsets, dims, support, shares);
    let step = reach;
    let leaving = -1;
    direction.forEach((change, i) => {
      if (change >= 0 || shares[i] >= -change * step) return;
      step = shares[i] / -change;
      leaving = i;
    });
    for (let i = 0; i < shares.length; i++) shares[i] = Math.max(0, shares[i] + step * direction[i]);
    if (leaving < 0) return;
    support.splice(leaving, 1);
    shares.splice(leaving, 1);
  }
}

/**
 * The change of shares that leads to the circumcenter. If a point lies in the flat of those before it there is none,
 * and the change instead trades them for that point without moving the center, as far as it can go.
 */
function heading(offsets: Float64Array, dims: number, support: number[], shares: number[]) {
  const basis: number[][] = [];
  /** Each edge from the first support point, in that orthonormal basis. */
  const edges: number[][] = [];
  const circumcenter: number[] = [];
  for (let i = 1; i < support.length; i++) {
    const rest: number[] = [];
    for (let axis = 0; axis < dims; axis++)
      rest.push(offsets[support[i] * dims + axis] - offsets[support[0] * dims + axis]);
    const square = dot(rest, rest);
    const edge = basis.map((vector) => {
      const along = dot(rest, vector);
      for (let axis = 0; axis < dims; axis++) rest[axis] -= along * vector[axis];
      return along;
    });
    const height = Math.sqrt(dot(rest, rest));
    if (i > dims || height * height <= FLAT * square) {
      const mix = toShares(edges, edge);
      return { direction: support.map((_, j) => (j < i ? -mix[j] : Number(j === i))), reach: Infinity };
    }
    circumcenter.push((square / 2 - dot(edge, circumcenter)) / height);
    basis.push(rest.map((value) => value / height));
    edges.push([...edge, height]);
  }
  return { direction: toShares(edges, circumcenter).map((share, i) => share - shares[i]), reach: 1 };
}

/** The barycentric coordinates of a position, by back substitution. */
function toShares(edges: number[][], position: number[]): number[] {
  const shares = [1, ...position];
  for (let i = edges.length - 1; i >= 0; i--) {
    shares[i + 1] /= edges[i][i];
    shares[0] -= shares[i + 1];
    for (let j = 0; j < i; j++) shares[j + 1] -= shares[i + 1] * edges[i][j];
  }
  return shares;
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}
