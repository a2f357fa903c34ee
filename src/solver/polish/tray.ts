import type { VectorSpace } from "../../space/vector-space.js";
import type { Arena } from "../arena.js";
import type { ClusterLists } from "../cluster-lists.js";
import type { Tariff } from "./roster.js";

/** Room in each cluster for members that join it. */
const SPARE_SLOTS = 8;

/** A small excess would cost too little to be mended, so the penalty is counted from this share of the limit. */
const PENALTY_FROM = 0.8;

// Which member is the best is a coin toss to the processor. So members are ranked without branches, by whole numbers
// that hold a rounded score above the member's place. A score that overflows only makes a poorer candidate.
const PLACE_BITS = 8;
const LAST_PLACE = (1 << PLACE_BITS) - 1;
const RESOLUTION = 1024;
const HIGHEST = 0x7fffffff;

/**
 * The clusters of one block, in up to three Euclidean dimensions. Cluster c keeps its members, two or more, and their
 * coordinates in the slots `[start[c], start[c] + size[c])`, with its center first. Distances are the space's, to the bit.
 */
export class Tray {
  readonly start: Int32Array;
  readonly size: Int32Array;
  private readonly members: Int32Array;
  /** Three for each slot. */
  private readonly coords: Float64Array;
  // As of each cluster's last `recenter`:
  readonly centroids: Float64Array;
  /** From the centroid to the farthest member. */
  readonly extent: Float64Array;
  readonly cost: Float64Array;
  /** The place in the cluster of a member beyond the limit, or 0. */
  readonly stray: Int32Array;
  // These start as fractions, or the engine would take them for whole numbers and later compile all code again.
  /** What the member that `offer` has named would gain. */
  gain = 0.5;
  private limit = 0.5;
  private penalty = 0.5;

  /** No cluster grows beyond `most` members. */
  constructor(space: VectorSpace, tariff: Tariff, most: number, lists: ClusterLists, arena: Arena) {
    const { offsets } = lists;
    const count = lists.sites.length;
    this.limit = tariff.limit;
    this.penalty = tariff.penalty;
    this.start = arena.takeInts(count + 1);
    this.size = arena.takeInts(count);
    this.centroids = arena.takeFloats(3 * count);
    this.extent = arena.takeFloats(count);
    this.cost = arena.takeFloats(count);
    this.stray = arena.takeInts(count);
    for (let c = 0; c < count; c++) {
      this.size[c] = offsets[c + 1] - offsets[c];
      this.start[c + 1] = this.start[c] + Math.min(most, this.size[c] + SPARE_SLOTS);
    }
    this.members = arena.takeInts(this.start[count]);
    this.coords = arena.takeFloats(3 * this.start[count]);
    for (let c = 0; c < count; c++) this.load(c, space, lists);
  }

  private load(cluster: number, space: VectorSpace, { sites, offsets, members }: ClusterLists): void {
    const { coords, dims } = space;
    const first = this.start[cluster];
    let center = 0;
    for (let i = 0; i < this.size[cluster]; i++) {
      const point = members[offsets[cluster] + i];
      this.members[first + i] = point;
      for (let axis = 0; axis < dims; axis++) this.coords[3 * (first + i) + axis] = coords[dims * point + axis];
      center += i * +(point === sites[cluster]);
    }
    this.swap(first, first + center);
    // Near enough to scale the scores of the first `recenter`.
    this.extent[cluster] = space.distance(this.members[first + 1], sites[cluster]);
  }

  private costAt(x: number, y: number, z: number): number {
    const distance = Math.sqrt(x * x + y * y + z * z);
    // Worked out before it is needed, or the first stray would make the engine compile all code again.
    const penalised = distance + this.penalty * (distance - PENALTY_FROM * this.limit);
    return distance > this.limit ? penalised : distance;
  }

  /** The slot of the member that lies farthest towards another cluster's center, or of the stray. Sets `gain`. */
  offer(cluster: number, other: number, prefersStray: boolean): number {
    const { coords, start } = this;
    const size = Math.min(this.size[cluster], LAST_PLACE);
    const from = 3 * start[cluster];
    const to = 3 * start[other];
    const x = coords[to] - coords[from];
    const y = coords[to + 1] - coords[from + 1];
    const z = coords[to + 2] - coords[from + 2];
    const scale = RESOLUTION / (x * x + y * y + z * z);
    const origin = coords[from] * x + coords[from + 1] * y + coords[from + 2] * z;
    let best = 1 - (1 << 30);
    for (let i = 1, at = from + 3; i < size; i++, at = (at + 3) | 0) {
      const score = (coords[at] * x + coords[at + 1] * y + coords[at + 2] * z - origin) * scale;
      const lead = (((score << PLACE_BITS) | i) - best) | 0;
      best = (best + (lead & ~(lead >> 31))) | 0;
    }
    const stray = this.stray[cluster];
    const slot = start[cluster] + (stray > 0 && prefersStray && stray < size ? stray : best & LAST_PLACE);
    const px = coords[3 * slot];
    const py = coords[3 * slot + 1];
    const pz = coords[3 * slot + 2];
    this.gain =
      this.costAt(px - coords[from], py - coords[from + 1], pz - coords[from + 2]) -
      this.costAt(px - coords[to], py - coords[to + 1], pz - coords[to + 2]);
    return slot;
  }

  /** Tries the two other members that are nearest the centroid as the center. */
  recenter(cluster: number): void {
    const { coords, centroids } = this;
    const first = this.start[cluster];
    const size = this.size[cluster];
    let x = 0;
    let y = 0;
    let z = 0;
    for (let i = 0, at = 3 * first; i < size; i++, at = (at + 3) | 0) {
      x += coords[at];
      y += coords[at + 1];
      z += coords[at + 2];
    }
    centroids[3 * cluster] = x /= size;
    centroids[3 * cluster + 1] = y /= size;
    centroids[3 * cluster + 2] = z /= size;
    const scale = RESOLUTION / this.extent[cluster] / this.extent[cluster];
    let nearest = HIGHEST - LAST_PLACE;
    let second = nearest;
    let widest = 0;
    for (let i = 0, at = 3 * first; i < size; i++, at = (at + 3) | 0) {
      const dx = coords[at] - x;
      const dy = coords[at + 1] - y;
      const dz = coords[at + 2] - z;
      const square = dx * dx + dy * dy + dz * dz;
      widest += (square - widest) * +(square > widest);
      if (i === 0) continue;
      const rank = (((square * scale) << PLACE_BITS) | i) & HIGHEST;
      const lead = (rank - nearest) & ((rank - nearest) >> 31);
      nearest = (nearest + lead) | 0;
      const rest = (rank - lead - second) | 0;
      second = (second + (rest & (rest >> 31))) | 0;
    }
    this.extent[cluster] = Math.sqrt(widest);
    this.centerAtBest(cluster, first + (nearest & LAST_PLACE), first + (second & LAST_PLACE));
  }

  private centerAtBest(cluster: number, a: number, b: number): void {
    const { coords } = this;
    const first = this.start[cluster];
    const size = this.size[cluster];
    const x = coords[3 * first];
    const y = coords[3 * first + 1];
    const z = coords[3 * first + 2];
    const ax = coords[3 * a];
    const ay = coords[3 * a + 1];
    const az = coords[3 * a + 2];
    const bx = coords[3 * b];
    const by = coords[3 * b + 1];
    const bz = coords[3 * b + 2];
    let atFirst = 0;
    let atA = 0;
    let atB = 0;
    let stray = 0;
    for (let i = 0, at = 3 * first; i < size; i++, at = (at + 3) | 0) {
      const px = coords[at];
      const py = coords[at + 1];
      const pz = coords[at + 2];
      const cost = this.costAt(px - x, py - y, pz - z);
      stray += (i - stray) * +(cost > this.limit);
      atFirst += cost;
      atA += this.costAt(px - ax, py - ay, pz - az);
      atB += this.costAt(px - bx, py - by, pz - bz);
    }
    const least = Math.min(atFirst, atA, atB);
    this.cost[cluster] = least;
    this.stray[cluster] = stray;
    if (least < atFirst) this.swap(first, least === atA ? a : b);
  }

  swap(a: number, b: number): void {
    const { members, coords } = this;
    const point = members[a];
    members[a] = members[b];
    members[b] = point;
    for (let axis = 0; axis < 3; axis++) {
      const value = coords[3 * a + axis];
      coords[3 * a + axis] = coords[3 * b + axis];
      coords[3 * b + axis] = value;
    }
  }

  /** How many more members a cluster may take. */
  room(cluster: number): number {
    return this.start[cluster + 1] - this.start[cluster] - this.size[cluster];
  }

  /** Of the member in a slot, if it were in this cluster. */
  costIn(slot: number, cluster: number): number {
    const { coords } = this;
    const at = 3 * slot;
    const center = 3 * this.start[cluster];
    return this.costAt(
      coords[at] - coords[center],
      coords[at + 1] - coords[center + 1],
      coords[at + 2] - coords[center + 2],
    );
  }

  transfer(from: number, slot: number, to: number): void {
    this.swap(slot, this.start[to] + this.size[to]++);
    this.swap(slot, this.start[from] + --this.size[from]);
  }

  /** Hands each member to the cluster that `heirs` names for its slot. The empty cluster is to be left alone. */
  dissolve(cluster: number, heirs: Int32Array): void {
    const first = this.start[cluster];
    for (let slot = first + this.size[cluster] - 1; slot >= first; slot--) this.transfer(cluster, slot, heirs[slot]);
    this.cost[cluster] = 0;
  }

  writeTo(centerOf: Int32Array): void {
    const { members, start, size } = this;
    for (let c = 0; c < size.length; c++) {
      for (let slot = start[c]; slot < start[c] + size[c]; slot++) centerOf[members[slot]] = members[start[c]];
    }
  }
}
