import type { Options, Result } from "../types.js";
import { range } from "./distances.js";
import type { Coordinates } from "./positions.js";

type Scaling = NonNullable<Result["scaling"]>;

/** Inverting a covariance matrix costs digits, so a scaling is held to less than a distance is. */
const SCALING_TOLERANCE = 1e-6;

export function isWellFormed(scaling: Scaling | undefined, dims: number): scaling is Scaling {
  if (scaling?.mean?.length !== dims || !(scaling.matrix?.length % dims === 0)) return false;
  return [...scaling.mean, ...scaling.matrix].every(Number.isFinite);
}

/**
 * Whether a scaling measures in standard deviations, of the population or of the sample. With A the scaling in units
 * of each column's deviation and C the correlations, z-scores have AᵀA = I. Mahalanobis distances have (AC)ᵀAC = C,
 * which also holds where columns depend on one another. A constant column may have any scale.
 */
export function isStandardizing(points: Coordinates, { matrix }: Scaling, kind: Options["standardize"]): boolean {
  const { dims } = points;
  const count = points.coords.length / dims;
  const columns = range(dims)
    .map((index) => ({ index, ...normalColumn(points, index) }))
    .filter(({ deviation }) => deviation > 0);
  const target = columns.map((a) =>
    columns.map((b) => (kind === "mahalanobis" ? dot(a.scores, b.scores) / count : Number(a === b))),
  );
  const rows = range(matrix.length / dims).map((row) =>
    columns.map(({ index, deviation }) => matrix[row * dims + index] * deviation),
  );
  const product = target.map((column) => rows.map((row) => dot(row, column)));
  return [1, (count - 1) / count].some((variance) =>
    product.every((a, i) =>
      product.every((b, j) => Math.abs(dot(a, b) - variance * target[i][j]) <= SCALING_TOLERANCE),
    ),
  );
}

function normalColumn({ coords, dims }: Coordinates, index: number): { deviation: number; scores: Float64Array } {
  const count = coords.length / dims;
  const shifted = Float64Array.from({ length: count }, (_, i) => coords[i * dims + index] - coords[index]);
  const unit = shifted.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  if (unit === 0) return { deviation: 0, scores: shifted };
  const mean = shifted.reduce((sum, value) => sum + value / unit, 0) / count;
  const centered = shifted.map((value) => value / unit - mean);
  const deviation = Math.sqrt(dot(centered, centered) / count);
  return { deviation: deviation * unit, scores: centered.map((value) => value / deviation) };
}

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
