import { gatherRows } from "../arrays.js";
import { type Embedding, fromLength, toLength } from "./embedding.js";
import { buildTree } from "./kd-build.js";
import { type KdData, KdTree, manhattanDistance, squaredDistance } from "./kd-tree.js";
import { distancesIn2, distancesIn3, distancesInMany } from "./kernels.js";
import type { Neighbours } from "./neighbours.js";
import type { SiteIndex, Space } from "./space.js";

/** A vector space as plain data that workers can share. */
export interface VectorData {
  readonly embedding: Embedding;
  readonly points: KdData;
  /** Null if the points are their own sites. */
  readonly sites: KdData | null;
}

/** This many points are enough to tell along which axis a set spreads most. */
const PROJECTION_SAMPLE = 64;
const MEDIAN_STEPS = 4;

/** Centroids, free centers, cuts along a direction and the cells of a tree need these. */
export function hasCoordinates(space: Space): space is VectorSpace {
  return space instanceof VectorSpace;
}

/** Points with coordinates, in kd-tree order. */
export class VectorSpace implements Space {
  readonly size: number;
  readonly siteCount: number;
  readonly selfCentered: boolean;
  readonly isMetric = true;
  work = 0;
  /** Of the embedded vectors: 3 for geographic points. */
  readonly dims: number;
  readonly extent: number;
  readonly coords: Float64Array;
  readonly siteCoords: Float64Array;
  readonly manhattan: boolean;
  readonly pointTree: KdTree;
  readonly siteTree: KdTree;
  /** 2 or 3 where Euclidean distance has a formula without a loop, and otherwise 0. */
  private readonly unrolled: number;
  private readonly centroid: Float64Array;

  constructor(readonly data: VectorData) {
    const { points, sites, embedding } = data;
    this.manhattan = embedding.metric === "manhattan";
    this.dims = points.dims;
    this.extent = embedding.metric === "haversine" ? 2 : points.dims;
    this.coords = points.coords;
    this.siteCoords = (sites ?? points).coords;
    this.pointTree = new KdTree(points, this.manhattan);
    this.siteTree = sites ? new KdTree(sites, this.manhattan) : this.pointTree;
    this.size = this.pointTree.size;
    this.siteCount = this.siteTree.size;
    this.selfCentered = !sites;
    this.unrolled = this.manhattan || this.dims > 3 || this.dims < 2 ? 0 : this.dims;
    this.centroid = new Float64Array(this.dims);
  }

  distance(point: number, site: number): number {
    return this.between(point, this.siteCoords, site);
  }

  /** From a point to row `row` of other embedded vectors. */
  between(point: number, vectors: Float64Array, row: number): number {
    const { coords, unrolled } = this;
    if (unrolled === 0) return this.betweenInGeneral(point, vectors, row);
    const a = unrolled * point;
    const b = unrolled * row;
    const dx = coords[a] - vectors[b];
    const dy = coords[a + 1] - vectors[b + 1];
    const dz = unrolled === 3 ? coords[a + 2] - vectors[b + 2] : 0;
    return Math.sqrt(dx * dx + dy * dy + dz * dz);
  }

  private betweenInGeneral(point: number, vectors: Float64Array, row: number): number {
    const { coords, dims } = this;
    if (this.manhattan) return manhattanDistance(coords, point * dims, vectors, row * dims, dims);
    return Math.sqrt(squaredDistance(coords, point * dims, vectors, row * dims, dims));
  }

  distancesTo(site: number, points: Int32Array, start: number, end: number, into: Float64Array): void {
    this.distancesToRow(this.siteCoords, site, points, start, end, into);
  }

  private distancesToRow(
    vectors: Float64Array,
    row: number,
    points: Int32Array,
    start: number,
    end: number,
    into: Float64Array,
  ): void {
    const { coords, dims, unrolled } = this;
    if (unrolled === 2) distancesIn2(coords, vectors, 2 * row, points, start, end, into);
    else if (unrolled === 3) distancesIn3(coords, vectors, 3 * row, points, start, end, into);
    else if (!this.manhattan) distancesInMany(coords, vectors, dims * row, points, start, end, into, dims);
    else for (let i = start; i < end; i++) into[i - start] = this.betweenInGeneral(points[i], vectors, row);
  }

  nearestPoints(site: number, limit: number, count: number, found: Neighbours): void {
    this.pointTree.aim(this.siteCoords, site).nearest(limit, count, found);
    this.charge(this.pointTree);
  }

  nearestSites(point: number, limit: number, count: number, found: Neighbours): void {
    this.siteTree.aim(this.coords, point).nearest(limit, count, found);
    this.charge(this.siteTree);
  }

  pointsWithin(site: number, limit: number, count: number, found: Neighbours): void {
    this.pointTree.aim(this.siteCoords, site).within(limit, count, found);
    this.charge(this.pointTree);
  }

  indexSites(sites: Int32Array): SiteIndex {
    const tree = new KdTree(buildTree(gatherRows(this.siteCoords, this.dims, sites), this.dims), this.manhattan);
    return new TreeIndex(this, tree);
  }

  centralSites(
    points: Int32Array,
    start: number,
    end: number,
    count: number,
    found: Neighbours,
    weights?: Float64Array,
  ): void {
    const { coords, dims, centroid } = this;
    for (let axis = 0; axis < dims; axis++) {
      let sum = 0;
      for (let i = start; i < end; i++) sum += coords[points[i] * dims + axis];
      centroid[axis] = sum / (end - start);
    }
    this.work += 2 * (end - start);
    if (weights) this.moveToMedian(points, start, end, weights, found);
    if (this.selfCentered) {
      found.reserve(end - start);
      const { ids, distances } = found;
      for (let i = start; i < end; i++) ids[i - start] = points[i];
      if (end - start > count) this.distancesToRow(centroid, 0, points, start, end, distances);
      found.length = end - start;
      if (found.length > count) found.keepNearest(count);
    } else {
      this.siteTree.aim(centroid, 0).nearest(Infinity, count, found);
      this.charge(this.siteTree);
    }
  }

  /** Weiszfeld's steps from `centroid`, the first of them to the weighted mean. */
  private moveToMedian(
    points: Int32Array,
    start: number,
    end: number,
    weights: Float64Array,
    scratch: Neighbours,
  ): void {
    const { coords, dims, centroid } = this;
    scratch.reserve(end - start);
    const pulls = scratch.distances;
    for (let step = 0; step < MEDIAN_STEPS; step++) {
      if (step === 0) pulls.fill(1, 0, end - start);
      else this.distancesToRow(centroid, 0, points, start, end, pulls);
      let total = 0;
      for (let i = start; i < end; i++) {
        pulls[i - start] = weights[points[i]] / pulls[i - start];
        total += pulls[i - start];
      }
      this.work += 2 * (end - start);
      // The step has ended on a point.
      if (total === Infinity) return;
      for (let axis = 0; axis < dims; axis++) {
        let sum = 0;
        for (let i = start; i < end; i++) sum += pulls[i - start] * coords[points[i] * dims + axis];
        centroid[axis] = sum / total;
      }
    }
  }

  project(points: Int32Array, start: number, end: number, keys: Float64Array): void {
    const { coords, dims } = this;
    const axis = this.axisOf(points, start, end);
    for (let i = start; i < end; i++) keys[i] = coords[points[i] * dims + axis];
  }

  /** An axis along which `points[start..end)` spread widely. */
  axisOf(points: Int32Array, start: number, end: number): number {
    const axis = this.widestAxis(points, start, end, 1 + (((end - start) / PROJECTION_SAMPLE) | 0));
    return axis >= 0 ? axis : Math.max(0, this.widestAxis(points, start, end, 1));
  }

  /** The axis of greatest variance among every `stride`th point, or −1 if they all share one position. */
  private widestAxis(points: Int32Array, start: number, end: number, stride: number): number {
    const { coords, dims } = this;
    let widest = -1;
    let widestSpread = 0;
    for (let axis = 0; axis < dims; axis++) {
      const origin = coords[points[start] * dims + axis];
      let count = 0;
      let sum = 0;
      let squares = 0;
      for (let i = start; i < end; i += stride) {
        const offset = coords[points[i] * dims + axis] - origin;
        sum += offset;
        squares += offset * offset;
        count++;
      }
      const spread = squares - sum * (sum / count);
      if (spread > widestSpread) {
        widest = axis;
        widestSpread = spread;
      }
    }
    return widest;
  }

  toLength(distance: number): number {
    return toLength(this.data.embedding, distance);
  }

  fromLength(length: number): number {
    return fromLength(this.data.embedding, length);
  }

  /** Moves a tree's count of work to this space's. */
  charge(tree: KdTree): void {
    this.work += tree.work;
    tree.work = 0;
  }
}

class TreeIndex implements SiteIndex {
  constructor(
    private readonly space: VectorSpace,
    private readonly tree: KdTree,
  ) {}

  nearest(point: number, limit: number, count: number, found: Neighbours): void {
    const { space, tree } = this;
    tree.aim(space.coords, point).nearest(limit, count, found);
    for (let i = 0; i < found.length; i++) found.ids[i] = tree.data.order[found.ids[i]];
    space.charge(tree);
  }
}
