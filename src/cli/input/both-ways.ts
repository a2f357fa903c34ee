// Tables of distances between the points themselves often give each pair once. Here NaN stands for "not given".

export interface Pairs {
  point: Int32Array;
  center: Int32Array;
  distance: Float64Array;
}

export const ONE_WAY =
  "No pair is given both ways, so each distance holds only from the point to the center. " +
  "If it holds for the way back too, add --symmetric.";

/** The pairs whose way back is not given. `isOneWay` says that there are some, and no others. */
export function findOneWay({ point, center }: Pairs, count: number) {
  const keys = Float64Array.from(point, (from, i) => from * count + center[i]).sort();
  const isGiven = (key: number): boolean => {
    let [low, high] = [0, keys.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return keys[low] === key;
  };
  const between = point.map((_, i) => i).filter((i) => point[i] !== center[i]);
  const lone = between.filter((i) => !isGiven(center[i] * count + point[i]));
  return { lone, isOneWay: lone.length > 0 && lone.length === between.length };
}

/** Adds the way back for each of the pairs `lone`. */
export function mirrorPairs(pairs: Pairs, lone: Int32Array): Pairs {
  const { point, center, distance } = pairs;
  const length = point.length + lone.length;
  const both = { point: new Int32Array(length), center: new Int32Array(length), distance: new Float64Array(length) };
  for (const name of ["point", "center", "distance"] as const) both[name].set(pairs[name]);
  lone.forEach((pair, i) => {
    both.point[point.length + i] = center[pair];
    both.center[point.length + i] = point[pair];
    both.distance[point.length + i] = distance[pair];
  });
  return both;
}

/** A triangle, in any order of the points. Spreadsheets often fill its other half with zeros. */
export function isOneWayMatrix(matrix: Float64Array[]): boolean {
  const someBetween = (test: (there: number, back: number) => boolean) =>
    matrix.some((row, point) => row.some((there, center) => point !== center && test(there, matrix[center][point])));
  return someBetween((there) => there > 0 && there < Infinity) && !someBetween((there, back) => there > 0 && back > 0);
}

export function mirrorMatrix(matrix: Float64Array[]): void {
  const zeroIsBlank = isOneWayMatrix(matrix);
  for (const [point, row] of matrix.entries()) {
    for (let center = 0; center < row.length; center++) {
      const back = matrix[center][point];
      if (Number.isNaN(row[center]) || (zeroIsBlank && back > 0)) row[center] = back;
    }
  }
}
