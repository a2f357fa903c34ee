import { meansOf } from "../../cost/centroids.js";
import type { ClusterLists } from "../../model/cluster-lists.js";
import { priceOfDistance } from "../../model/effort.js";
import { squaredDistance } from "../../space/kd-tree.js";
import { distancesInMany } from "../../space/kernels.js";
import type { VectorSpace } from "../../space/vector-space.js";
import type { Centers, Share } from "./centers.js";

/** Centers that lie anywhere, where a point costs its squared distance. */
export class Means implements Centers {
  work = 0;
  readonly sites: Int32Array;
  private positions: Float64Array[];

  /** They start at the centroids of these clusters. */
  constructor(
    private readonly space: VectorSpace,
    { sites, offsets, members }: ClusterLists,
  ) {
    const { coords, dims } = space;
    const means = meansOf(coords, dims, offsets, members);
    this.sites = sites;
    this.positions = Array.from(sites, (_, center) => means.subarray(center * dims, (center + 1) * dims));
  }

  costOf(point: number, center: number): number {
    const { coords, dims } = this.space;
    return squaredDistance(coords, point * dims, this.positions[center], 0, dims);
  }

  measure(center: number, points: Int32Array, into: Float64Array): void {
    const { coords, dims } = this.space;
    distancesInMany(coords, this.positions[center], 0, points, 0, points.length, into, dims);
    for (let i = 0; i < points.length; i++) into[i] *= into[i];
    this.work += points.length * priceOfDistance(this.space);
  }

  seatOf(): number {
    return -1;
  }

  /** Sums offsets from a first member, so that a common offset costs no digits. */
  recenter(center: number, { points, weights }: Share): void {
    const { coords, dims } = this.space;
    const origin = points[0] * dims;
    const sums = new Float64Array(dims);
    let total = 0;
    for (let i = 0; i < points.length; i++) {
      const at = points[i] * dims;
      for (let axis = 0; axis < dims; axis++) sums[axis] += weights[i] * (coords[at + axis] - coords[origin + axis]);
      total += weights[i];
    }
    this.positions[center] = sums.map((sum, axis) => coords[origin + axis] + sum / total);
    this.work += 2 * points.length * priceOfDistance(this.space);
  }

  moveTo(center: number, point: number): boolean {
    const { coords, dims } = this.space;
    this.positions[center] = coords.slice(point * dims, (point + 1) * dims);
    return true;
  }

  /** The member nearest to the center. */
  siteFor(center: number, members: Int32Array): number {
    const costs = new Float64Array(members.length);
    this.measure(center, members, costs);
    return members[costs.indexOf(costs.reduce((least, cost) => Math.min(least, cost)))];
  }

  placeOf(center: number): Float64Array {
    return this.positions[center];
  }

  restore(places: readonly Float64Array[]): void {
    this.positions = [...places];
  }
}
