// The hashed grid of Lemma 2.2, for up to three dimensions.
import { scramble } from "../random.js";
import { countOf, rootOf, type Vectors } from "./vectors.js";

/** In d dimensions a ball meets 3^d cells, and from 81 on the tree is faster. */
const MOST_DIMS = 3;
/** Cell numbers must be whole numbers that doubles tell apart. */
const MOST_CELLS = 2 ** 48;
/** Covers the rounding of a distance, so that no point at exactly the radius is missed. */
const REACH_SLACK = 1 + 1e-14;
/** Runs of this many cells along the first axis are hashed as one, so neighbouring cells are neighbours in memory. */
const RUN_BITS = 8;
const RUN = 1 << RUN_BITS;

export function fitsGrid({ coords, dims }: Vectors, radius: number): boolean {
  // Below this radius, squares of differences may vanish and put points of distant cells at a distance of 0.
  if (dims > MOST_DIMS || !(radius > 1e-150 && radius < 1e300)) return false;
  const limit = radius * MOST_CELLS;
  for (let i = 0; i < coords.length; i++) if (Math.abs(coords[i]) > limit) return false;
  return true;
}

/**
 * Points sorted by the hash of their cell, whose side is the radius. Cells that share a bucket are not told apart:
 * that only adds candidates, and their distances decide. Rows number the points in this sorted order.
 */
export class Grid {
  /** The point in each row. */
  readonly order: Int32Array;
  /** The number of the nearest center that each row has met. */
  readonly labels: Int32Array;
  work = 0;
  private readonly powers: Float64Array;
  private readonly coords: Float64Array;
  /** Bucket b holds the rows from `starts[b]` up to `starts[b + 1]`. */
  private readonly starts: Int32Array;
  private readonly mask: number;
  private readonly dims: number;
  private readonly manhattan: boolean;
  private readonly perUnit: number;
  private readonly reach: number;

  constructor(vectors: Vectors, radius: number) {
    const count = countOf(vectors);
    this.dims = vectors.dims;
    this.manhattan = vectors.manhattan;
    this.reach = radius * REACH_SLACK;
    this.perUnit = 1 / this.reach;
    this.mask = 2 ** Math.ceil(Math.log2(count + 1)) - 1;
    this.starts = new Int32Array(this.mask + RUN + 1);
    this.order = new Int32Array(count);
    this.coords = new Float64Array(vectors.coords.length);
    this.powers = new Float64Array(count).fill(Infinity);
    this.labels = new Int32Array(count);
    // The labels are not needed yet, and lend their memory.
    this.countBuckets(vectors.coords, this.labels);
    this.fillBuckets(vectors.coords, this.labels);
  }

  /** From a row to the nearest center that it has met. */
  gap(row: number): number {
    return rootOf(this.powers[row], this.manhattan);
  }

  /** Offers a new center to all points in its neighbourhood. */
  scoop(row: number, label: number): void {
    const { coords, dims, reach, starts } = this;
    const x = coords[row * dims];
    const y = dims > 1 ? coords[row * dims + 1] : 0;
    const z = dims > 2 ? coords[row * dims + 2] : 0;
    const reachY = dims > 1 ? reach : 0;
    const reachZ = dims > 2 ? reach : 0;
    const firstX = this.cell(x - reach);
    const width = this.cell(x + reach) - firstX + 1;
    const lastY = this.cell(y + reachY);
    const lastZ = this.cell(z + reachZ);
    const inFirstRun = Math.min(width, RUN - (firstX & (RUN - 1))) | 0;
    for (let cellZ = this.cell(z - reachZ); cellZ <= lastZ; cellZ++) {
      for (let cellY = this.cell(y - reachY); cellY <= lastY; cellY++) {
        const bucket = this.bucket(firstX | 0, cellY | 0, cellZ | 0);
        this.offer(row, label, starts[bucket], starts[bucket + inFirstRun]);
        if (inFirstRun === width) continue;
        const next = this.bucket((firstX + inFirstRun) | 0, cellY | 0, cellZ | 0);
        this.offer(row, label, starts[next], starts[(next + width - inFirstRun) | 0]);
      }
    }
  }

  private offer(center: number, label: number, start: number, end: number): void {
    const { coords, dims, manhattan, powers, labels } = this;
    const x = coords[center * dims];
    const y = dims > 1 ? coords[center * dims + 1] : 0;
    const z = dims > 2 ? coords[center * dims + 2] : 0;
    for (let row = start, at = start * dims; row < end; row++, at += dims) {
      const dx = coords[at] - x;
      const dy = dims > 1 ? coords[at + 1] - y : 0;
      const dz = dims > 2 ? coords[at + 2] - z : 0;
      const power = manhattan ? Math.abs(dx) + Math.abs(dy) + Math.abs(dz) : dx * dx + dy * dy + dz * dz;
      if (power >= powers[row]) continue;
      powers[row] = power;
      labels[row] = label;
    }
    this.work += end - start + 1;
  }

  private cell(coordinate: number): number {
    return Math.floor(coordinate * this.perUnit);
  }

  /** Takes the low 32 bits of each cell number. */
  private bucket(x: number, y: number, z: number): number {
    const run = scramble((scramble((y + Math.imul(z, 0x9e3779b1)) | 0) + (x >> RUN_BITS)) | 0);
    return (run & this.mask) + (x & (RUN - 1));
  }

  /** Leaves the end of each bucket in `starts`. */
  private countBuckets(source: Float64Array, buckets: Int32Array): void {
    const { dims, starts } = this;
    for (let point = 0, at = 0; point < buckets.length; point++, at += dims) {
      const y = dims > 1 ? this.cell(source[at + 1]) | 0 : 0;
      const z = dims > 2 ? this.cell(source[at + 2]) | 0 : 0;
      buckets[point] = this.bucket(this.cell(source[at]) | 0, y, z);
    }
    // A loop of its own lets many cache misses overlap.
    for (let point = 0; point < buckets.length; point++) starts[buckets[point]]++;
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
  }

  private fillBuckets(source: Float64Array, buckets: Int32Array): void {
    const { dims, starts, order, coords } = this;
    for (let point = buckets.length - 1; point >= 0; point--) order[--starts[buckets[point]]] = point;
    for (let row = 0, to = 0; row < order.length; row++, to += dims) {
      const from = order[row] * dims;
      coords[to] = source[from];
      if (dims > 1) coords[to + 1] = source[from + 1];
      if (dims > 2) coords[to + 2] = source[from + 2];
    }
  }
}
