// Turns the user's coordinates into vectors whose Euclidean or Manhattan distances order like the user's lengths.
import { InputError } from "../errors.js";
import { blocksOf, type Range, touch } from "../parallel/blocks.js";
import { allocate } from "../parallel/memory.js";
import { inParallel, runSync, type Steps, type Task } from "../parallel/steps.js";
import type { Metric, Points } from "../types.js";
import { type Fact, say, show } from "../wording/phrase.js";
import { cosDegrees, sinDegrees } from "./degrees.js";

export const METRICS: readonly Metric[] = ["euclidean", "manhattan", "haversine"];
export const EARTH_RADIUS_KM = 6371.0088;
const MAX_DIMS = 4096;
/** Indices into coordinate arrays stay 32-bit integers. */
const MAX_VALUES = 2 ** 31 - 1;
const MAX_COORDINATE = 1e300;
/** Squares of doubles span about 600 orders of magnitude, so coordinates may span 300. */
const MAX_SPREAD = 1.01e300;
/** Below this, lengths are subnormal numbers and lose digits. */
const MIN_COORDINATE = 1e-290;
/** Smaller angles, whose squares would vanish, count as 0. */
const MIN_DEGREES = 1e-100;
/** The least difference whose square keeps its digits. */
const LEAST_GAP = 1e-154;
const PLAIN_RANGE = [1e-130, 1e140];
const SPHERE_BLOCK = 1 << 15;

/** Checked coordinates in the user's units, row-major. `coords` may be the user's own array: never write to it. */
export interface Coordinates {
  readonly coords: ArrayLike<number>;
  readonly dims: number;
  readonly count: number;
  /** The least and greatest magnitude among the coordinates that are not zero. */
  readonly least: number;
  readonly greatest: number;
}

export interface Embedding {
  readonly metric: Metric;
  /** A power of two that coordinates are multiplied by, so that their squares neither overflow nor vanish. */
  readonly scale: number;
}

/** Checks points as a user gave them. `noun` is what messages call one of them. */
export function readCoordinates(points: Points, metric: Metric, noun = "point"): Coordinates {
  const { coords, dims } = flatten(points, noun);
  if (metric === "haversine" && dims !== 2 && coords.length > 0) {
    throw new InputError(
      say`The ${{ option: "metric", value: metric }} takes [longitude, latitude], but each ${noun} has ${dims} coordinates.`,
    );
  }
  let least = Infinity;
  let greatest = 0;
  for (let i = 0; i < coords.length; i++) {
    const value = coords[i];
    const magnitude = typeof value === "number" ? Math.abs(value) : Number.NaN;
    if (!(magnitude <= MAX_COORDINATE)) throw badCoordinate(noun, Math.floor(i / dims), i % dims, value);
    if (magnitude > greatest) greatest = magnitude;
    if (magnitude < least && magnitude > 0) least = magnitude;
  }
  for (let i = 1; metric === "haversine" && i < coords.length; i += 2) {
    if (Math.abs(coords[i]) <= 90) continue;
    throw new InputError(
      say`The latitude of ${named(noun, i >> 1)} is ${coords[i]}; it must be from -90 to 90. The order is [longitude, latitude].`,
    );
  }
  return { coords, dims, count: coords.length / dims, least, greatest };
}

function flatten(points: Points, noun: string): { coords: ArrayLike<number>; dims: number } {
  if (typeof points === "object" && points !== null && "coords" in points) {
    const { coords, dims } = points;
    if (!isList(coords)) throw new InputError(`coords is ${show(coords)}; it must be an array of numbers.`);
    checkShape(coords.length, dims);
    if (coords.length % dims === 0) return { coords, dims };
    throw new InputError(`coords holds ${coords.length} numbers, which is not a multiple of dims (${dims}).`);
  }
  if (!isList(points)) {
    throw new InputError(`The ${noun}s are ${show(points)}; give [[x, y], …] or { coords, dims }.`);
  }
  const dims = points.length > 0 && isList(points[0]) ? points[0].length : 2;
  checkShape(points.length * dims, dims);
  const coords = new Float64Array(points.length * dims);
  for (let i = 0; i < points.length; i++) {
    const point = points[i];
    if (!isList(point)) throw new InputError(`The ${noun} ${i} is ${show(point)}; it must be an array of coordinates.`);
    if (point.length !== dims) {
      throw new InputError(`The ${noun} ${i} has ${point.length} coordinates, but ${noun} 0 has ${dims}.`);
    }
    for (let axis = 0; axis < dims; axis++) {
      if (typeof point[axis] !== "number") throw badCoordinate(noun, i, axis, point[axis]);
      coords[i * dims + axis] = point[axis];
    }
  }
  return { coords, dims };
}

function checkShape(values: number, dims: number): void {
  if (!Number.isInteger(dims) || dims < 1 || dims > MAX_DIMS) {
    throw new InputError(`The number of dimensions is ${show(dims)}; it must be a whole number from 1 to ${MAX_DIMS}.`);
  }
  if (values * 1.5 > MAX_VALUES) {
    throw new InputError(
      `${values} coordinates are more than one process can index. Split the input, or use --engine.`,
    );
  }
}

function named(noun: string, index: number): Fact | string {
  if (noun === "point") return { point: index };
  return noun === "site" ? { site: index } : `${noun} ${index}`;
}

function badCoordinate(noun: string, index: number, axis: number, value: unknown): InputError {
  return new InputError(
    say`Coordinate ${axis} of ${named(noun, index)} is ${show(value)}; it must be a finite number within ±${MAX_COORDINATE}.`,
  );
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === "object" && value !== null && Number.isInteger((value as ArrayLike<unknown>).length);
}

/** One embedding for all sets that will be measured against each other. */
export function chooseEmbedding(metric: Metric, sets: readonly Coordinates[]): Embedding {
  const least = Math.min(...sets.map((set) => set.least));
  const greatest = Math.max(...sets.map((set) => set.greatest));
  if (metric === "haversine" || (least >= PLAIN_RANGE[0] && greatest <= PLAIN_RANGE[1])) return { metric, scale: 1 };
  if (least < MIN_COORDINATE) {
    throw new InputError(`A coordinate has the size ${least}; each must be 0 or at least ${MIN_COORDINATE} in size.`);
  }
  if (greatest > least * MAX_SPREAD) {
    throw new InputError(
      `Coordinates range from ${least} to ${greatest} in size, more than 300 orders of magnitude. Round the smallest to 0.`,
    );
  }
  const scale = 2 ** Math.min(1000, 502 - Math.ceil(Math.log2(greatest)));
  if (least * scale < PLAIN_RANGE[0]) checkGaps(sets, LEAST_GAP / scale, greatest);
  return { metric, scale };
}

/** Near the widest spread, two coordinates can each be large enough while their difference is not. */
function checkGaps(sets: readonly Coordinates[], leastGap: number, greatest: number): void {
  const { dims } = sets[0];
  for (let axis = 0; axis < dims; axis++) {
    const column = sets.flatMap(({ coords, count }) =>
      Array.from({ length: count }, (_, i) => coords[i * dims + axis]),
    );
    const values = Float64Array.from(column).sort();
    const at = values.findIndex((value, i) => value > values[i - 1] && value - values[i - 1] < leastGap);
    if (at < 0) continue;
    throw new InputError(
      `The coordinates ${values[at - 1]} and ${values[at]} are too close to tell apart beside ${greatest}. Round them.`,
    );
  }
}

interface Vectors {
  coords: Float64Array;
  dims: number;
}

/** A fresh array of vectors: of all points, or of those in `subset`. Geographic points go on the unit sphere. */
export function embed(points: Coordinates, embedding: Embedding, subset?: Int32Array): Vectors {
  return runSync(embedInSteps(points, embedding, subset));
}

export function* embedInSteps(points: Coordinates, { metric, scale }: Embedding, subset?: Int32Array): Steps<Vectors> {
  const size = subset ? subset.length : points.count;
  const dims = metric === "haversine" ? 3 : points.dims;
  const vectors = { coords: allocate(Float64Array, size * dims), dims };
  yield* touch("index", vectors.coords);
  copyRows(points, scale, vectors, subset);
  if (metric === "haversine") yield* inParallel("index", sphereTask, vectors.coords, blocksOf(size, SPHERE_BLOCK));
  return vectors;
}

/** Workers cannot reach the user's array, so geographic rows are copied in degrees and converted in place. */
function copyRows({ coords, dims }: Coordinates, scale: number, into: Vectors, subset?: Int32Array): void {
  const { coords: vectors, dims: width } = into;
  if (width === dims && scale === 1 && !subset) vectors.set(coords);
  else {
    for (let i = 0, size = vectors.length / width; i < size; i++) {
      const at = (subset ? subset[i] : i) * dims;
      for (let axis = 0; axis < dims; axis++) vectors[i * width + axis] = coords[at + axis] * scale;
    }
  }
}

export const sphereTask: Task<Float64Array, Range, void> = {
  name: "sphere",
  run(vectors, [start, end]) {
    for (let at = 3 * start; at < 3 * end; at += 3) placeOnSphere(vectors[at], vectors[at + 1], vectors, at);
  },
};

/** All names of one place, such as ±180° or any longitude at a pole, get exactly the same vector. */
function placeOnSphere(longitude: number, latitude: number, vectors: Float64Array, at: number): void {
  let east = longitude > 180 || longitude <= -180 ? longitude % 360 : longitude;
  if (east > 180) east -= 360;
  else if (east <= -180) east += 360;
  const lambda = Math.abs(east) < MIN_DEGREES ? 0 : east;
  const phi = Math.abs(latitude) < MIN_DEGREES ? 0 : latitude;
  const ring = cosDegrees(phi);
  vectors[at] = ring * cosDegrees(lambda);
  vectors[at + 1] = ring * sinDegrees(lambda);
  vectors[at + 2] = sinDegrees(phi);
}

/** The place on the globe that a vector of any length points to. */
export function toDegrees([x, y, z]: Float64Array): [longitude: number, latitude: number] {
  const degrees = 180 / Math.PI;
  return [Math.atan2(y, x) * degrees, Math.atan2(z, Math.hypot(x, y)) * degrees];
}

export function toLength({ metric, scale }: Embedding, distance: number): number {
  if (metric !== "haversine" || distance === Infinity) return distance / scale;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, distance / 2));
}

export function fromLength({ metric, scale }: Embedding, length: number): number {
  if (metric !== "haversine" || length === Infinity) return length * scale;
  // Rounding can make the chord between antipodes a little longer than 2.
  return length >= Math.PI * EARTH_RADIUS_KM ? 2 + 1e-12 : 2 * Math.sin(length / (2 * EARTH_RADIUS_KM));
}
