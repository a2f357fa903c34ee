// Checks what a caller of `quorate/geometry` passes, and embeds the points.
import { InputError } from "../errors.js";
import { runSync } from "../parallel/steps.js";
import {
  type Coordinates,
  chooseEmbedding,
  type Embedding,
  embed,
  fromLength,
  isList,
  METRICS,
  readCoordinates,
  toLength,
} from "../space/embedding.js";
import { indexPoints } from "../space/index-points.js";
import { VectorSpace } from "../space/vector-space.js";
import type { Metric, Points } from "../types.js";
import { show } from "../wording/phrase.js";
import type { Vectors } from "./vectors.js";

/** Checked points, which each function turns into the form that it needs. */
export class PointSet {
  readonly count: number;
  private readonly coordinates: Coordinates;
  private readonly embedding: Embedding;

  constructor(points: Points, metric: Metric = "euclidean") {
    if (!METRICS.includes(metric)) {
      throw new InputError(`metric is ${show(metric)}; it must be one of ${METRICS.map(show).join(", ")}.`);
    }
    this.coordinates = readCoordinates(points, metric);
    this.embedding = chooseEmbedding(metric, [this.coordinates]);
    this.count = this.coordinates.count;
  }

  /** In the input's order. They may be the caller's own array, so they are only ever read. */
  vectors(): Vectors {
    const { coords, dims } = this.coordinates;
    const { metric, scale } = this.embedding;
    const isReady = coords instanceof Float64Array && metric !== "haversine" && scale === 1;
    const rows = isReady ? { coords, dims } : embed(this.coordinates, this.embedding);
    return { ...rows, manhattan: metric === "manhattan" };
  }

  /** In a kd-tree's order. */
  space(): VectorSpace {
    const { coordinates, embedding } = this;
    return new VectorSpace({ embedding, points: runSync(indexPoints(coordinates, embedding)), sites: null });
  }

  toLength(distance: number): number {
    return toLength(this.embedding, distance);
  }

  fromLength(length: number): number {
    return fromLength(this.embedding, length);
  }

  /** Converts in place. */
  toLengths(distances: Float64Array): Float64Array {
    if (this.embedding.metric === "haversine" || this.embedding.scale !== 1) {
      for (let i = 0; i < distances.length; i++) distances[i] = this.toLength(distances[i]);
    }
    return distances;
  }
}

export function checkOptionNames(options: object, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || isList(options)) {
    throw new InputError(`The options are ${show(options)}; give an object with any of ${known.join(", ")}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || known.includes(name)) continue;
    throw new InputError(`This function has no option ${show(name)}; it takes ${known.join(", ")}.`);
  }
}

export function checkWholeNumber(name: string, value: number, least: number, most: number): void {
  if (Number.isSafeInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${name} is ${show(value)}; it must be a whole number ${range}.`);
}

export function checkPositive(name: string, value: number): void {
  if (Number.isFinite(value) && value > 0) return;
  throw new InputError(`${name} is ${show(value)}; it must be a finite number above 0.`);
}

export function checkWeights(weights: ArrayLike<number>, count: number): void {
  if (!isList(weights) || weights.length !== count) {
    throw new InputError(`weights must be an array with one number for each of the ${count} points.`);
  }
  for (let point = 0; point < count; point++) {
    if (Number.isFinite(weights[point]) && weights[point] >= 0) continue;
    throw new InputError(`The weight of point ${point} is ${show(weights[point])}; it must be finite and at least 0.`);
  }
}
