// Standardising: a linear map after which every column, or every direction, has a standard deviation of 1.
import type { Options, Result } from "../types.js";
import { type Coordinates, readCoordinates } from "./embedding.js";

export type Scaling = NonNullable<Result["scaling"]>;

/** A column with less than this share of its variance of its own is taken to depend on the earlier ones. */
const LEAST_OWN_VARIANCE = 1e-9;

/** Uses the sample standard deviation. Constant and dependent columns are mapped to 0. */
export function fitScaling({ coords, dims, count }: Coordinates, kind: NonNullable<Options["standardize"]>): Scaling {
  const columns = Array.from({ length: dims }, (_, axis) => describeColumn(coords, dims, count, axis));
  const mean = columns.map((column) => column.mean);
  const inverse = columns.map(({ deviation }) => (deviation > 0 ? 1 / deviation : 0));
  if (kind === "z-score") {
    return { mean, matrix: inverse.flatMap((scale, row) => inverse.map((_, column) => (row === column ? scale : 0))) };
  }
  const correlations = mean.map(() => new Float64Array(dims));
  const scores = new Float64Array(dims);
  for (let i = 0; i < count; i++) {
    for (let a = 0; a < dims; a++) {
      scores[a] = (coords[i * dims + a] - mean[a]) * inverse[a];
      for (let b = 0; b <= a; b++) correlations[a][b] += scores[a] * scores[b];
    }
  }
  for (let a = 0; a < dims; a++) {
    for (let b = 0; b <= a; b++) correlations[b][a] = correlations[a][b] /= Math.max(1, count - 1);
  }
  return { mean, matrix: whiten(correlations).flatMap((row) => row.map((value, column) => value * inverse[column])) };
}

function describeColumn(
  coords: ArrayLike<number>,
  dims: number,
  count: number,
  axis: number,
): { mean: number; deviation: number } {
  // Offsets from the first value, in units of the largest, neither cancel nor overflow.
  const origin = coords[axis];
  let unit = 0;
  for (let i = 0; i < count; i++) unit = Math.max(unit, Math.abs(coords[i * dims + axis] - origin));
  if (!(unit > 0)) return { mean: origin ?? 0, deviation: 0 };
  let sum = 0;
  for (let i = 0; i < count; i++) sum += (coords[i * dims + axis] - origin) / unit;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += ((coords[i * dims + axis] - origin) / unit - sum / count) ** 2;
  return { mean: origin + unit * (sum / count), deviation: unit * Math.sqrt(squares / (count - 1)) };
}

/** Gram-Schmidt on the columns, with their correlations as the inner product. */
function whiten(correlations: Float64Array[]): number[][] {
  const dot = (a: ArrayLike<number>, b: number[]): number => b.reduce((sum, value, i) => sum + value * a[i], 0);
  const rows: number[][] = [];
  for (const [column, own] of correlations.entries()) {
    const row = correlations.map((_, i) => Number(i === column));
    for (const earlier of rows) {
      const shared = dot(own, earlier);
      for (let i = 0; i < column; i++) row[i] -= shared * earlier[i];
    }
    const variance = dot(
      correlations.map((other) => dot(other, row)),
      row,
    );
    rows.push(row.map((value) => (variance > LEAST_OWN_VARIANCE ? value / Math.sqrt(variance) : 0)));
  }
  return rows;
}

export function applyScaling({ coords, dims, count }: Coordinates, { mean, matrix }: Scaling): Coordinates {
  const scaled = new Float64Array(count * dims);
  for (let entry = 0; entry < matrix.length; entry++) {
    const row = Math.floor(entry / dims);
    const column = entry % dims;
    for (let i = 0; i < count && matrix[entry] !== 0; i++) {
      scaled[i * dims + row] += matrix[entry] * (coords[i * dims + column] - mean[column]);
    }
  }
  return readCoordinates({ coords: scaled, dims }, "euclidean");
}
