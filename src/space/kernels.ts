// Euclidean distances from one position to many points. Each sums its terms in the plain order, as single distances do.

export function distancesIn2(
  coords: Float64Array,
  from: Float64Array,
  at: number,
  points: Int32Array,
  start: number,
  end: number,
  into: Float64Array,
): void {
  const x = from[at];
  const y = from[at + 1];
  for (let i = start; i < end; i++) {
    const dx = coords[2 * points[i]] - x;
    const dy = coords[2 * points[i] + 1] - y;
    into[i - start] = Math.sqrt(dx * dx + dy * dy);
  }
}

export function distancesIn3(
  coords: Float64Array,
  from: Float64Array,
  at: number,
  points: Int32Array,
  start: number,
  end: number,
  into: Float64Array,
): void {
  const x = from[at];
  const y = from[at + 1];
  const z = from[at + 2];
  for (let i = start; i < end; i++) {
    const row = 3 * points[i];
    const dx = coords[row] - x;
    const dy = coords[row + 1] - y;
    const dz = coords[row + 2] - z;
    into[i - start] = Math.sqrt(dx * dx + dy * dy + dz * dz);
  }
}

/** Four points at a time: their sums do not wait for one another, and they share each load of the position. */
function fourSquares(
  coords: Float64Array,
  from: Float64Array,
  at: number,
  dims: number,
  a: number,
  b: number,
  c: number,
  d: number,
): void {
  let sumA = 0;
  let sumB = 0;
  let sumC = 0;
  let sumD = 0;
  for (let axis = 0; axis < dims; axis++) {
    const value = from[at + axis];
    const gapA = coords[a + axis] - value;
    const gapB = coords[b + axis] - value;
    const gapC = coords[c + axis] - value;
    const gapD = coords[d + axis] - value;
    sumA += gapA * gapA;
    sumB += gapB * gapB;
    sumC += gapC * gapC;
    sumD += gapD * gapD;
  }
  SQUARES[0] = sumA;
  SQUARES[1] = sumB;
  SQUARES[2] = sumC;
  SQUARES[3] = sumD;
}

const SQUARES = new Float64Array(4);

export function distancesInMany(
  coords: Float64Array,
  from: Float64Array,
  at: number,
  points: Int32Array,
  start: number,
  end: number,
  into: Float64Array,
  dims: number,
): void {
  const last = end - 1;
  for (let i = start; i < end; i += 4) {
    const b = points[Math.min(i + 1, last)];
    const c = points[Math.min(i + 2, last)];
    const d = points[Math.min(i + 3, last)];
    fourSquares(coords, from, at, dims, points[i] * dims, b * dims, c * dims, d * dims);
    for (let lane = 0; lane < 4 && i + lane < end; lane++) into[i + lane - start] = Math.sqrt(SQUARES[lane]);
  }
}

/** The squared distances of the rows [start, end), written from position `first` on. */
export function squaresOfRows(
  coords: Float64Array,
  from: Float64Array,
  start: number,
  end: number,
  into: Float64Array,
  first: number,
  dims: number,
): void {
  const last = (end - 1) * dims;
  for (let i = start; i < end; i += 4) {
    const a = i * dims;
    fourSquares(
      coords,
      from,
      0,
      dims,
      a,
      Math.min(a + dims, last),
      Math.min(a + 2 * dims, last),
      Math.min(a + 3 * dims, last),
    );
    for (let lane = 0; lane < 4 && i + lane < end; lane++) into[first + i + lane - start] = SQUARES[lane];
  }
}
