// Checks the distances that a user measured, and makes a space of them.
import { InputError } from "../errors.js";
import type { DistanceMatrix, DistancePairs, Input } from "../types.js";
import { say, show } from "../wording/phrase.js";
import { isList } from "./embedding.js";
import { type Adjacency, MatrixSpace, transpose } from "./matrix-space.js";

/** Leaves room to add many distances up. */
const MAX_DISTANCE = 1e290;

export interface OwnDistances {
  /** Each point's sites, by rising index. */
  readonly table: Adjacency;
  readonly count: number;
  readonly siteCount: number;
  readonly selfCentered: boolean;
}

export function hasOwnDistances(input: Input): input is DistanceMatrix | DistancePairs {
  return typeof input === "object" && input !== null && ("matrix" in input || "pairs" in input);
}

export function readOwnDistances(input: DistanceMatrix | DistancePairs): OwnDistances {
  if (input.siteCount !== undefined) checkCount("siteCount", input.siteCount);
  return "matrix" in input ? readMatrix(input) : readPairs(input);
}

/** The space of all points, or of a rising subset of points that are their own sites. */
export function matrixSpaceOf({ table, siteCount, selfCentered }: OwnDistances, subset?: Int32Array): MatrixSpace {
  if (!subset) return new MatrixSpace(table, siteCount, selfCentered);
  const positions = new Map(Array.from(subset, (point, position) => [point, position]));
  const offsets = [0];
  const ids: number[] = [];
  const distances: number[] = [];
  for (const point of subset) {
    for (let i = table.offsets[point]; i < table.offsets[point + 1]; i++) {
      const position = positions.get(table.ids[i]);
      if (position === undefined) continue;
      ids.push(position);
      distances.push(table.distances[i]);
    }
    offsets.push(ids.length);
  }
  const part = { offsets: new Int32Array(offsets), ids: new Int32Array(ids), distances: new Float64Array(distances) };
  return new MatrixSpace(part, subset.length, true);
}

function readMatrix({ matrix, siteCount: given }: DistanceMatrix): OwnDistances {
  if (!isList(matrix)) throw new InputError(`matrix is ${show(matrix)}; it must be an array of rows.`);
  const count = matrix.length;
  const siteCount = given ?? (isList(matrix[0]) ? matrix[0].length : 0);
  const selfCentered = given === undefined && siteCount === count;
  for (let point = 0; point < count; point++) {
    if (isList(matrix[point]) && matrix[point].length === siteCount) continue;
    const has = isList(matrix[point]) ? `has ${matrix[point].length} distances` : `is ${show(matrix[point])}`;
    throw new InputError(`Row ${point} of the matrix ${has}; it must have ${siteCount}.`);
  }
  const offsets = new Int32Array(count + 1);
  const ids = new Int32Array(count * siteCount);
  const distances = new Float64Array(ids.length);
  let length = 0;
  for (let point = 0; point < count; point++) {
    for (let site = 0; site < siteCount; site++) {
      const distance = checkDistance(matrix[point][site], point, site, selfCentered);
      if (distance === Infinity) continue;
      ids[length] = site;
      distances[length++] = distance;
    }
    offsets[point + 1] = length;
  }
  const table = { offsets, ids: ids.subarray(0, length), distances: distances.subarray(0, length) };
  return { table, count, siteCount, selfCentered };
}

function readPairs({ pairs, pointCount: count, siteCount: given }: DistancePairs): OwnDistances {
  checkCount("pointCount", count);
  const selfCentered = given === undefined;
  const siteCount = given ?? count;
  const columns = [pairs?.point, pairs?.center, pairs?.distance];
  if (!columns.every((column) => isList(column) && column.length === pairs.point.length)) {
    throw new InputError("pairs must hold the arrays point, center and distance, all of one length.");
  }
  const listed = pairs.point.length;
  for (let i = 0; i < listed; i++) {
    checkIndex(i, "point", pairs.point[i], count);
    checkIndex(i, "center", pairs.center[i], siteCount);
    checkDistance(pairs.distance[i], pairs.point[i], pairs.center[i], selfCentered);
  }
  // Each point's distance to itself follows the listed pairs. Two transpositions sort all by point, then center.
  const total = listed + (selfCentered ? count : 0);
  const column = (values: ArrayLike<number>): Int32Array =>
    Int32Array.from({ length: total }, (_, i) => (i < listed ? values[i] : i - listed));
  const distances = new Float64Array(total);
  distances.set(pairs.distance);
  const offsets = Int32Array.from({ length: total + 1 }, (_, i) => i);
  const bySite = transpose({ offsets, ids: column(pairs.center), distances }, siteCount);
  const points = column(pairs.point);
  const sorted = transpose({ ...bySite, ids: bySite.ids.map((pair) => points[pair]) }, count);
  return { table: withoutRepeats(sorted), count, siteCount, selfCentered };
}

/** Drops unreachable pairs, and pairs that are listed twice with the same distance. */
function withoutRepeats({ offsets, ids, distances }: Adjacency): Adjacency {
  const kept = new Int32Array(offsets.length);
  let length = 0;
  for (let point = 0; point + 1 < offsets.length; point++) {
    for (let i = offsets[point]; i < offsets[point + 1]; i++) {
      if (i + 1 < offsets[point + 1] && ids[i + 1] === ids[i]) {
        if (distances[i + 1] === distances[i]) continue;
        const values = `${distances[i]} and ${distances[i + 1]}`;
        throw new InputError(
          say`The distance from ${{ point }} to center ${ids[i]} is given as both ${values}; keep one.`,
        );
      }
      if (distances[i] === Infinity) continue;
      ids[length] = ids[i];
      distances[length++] = distances[i];
    }
    kept[point + 1] = length;
  }
  return { offsets: kept, ids: ids.subarray(0, length), distances: distances.subarray(0, length) };
}

function checkDistance(value: number, point: number, site: number, selfCentered: boolean): number {
  if (typeof value !== "number" || !(value >= 0) || (value > MAX_DISTANCE && value < Infinity)) {
    const allowed = `a number from 0 to ${MAX_DISTANCE}, or Infinity if it is unreachable`;
    throw new InputError(
      say`The distance from ${{ point }} to center ${site} is ${show(value)}; it must be ${allowed}.`,
    );
  }
  if (selfCentered && point === site && value !== 0) {
    throw new InputError(
      say`The distance from ${{ point }} to itself is ${value}; it must be 0, unless the centers are candidate sites (siteCount).`,
    );
  }
  return value + 0;
}

function checkIndex(pair: number, name: string, value: number, count: number): void {
  if (Number.isInteger(value) && value >= 0 && value < count) return;
  throw new InputError(
    `The ${name} of pair ${pair} is ${show(value)}; it must be a whole number from 0 to ${count - 1}.`,
  );
}

function checkCount(name: string, value: number): void {
  if (Number.isInteger(value) && value >= 0 && value < 2 ** 31) return;
  throw new InputError(`${name} is ${show(value)}; it must be a whole number.`);
}
