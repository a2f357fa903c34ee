import { grown } from "../parallel/memory.js";
import { squaresOfRows } from "./kernels.js";
import type { Neighbours } from "./neighbours.js";

/** Integers for each node: where its points start and end, and how far ahead its right child is (0 in a leaf). */
export const NODE_WIDTH = 3;

/** A leaf holds at most this many points, unless they all share one position. */
export const LEAF_SIZE = 24;

/** A kd-tree as flat arrays that workers can share. Nodes are in preorder, so a left child follows its parent. */
export interface KdData {
  readonly dims: number;
  /** Row-major, in the tree's order. */
  readonly coords: Float64Array;
  /** The original index of each point. */
  readonly order: Int32Array;
  readonly nodes: Int32Array;
  /** For each node, the low corner and then the high corner of the smallest box around its points. */
  readonly boxes: Float64Array;
}

/** Covers the rounding of a square, so that no point at exactly the limit is missed. */
const SQUARE_SLACK = 1 + 1e-15;

/** What visiting a node costs, in distances. */
const NODE_WORK = 4;

/**
 * Nearest and ball queries. A search compares *powers* (squared Euclidean or plain Manhattan distances). Boxes and
 * points sum their terms in the same order, so rounding never makes a box seem farther than a point inside it.
 */
export class KdTree {
  readonly size: number;
  /** Distances computed so far. */
  work = 0;
  private readonly dims: number;
  private readonly coords: Float64Array;
  private readonly nodes: Int32Array;
  private readonly boxes: Float64Array;
  private readonly query: Float64Array;
  /** The point that queries start from, or −1 if they start from another position. */
  private ownRow = -1;
  private readonly pendingNodes: number[] = [];
  private pendingPowers: Float64Array = new Float64Array(64);

  constructor(
    readonly data: KdData,
    private readonly manhattan: boolean,
  ) {
    this.size = data.order.length;
    this.dims = data.dims;
    this.coords = data.coords;
    this.nodes = data.nodes;
    this.boxes = data.boxes;
    this.query = new Float64Array(data.dims);
  }

  /** Sets the position that the next queries start from: row `row` of `coords`. */
  aim(coords: Float64Array, row: number): this {
    for (let axis = 0; axis < this.dims; axis++) this.query[axis] = coords[row * this.dims + axis];
    this.ownRow = coords === this.coords ? row : -1;
    return this;
  }

  /** The `count` nearest points within `limit`, in no order. */
  nearest(limit: number, count: number, found: Neighbours): void {
    this.search(limit, count, true, found);
  }

  /** The points within `limit`, in no order. Stops at `count` of them, near or not. */
  within(limit: number, count: number, found: Neighbours): void {
    this.search(limit, count, false, found);
  }

  private search(limit: number, count: number, wantsNearest: boolean, found: Neighbours): void {
    const { nodes, manhattan, ownRow } = this;
    // Only powers strictly below the ceiling matter, so a crowd of ties costs nothing once `count` are found.
    let ceiling = (manhattan ? limit : limit * limit) * SQUARE_SLACK + Number.MIN_VALUE;
    let trimAt = count;
    let pending = 0;
    let node = 0;
    found.length = 0;
    // The way to a point's own leaf shows in its number, which saves half of the boxes.
    while (ownRow >= 0 && nodes[node * NODE_WIDTH + 2] !== 0) {
      const right = node + nodes[node * NODE_WIDTH + 2];
      const goesRight = ownRow >= nodes[right * NODE_WIDTH];
      const other = goesRight ? node + 1 : right;
      node = goesRight ? right : node + 1;
      const power = this.boxPower(other);
      if (power < ceiling) this.defer(pending++, other, power);
      this.work += NODE_WORK;
    }
    while (this.size > 0 && count > 0) {
      const toRight = nodes[node * NODE_WIDTH + 2];
      if (toRight !== 0) {
        const left = this.boxPower(node + 1);
        const right = this.boxPower(node + toRight);
        this.work += NODE_WORK;
        if (left <= right) {
          if (right < ceiling) this.defer(pending++, node + toRight, right);
          node++;
          if (left < ceiling) continue;
        } else {
          if (left < ceiling) this.defer(pending++, node + 1, left);
          node += toRight;
          if (right < ceiling) continue;
        }
      } else {
        const before = found.length;
        this.scanLeaf(node, ceiling, count, found);
        if (!wantsNearest) {
          this.toDistances(before, limit, found);
          if (found.length >= count) break;
        } else if (found.length >= trimAt) {
          ceiling = found.keepNearest(count);
          trimAt = count + 1 + (count >> 1);
        }
      }
      while (pending > 0 && this.pendingPowers[pending - 1] >= ceiling) pending--;
      if (pending === 0) break;
      node = this.pendingNodes[--pending];
    }
    if (!wantsNearest) found.length = Math.min(found.length, count);
    else {
      if (found.length > count) found.keepNearest(count);
      this.toDistances(0, limit, found);
    }
  }

  private defer(slot: number, node: number, power: number): void {
    if (slot === this.pendingPowers.length) this.pendingPowers = grown(this.pendingPowers, 2 * slot);
    this.pendingNodes[slot] = node;
    this.pendingPowers[slot] = power;
  }

  private boxPower(node: number): number {
    const { boxes, query, dims, manhattan } = this;
    const low = 2 * dims * node;
    if ((dims === 2 || dims === 3) && !manhattan) {
      const x = gapTo(query[0], boxes[low], boxes[low + dims]);
      const y = gapTo(query[1], boxes[low + 1], boxes[low + dims + 1]);
      const z = dims === 3 ? gapTo(query[2], boxes[low + 2], boxes[low + 5]) : 0;
      return x * x + y * y + z * z;
    }
    let power = 0;
    for (let axis = 0; axis < dims; axis++) {
      const gap = gapTo(query[axis], boxes[low + axis], boxes[low + dims + axis]);
      power += manhattan ? gap : gap * gap;
    }
    return power;
  }

  /** Appends the leaf's points whose power is below the ceiling. Each is written first and kept by counting it. */
  private scanLeaf(node: number, ceiling: number, count: number, found: Neighbours): void {
    const { coords, query, dims } = this;
    const start = this.nodes[node * NODE_WIDTH];
    let end = this.nodes[node * NODE_WIDTH + 1];
    if (end - start > LEAF_SIZE && end - start > count) end = start + count;
    found.reserve(found.length + end - start);
    const { ids, distances } = found;
    let length = found.length;
    if (dims === 2 && !this.manhattan) {
      const x = query[0];
      const y = query[1];
      for (let i = start; i < end; i++) {
        const dx = coords[2 * i] - x;
        const dy = coords[2 * i + 1] - y;
        const power = dx * dx + dy * dy;
        ids[length] = i;
        distances[length] = power;
        length += +(power < ceiling);
      }
    } else if (dims === 3 && !this.manhattan) {
      const x = query[0];
      const y = query[1];
      const z = query[2];
      for (let i = start; i < end; i++) {
        const dx = coords[3 * i] - x;
        const dy = coords[3 * i + 1] - y;
        const dz = coords[3 * i + 2] - z;
        const power = dx * dx + dy * dy + dz * dz;
        ids[length] = i;
        distances[length] = power;
        length += +(power < ceiling);
      }
    } else {
      const first = length;
      if (!this.manhattan) squaresOfRows(coords, query, start, end, distances, first, dims);
      for (let i = start; i < end; i++) {
        const power = this.manhattan
          ? manhattanDistance(coords, i * dims, query, 0, dims)
          : distances[first + i - start];
        ids[length] = i;
        distances[length] = power;
        length += +(power < ceiling);
      }
    }
    found.length = length;
    this.work += end - start;
  }

  /** Turns the powers from position `from` on into distances, and drops those that only the slack let in. */
  private toDistances(from: number, limit: number, found: Neighbours): void {
    const { ids, distances } = found;
    let length = from;
    for (let i = from; i < found.length; i++) {
      const distance = this.manhattan ? distances[i] : Math.sqrt(distances[i]);
      ids[length] = ids[i];
      distances[length] = distance;
      length += +(distance <= limit);
    }
    found.length = length;
  }
}

/** From a value to an interval. x + |x| is exactly 2 × max(x, 0), and needs no branch. */
export function gapTo(value: number, low: number, high: number): number {
  const below = low - value;
  const above = value - high;
  return 0.5 * (below + Math.abs(below) + (above + Math.abs(above)));
}

/** Unrolled for speed, but summed in the plain order, so that every way to this distance gives the same bits. */
export function squaredDistance(a: Float64Array, atA: number, b: Float64Array, atB: number, dims: number): number {
  let sum = 0;
  let axis = 0;
  for (; axis + 4 <= dims; axis += 4) {
    const d0 = a[atA + axis] - b[atB + axis];
    const d1 = a[atA + axis + 1] - b[atB + axis + 1];
    const d2 = a[atA + axis + 2] - b[atB + axis + 2];
    const d3 = a[atA + axis + 3] - b[atB + axis + 3];
    sum = sum + d0 * d0 + d1 * d1 + d2 * d2 + d3 * d3;
  }
  for (; axis < dims; axis++) {
    const difference = a[atA + axis] - b[atB + axis];
    sum += difference * difference;
  }
  return sum;
}

export function manhattanDistance(a: Float64Array, atA: number, b: Float64Array, atB: number, dims: number): number {
  let sum = 0;
  for (let axis = 0; axis < dims; axis++) sum += Math.abs(a[atA + axis] - b[atB + axis]);
  return sum;
}
