import { InputError } from "../errors.js";
import type { Metric, Points, Result } from "../types.js";
import { type Distances, range, type Selection, TOLERANCE } from "./distances.js";
import { sumWithin } from "./sum-within.js";

const EARTH_RADIUS = 6371.0088;

export interface Coordinates {
  coords: ArrayLike<number>;
  dims: number;
}

export function readCoordinates(points: Points, noun: string): Coordinates {
  const { coords, dims } = "coords" in points ? points : flatten(points, noun);
  if (!(Number.isInteger(dims) && dims >= 1 && coords.length % dims === 0)) {
    throw new InputError(`${coords.length} coordinates do not make ${noun}s of ${dims} each.`);
  }
  for (let i = 0; i < coords.length; i++) {
    if (Number.isFinite(coords[i])) continue;
    throw new InputError(`A coordinate of ${noun} ${Math.floor(i / dims)} is ${coords[i]}; it must be finite.`);
  }
  return { coords, dims };
}

function flatten(points: ArrayLike<ArrayLike<number>>, noun: string): Coordinates {
  const dims = points[0]?.length ?? 1;
  const coords = new Float64Array(points.length * dims);
  for (let i = 0; i < points.length; i++) {
    if (points[i]?.length !== dims) {
      throw new InputError(`The first ${noun} has ${dims} coordinates, but ${noun} ${i} has ${points[i]?.length}.`);
    }
    for (let k = 0; k < dims; k++) coords[i * dims + k] = typeof points[i][k] === "number" ? points[i][k] : NaN;
  }
  return { coords, dims };
}

/** Distances between positions, in a true metric. */
export class Positions implements Distances {
  readonly pointCount: number;
  readonly siteCount: number;
  readonly selfCentered: boolean;
  /** Numbers for each vector. */
  private readonly width: number;
  private readonly vectors: Record<Selection["side"], ArrayLike<number>>;
  /** The rounding error of the vectors themselves, which is 0 where they are the caller's coordinates. */
  private noise = 0;

  constructor(
    readonly points: Coordinates,
    sites: Coordinates | undefined,
    private readonly metric: Metric,
    private readonly scaling?: Result["scaling"],
  ) {
    const { dims } = points;
    if (sites && sites.dims !== dims) throw new InputError(`Points have ${dims} coordinates, but sites ${sites.dims}.`);
    if (metric === "haversine" && dims !== 2) {
      throw new InputError(`"haversine" takes [longitude, latitude], but the points have ${dims} coordinates.`);
    }
    this.pointCount = points.coords.length / dims;
    this.siteCount = (sites ?? points).coords.length / dims;
    this.selfCentered = !sites;
    this.width = metric === "haversine" ? 3 : scaling ? scaling.matrix.length / dims : dims;
    const own = this.toVectors(points.coords);
    this.vectors = { points: own, sites: sites ? this.toVectors(sites.coords) : own };
  }

  between(point: number, site: number): number {
    return this.measure(this.vectors.points, point, this.vectors.sites, site);
  }

  /** Between two points. */
  apart(a: number, b: number): number {
    return this.measure(this.vectors.points, a, this.vectors.points, b);
  }

  /** On the globe, the straight line under an arc. */
  chordOf(length: number): number {
    return this.metric === "haversine" ? 2 * EARTH_RADIUS * Math.sin(length / (2 * EARTH_RADIUS)) : length;
  }

  /** The coordinates of some points, axis by axis, in the space in which chords are measured. */
  axesOf(points: readonly number[]): Float64Array[] {
    const { width, vectors } = this;
    const unit = this.metric === "haversine" ? EARTH_RADIUS : 1;
    return range(width).map((axis) =>
      Float64Array.from(points, (point) => unit * vectors.points[point * width + axis]),
    );
  }

  /** Euclidean, in one or two dimensions. */
  get isPlanar(): boolean {
    return this.metric === "euclidean" && this.width <= 2;
  }

  /** The step from one point to another, in the plane. */
  offset(from: number, to: number): number[] {
    const { width, vectors } = this;
    return [0, 1].map((k) => (k < width ? vectors.points[to * width + k] - vectors.points[from * width + k] : 0));
  }

  /** The distances from the points, or the sites, to other positions. */
  towards(coords: ArrayLike<number>, side: Selection["side"]): (index: number, position: number) => number {
    const others = this.toVectors(coords);
    return (index, position) => this.measure(this.vectors[side], index, others, position);
  }

  slack(length: number): number {
    if (this.metric !== "haversine") return TOLERANCE * length + this.noise;
    // An arc found from its chord loses digits towards the antipode: up to half a metre there.
    const flatness = Math.max(Math.cos(length / (2 * EARTH_RADIUS)), 6e-8);
    return TOLERANCE * length + this.noise / flatness;
  }

  sumNear(around: Selection, among: Selection, reach: number, amountOf: (index: number) => number): Float64Array {
    const [from, to] = [this.vectors[around.side], this.vectors[among.side]];
    const sums = new Float64Array(around.indices.length);
    const search = {
      apart: (a: number, b: number) => this.measure(from, around.indices[a], from, around.indices[b]),
      distance: (a: number, target: number) => this.measure(from, around.indices[a], to, target),
      slack: (length: number) => this.slack(length),
      amountOf,
      reach,
    };
    sumWithin(search, range(sums.length), among.indices, sums);
    return sums;
  }

  private toVectors(coords: ArrayLike<number>): ArrayLike<number> {
    if (this.metric === "haversine") return this.onSphere(coords);
    return this.scaling ? this.scaled(coords, this.scaling) : coords;
  }

  private onSphere(coords: ArrayLike<number>): Float64Array {
    const vectors = new Float64Array((coords.length / 2) * 3);
    for (let i = 0; 2 * i < coords.length; i++) {
      const longitude = ((coords[2 * i] % 360) * Math.PI) / 180;
      const latitude = (coords[2 * i + 1] * Math.PI) / 180;
      vectors[3 * i] = Math.cos(latitude) * Math.cos(longitude);
      vectors[3 * i + 1] = Math.cos(latitude) * Math.sin(longitude);
      vectors[3 * i + 2] = Math.sin(latitude);
    }
    this.noise = 20 * Number.EPSILON * EARTH_RADIUS;
    return vectors;
  }

  private scaled(coords: ArrayLike<number>, { mean, matrix }: NonNullable<Result["scaling"]>): Float64Array {
    const { dims } = this.points;
    const vectors = new Float64Array((coords.length / dims) * this.width);
    for (let i = 0; i * dims < coords.length; i++) {
      let magnitude = 0;
      for (let row = 0; row < this.width; row++) {
        for (let k = 0; k < dims; k++) {
          const factor = matrix[row * dims + k];
          vectors[i * this.width + row] += factor * (coords[i * dims + k] - mean[k]);
          magnitude += Math.abs(factor) * (Math.abs(coords[i * dims + k]) + Math.abs(mean[k]));
        }
      }
      this.noise = Math.max(this.noise, 4 * Number.EPSILON * magnitude);
    }
    return vectors;
  }

  private measure(a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number): number {
    const { width } = this;
    let sum = 0;
    if (this.metric === "manhattan") {
      for (let k = 0; k < width; k++) sum += Math.abs(a[i * width + k] - b[j * width + k]);
      return sum;
    }
    for (let k = 0; k < width; k++) sum += (a[i * width + k] - b[j * width + k]) ** 2;
    if (this.metric === "haversine") {
      // The half angle from |a − b| and |a + b| keeps its digits both nearby and at the antipode.
      let opposite = 0;
      for (let k = 0; k < width; k++) opposite += (a[i * width + k] + b[j * width + k]) ** 2;
      return 2 * EARTH_RADIUS * Math.atan2(Math.sqrt(sum), Math.sqrt(opposite));
    }
    if (sum > 1e-280 && sum < Infinity) return Math.sqrt(sum);
    let length = 0; // The squares overflowed or lost digits.
    for (let k = 0; k < width; k++) length = Math.hypot(length, a[i * width + k] - b[j * width + k]);
    return length;
  }
}
