// What the search minimises once the constraints and the radius are settled.
import type { VectorSpace } from "../space/vector-space.js";
import type { Level } from "./level.js";

/** `reach` is the distance from the area to the region's center. */
export interface Cost {
  /** Whether regions have a point or a site as their center. */
  readonly hasCenters: boolean;
  /** What the total gains when an area joins a region (`sign` 1), or loses when it leaves (−1). */
  marginal(area: number, region: number, reach: number, sign: number): number;
  /** A member's part of the total. */
  share(area: number, region: number, reach: number): number;
  /** Makes distances near this one cost much more, which leaves regions room to give way. Infinity ends that. */
  avoid(rim: number): void;
  /** Hears that an area has joined or left. */
  book(area: number, region: number, sign: number): void;
}

/** A unit of distance at the rim costs this many more. That grows with the eighth power, up to a ratio to the rim. */
const RIM_COST = 100;
const OUTER_RIM = 1.3;

/** The sum of distances, each times the area's mass. One that is infinite is left to the penalties. */
export class DistanceCost implements Cost {
  readonly hasCenters = true;
  private inverseRim = Number.NaN;

  constructor(private readonly masses: Float64Array) {
    this.avoid(Infinity);
  }

  marginal(area: number, region: number, reach: number): number {
    return this.share(area, region, reach);
  }

  share(area: number, _region: number, reach: number): number {
    if (reach === Infinity) return 0;
    const ratio = Math.min(reach * this.inverseRim, OUTER_RIM);
    const fourth = ratio * ratio * (ratio * ratio);
    return this.masses[area] * reach * (1 + RIM_COST * fourth * fourth);
  }

  avoid(rim: number): void {
    this.inverseRim = rim > 0 ? 1 / rim : 0;
  }

  book(): void {}
}

/** The sum of squared distances to centroids. */
export class VarianceCost implements Cost {
  readonly hasCenters = false;
  private readonly dims: number;
  private readonly masses: Float64Array;
  /** Row-major: the centroid of each area, and the sum of each region. Both are measured from the first point. */
  private readonly means: Float64Array;
  private readonly sums: Float64Array;
  private readonly held: Float64Array;

  constructor({ coords, dims }: VectorSpace, { size, areaOf, counts }: Level) {
    this.dims = dims;
    this.masses = counts;
    this.means = new Float64Array(size * dims);
    this.sums = new Float64Array(size * dims);
    this.held = new Float64Array(size);
    for (const [point, area] of areaOf.entries()) {
      for (let axis = 0; axis < dims; axis++) {
        this.means[area * dims + axis] += (coords[point * dims + axis] - coords[axis]) / counts[area];
      }
    }
  }

  marginal(area: number, region: number, _reach: number, sign: number): number {
    const after = this.held[region] + sign * this.masses[area];
    return after > 0 ? (this.share(area, region) * this.held[region]) / after : 0;
  }

  share(area: number, region: number): number {
    const { dims, means, sums } = this;
    const inverse = 1 / this.held[region];
    let square = 0;
    for (let axis = 0; axis < dims; axis++) {
      const offset = means[area * dims + axis] - sums[region * dims + axis] * inverse;
      square += offset * offset;
    }
    return this.masses[area] * square;
  }

  avoid(): void {}

  book(area: number, region: number, sign: number): void {
    const { dims, means, sums } = this;
    const mass = sign * this.masses[area];
    this.held[region] += mass;
    for (let axis = 0; axis < dims; axis++) sums[region * dims + axis] += mass * means[area * dims + axis];
    if (this.held[region] === 0) sums.fill(0, region * dims, (region + 1) * dims);
  }
}
