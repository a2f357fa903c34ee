import type { Neighbours } from "./neighbours.js";
import { sortByKey } from "./select.js";
import type { SiteIndex, Space } from "./space.js";

/** For each row, its reachable columns: those of row i are at `offsets[i]..offsets[i + 1]`. */
export interface Adjacency {
  readonly offsets: Int32Array;
  readonly ids: Int32Array;
  readonly distances: Float64Array;
}

/** Distances that the user measured. They may be asymmetric, break the triangle inequality, or be missing. */
export class MatrixSpace implements Space {
  readonly size: number;
  readonly isMetric = false;
  readonly dims = 0;
  work = 0;
  private readonly byPoint: SortedLists;
  private readonly bySite: SortedLists;

  /** `table` lists each point's sites by rising index. */
  constructor(
    readonly table: Adjacency,
    readonly siteCount: number,
    readonly selfCentered: boolean,
  ) {
    this.size = table.offsets.length - 1;
    this.byPoint = new SortedLists({ ...table, ids: table.ids.slice(), distances: table.distances.slice() });
    this.bySite = new SortedLists(transpose(table, siteCount));
  }

  /** Every site reaches every point. */
  get isComplete(): boolean {
    return this.table.ids.length === this.size * this.siteCount;
  }

  distance(point: number, site: number): number {
    const { offsets, ids, distances } = this.table;
    let low = offsets[point];
    let high = offsets[point + 1];
    if (high - low === this.siteCount) return distances[low + site];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (ids[middle] === site) return distances[middle];
      if (ids[middle] < site) low = middle + 1;
      else high = middle;
    }
    return Infinity;
  }

  distancesTo(site: number, points: Int32Array, start: number, end: number, into: Float64Array): void {
    for (let i = start; i < end; i++) into[i - start] = this.distance(points[i], site);
  }

  nearestPoints(site: number, limit: number, count: number, found: Neighbours): void {
    this.work += this.bySite.nearest(site, limit, count, found, null);
  }

  nearestSites(point: number, limit: number, count: number, found: Neighbours): void {
    this.work += this.byPoint.nearest(point, limit, count, found, null);
  }

  pointsWithin(site: number, limit: number, count: number, found: Neighbours): void {
    this.nearestPoints(site, limit, count, found);
  }

  indexSites(sites: Int32Array): SiteIndex {
    const positions = new Int32Array(this.siteCount).fill(-1);
    for (let i = 0; i < sites.length; i++) positions[sites[i]] = i;
    return {
      nearest: (point, limit, count, found) => {
        this.work += this.byPoint.nearest(point, limit, count, found, positions);
      },
    };
  }

  /** With no coordinates to average, candidates are ranked by their total distance to a sample of the points. */
  centralSites(
    points: Int32Array,
    start: number,
    end: number,
    count: number,
    found: Neighbours,
    weights?: Float64Array,
  ): void {
    const sample = sampleOf(points.subarray(start, end), weights);
    const candidates = new Set<number>();
    for (const point of sample) {
      if (this.selfCentered) candidates.add(point);
      else {
        this.nearestSites(point, Infinity, count, found);
        for (let j = 0; j < found.length; j++) candidates.add(found.ids[j]);
      }
    }
    found.length = 0;
    for (const site of candidates) {
      let total = 0;
      for (let i = 0; i < sample.length; i++) total += this.distance(sample[i], site);
      found.push(site, total);
    }
    this.work += candidates.size * sample.length;
    if (found.length > count) found.keepNearest(count);
  }

  /** The direction runs between the home sites of two points that are far apart. Needs a complete matrix. */
  project(points: Int32Array, start: number, end: number, keys: Float64Array): void {
    const homeOfFarthest = (site: number): number => {
      let farthest = points[start];
      for (let i = start; i < end; i++) {
        if (this.distance(points[i], site) > this.distance(farthest, site)) farthest = points[i];
      }
      return this.byPoint.first(farthest);
    };
    const from = homeOfFarthest(this.byPoint.first(points[start]));
    const to = homeOfFarthest(from);
    for (let i = start; i < end; i++) keys[i] = this.distance(points[i], from) - this.distance(points[i], to);
  }

  toLength(distance: number): number {
    return distance;
  }

  fromLength(length: number): number {
    return length;
  }
}

const SAMPLE_SIZE = 64;

/** With weights, each point comes about as often as its weight deserves. */
function sampleOf(points: Int32Array, weights?: Float64Array): Int32Array | number[] {
  const stride = Math.ceil(points.length / SAMPLE_SIZE);
  if (!weights) return points.filter((_, i) => i % stride === 0);
  const total = points.reduce((sum, point) => sum + weights[point], 0);
  const draws = Math.min(SAMPLE_SIZE, 4 * points.length);
  const sample: number[] = [];
  let due = 0.5;
  for (const point of points) for (due += (weights[point] / total) * draws; due >= 1; due--) sample.push(point);
  return sample;
}

/** Rows that are sorted by distance when first asked for. */
class SortedLists {
  private readonly isSorted: Uint8Array;

  constructor(private readonly lists: Adjacency) {
    this.isSorted = new Uint8Array(lists.offsets.length);
  }

  first(row: number): number {
    this.sort(row);
    return this.lists.ids[this.lists.offsets[row]];
  }

  /** `positions` renames ids, and hides those that it maps to −1. Returns the work done. */
  nearest(row: number, limit: number, count: number, found: Neighbours, positions: Int32Array | null): number {
    const { offsets, ids, distances } = this.lists;
    this.sort(row);
    found.length = 0;
    let i = offsets[row];
    for (; i < offsets[row + 1] && distances[i] <= limit && found.length < count; i++) {
      const id = positions ? positions[ids[i]] : ids[i];
      if (id >= 0) found.push(id, distances[i]);
    }
    return 1 + i - offsets[row];
  }

  private sort(row: number): void {
    if (this.isSorted[row]) return;
    sortByKey(this.lists.distances, this.lists.ids, this.lists.offsets[row], this.lists.offsets[row + 1]);
    this.isSorted[row] = 1;
  }
}

/** Swaps rows and columns. Each new row lists its columns by rising index. */
export function transpose({ offsets, ids, distances }: Adjacency, columns: number): Adjacency {
  const result = {
    offsets: new Int32Array(columns + 1),
    ids: new Int32Array(ids.length),
    distances: new Float64Array(ids.length),
  };
  for (let i = 0; i < ids.length; i++) result.offsets[ids[i] + 1]++;
  for (let column = 0; column < columns; column++) result.offsets[column + 1] += result.offsets[column];
  const cursors = result.offsets.slice();
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      const slot = cursors[ids[i]]++;
      result.ids[slot] = row;
      result.distances[slot] = distances[i];
    }
  }
  return result;
}
