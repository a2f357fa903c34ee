// For clusters of m and n points, with centroids a and b, let c = 1/m + 1/n. Swapping x = a + u with y = b + v gains
//   score(x) + score(y) − c|u + v|²,  where score(x) = 2(1 − c) u·(b − a) + 2c|u|² − (1 − c/2)|a − b|².
// A score takes one distance for each point, and two of them rule out nearly every pair.
import { gatherRows } from "../arrays.js";
import { NONE } from "../model/problem.js";
import { buildTree } from "../space/kd-build.js";
import { KdTree, squaredDistance } from "../space/kd-tree.js";
import type { Neighbours } from "../space/neighbours.js";
import type { Partition } from "../state/partition.js";
import { type CenterIndex, Cost } from "./cost.js";

export interface Vectors {
  readonly coords: Float64Array;
  readonly dims: number;
  /** How many points each vector stands for. Only the prices of single moves allow for that. */
  readonly masses?: Float64Array;
}

/** A space keeps each square finite, but not their sum over many points. A power of two changes no digit. */
export function normalise(coords: Float64Array): Float64Array {
  let isHuge = false;
  for (let i = 0; i < coords.length && !isHuge; i++) isHuge = Math.abs(coords[i]) > 2 ** 470;
  return isHuge ? coords.map((value) => value * 2 ** -32) : coords;
}

/** The sum of squared distances to centroids. Every price allows for how the centroids move. */
export class CentroidCost extends Cost {
  readonly hasSites = false;
  private readonly coords: Float64Array;
  private readonly dims: number;
  private readonly masses: Float64Array | undefined;
  /** Row-major, with a last row for the centroid of a cluster that has a gap. */
  private readonly centroids: Float64Array;
  private readonly held: Float64Array;

  constructor(
    partition: Partition,
    { coords, dims, masses }: Vectors,
    private readonly meter: { work: number },
    /** From each point to its centroid, squared, as of the last `refresh`. */
    private readonly squares: Float64Array,
  ) {
    super(partition);
    this.coords = coords;
    this.dims = dims;
    this.masses = masses;
    this.centroids = new Float64Array((partition.capacity + 1) * dims);
    this.held = new Float64Array(partition.capacity);
  }

  at(point: number, cluster: number): number {
    return this.massOf(point) * this.toCentroid(point, cluster);
  }

  shareOf(point: number): number {
    return this.at(point, this.partition.clusterOf[point]);
  }

  priceOfJoining(point: number, cluster: number): number {
    const held = this.held[cluster];
    return held > 0 ? (this.at(point, cluster) * held) / (held + this.massOf(point)) : 0;
  }

  gainOfLeaving(point: number): number {
    const held = this.held[this.partition.clusterOf[point]];
    const rest = held - this.massOf(point);
    return rest > 0 ? (this.shareOf(point) * held) / rest : 0;
  }

  priceOfTrade(leaving: number, joining: number): number {
    const { coords, centroids, dims } = this;
    const cluster = this.partition.clusterOf[leaving];
    const pull = 1 / this.held[cluster];
    let price = 0;
    for (let axis = 0; axis < dims; axis++) {
      const old = coords[leaving * dims + axis];
      const step = coords[joining * dims + axis] - old;
      price += step * ((1 - pull) * step + 2 * (old - centroids[cluster * dims + axis]));
    }
    return price;
  }

  rateMoves(from: number, to: number, gains: Float64Array, scores: Float64Array): Float64Array {
    const { squares, held } = this;
    const { members, start, size } = this.partition;
    const c = 1 / held[from] + 1 / held[to];
    const hurdle = (c / 2) * this.betweenCentroids(from, to);
    const leaving = leavingFactor(held[from]);
    const joining = joiningFactor(held[to]);
    for (let slot = 0; slot < size[from]; slot++) {
      const point = members[start[from] + slot];
      const there = this.toCentroid(point, to);
      gains[slot] = leaving * squares[point] - joining * there;
      scores[slot] = (1 + c) * squares[point] - (1 - c) * there - hurdle;
    }
    this.meter.work += size[from];
    return scores;
  }

  /** At best a member lies on the line between the centroids. */
  mostGain(from: number, to: number): number {
    const { held } = this;
    const radius = this.radii[from];
    const apart = Math.sqrt(this.betweenCentroids(from, to));
    const c = 1 / held[from] + 1 / held[to];
    const score = 2 * Math.abs(1 - c) * radius * apart + 2 * c * radius * radius - (1 - c / 2) * apart * apart;
    return Math.max(score, -this.leastPrice(from, apart, joiningFactor(held[to])));
  }

  priceFillers(donor: number, gap: number, leaving: number, ceiling: number): Float64Array | null {
    const { coords, centroids, squares, dims } = this;
    const { members, start, size, capacity } = this.partition;
    const staying = this.held[gap] - (leaving === NONE ? 0 : 1);
    const push = leaving !== NONE && staying > 0 ? 1 / staying : 0;
    for (let axis = 0; axis < dims; axis++) {
      const mean = centroids[gap * dims + axis];
      centroids[capacity * dims + axis] = push > 0 ? mean + (mean - coords[leaving * dims + axis]) * push : mean;
    }
    const joining = joiningFactor(staying);
    this.meter.work += 2;
    if (this.leastPrice(donor, Math.sqrt(this.betweenCentroids(donor, capacity)), joining) >= ceiling) return null;
    const prices = this.scratchFor(donor);
    const relief = leavingFactor(this.held[donor]);
    for (let slot = 0; slot < size[donor]; slot++) {
      const point = members[start[donor] + slot];
      prices[slot] = joining * this.toCentroid(point, capacity) - relief * squares[point];
    }
    this.meter.work += size[donor];
    return prices;
  }

  indexCenters(clusters: Int32Array): CenterIndex {
    const { coords, centroids, dims, meter } = this;
    const tree = new KdTree(buildTree(gatherRows(centroids, dims, clusters), dims), false);
    const near = (vectors: Float64Array) => (row: number, count: number, found: Neighbours) => {
      tree.aim(vectors, row).nearest(Infinity, count, found);
      for (let i = 0; i < found.length; i++) found.ids[i] = tree.data.order[found.ids[i]];
      meter.work += tree.work;
      tree.work = 0;
    };
    return { nearCenter: near(centroids), nearPoint: near(coords) };
  }

  farthestOf(cluster: number): number {
    return this.partition.membersOf(cluster).reduce((a, b) => (this.squares[b] > this.squares[a] ? b : a));
  }

  /** The member that is nearest to the centroid. */
  siteOf(cluster: number): number {
    return this.partition.membersOf(cluster).reduce((a, b) => (this.squares[b] < this.squares[a] ? b : a));
  }

  onLeave(point: number, cluster: number): void {
    this.book(point, cluster, -this.massOf(point));
  }

  onJoin(point: number, cluster: number): void {
    this.book(point, cluster, this.massOf(point));
  }

  onSeat(): void {}

  /** Works the centroid out afresh, so that the rounding of moves never adds up. */
  protected measure(cluster: number): number {
    const { coords, centroids, squares, dims } = this;
    const { members } = this.partition;
    const start = this.partition.start[cluster];
    const end = start + this.partition.size[cluster];
    for (let axis = 0; axis < dims && start < end; axis++) {
      // Offsets from a member make the centroid of equal points exactly their position.
      const origin = coords[members[start] * dims + axis];
      let sum = 0;
      for (let i = start + 1; i < end; i++) sum += coords[members[i] * dims + axis] - origin;
      centroids[cluster * dims + axis] = origin + sum / (end - start);
    }
    let total = 0;
    let largest = 0;
    for (let i = start; i < end; i++) {
      const square = this.toCentroid(members[i], cluster);
      squares[members[i]] = square;
      total += square;
      if (square > largest) largest = square;
    }
    this.radii[cluster] = Math.sqrt(largest);
    this.meter.work += 2 + 2 * (end - start);
    return total;
  }

  private book(point: number, cluster: number, mass: number): void {
    const { coords, centroids, dims } = this;
    this.held[cluster] += mass;
    const pull = this.held[cluster] > 0 ? mass / this.held[cluster] : 0;
    for (let axis = 0, at = cluster * dims; axis < dims; axis++, at++) {
      const value = coords[point * dims + axis];
      centroids[at] = pull === 1 ? value : centroids[at] + (value - centroids[at]) * pull;
    }
    this.markStale(cluster);
    this.meter.work += 3;
  }

  /** No member of `donor` moves to a centroid that is so far away for less. */
  private leastPrice(donor: number, apart: number, joining: number): number {
    const radius = this.radii[donor];
    const nearest = Math.max(0, apart - radius);
    return joining * nearest * nearest - leavingFactor(this.held[donor]) * radius * radius;
  }

  private massOf(point: number): number {
    return this.masses === undefined ? 1 : this.masses[point];
  }

  /** Squared, as is the next. */
  private toCentroid(point: number, cluster: number): number {
    return squaredDistance(this.coords, point * this.dims, this.centroids, cluster * this.dims, this.dims);
  }

  private betweenCentroids(a: number, b: number): number {
    return squaredDistance(this.centroids, a * this.dims, this.centroids, b * this.dims, this.dims);
  }
}

/** A point that joins so many raises their total by this many times its squared distance to their centroid. */
function joiningFactor(count: number): number {
  return count / (count + 1);
}

function leavingFactor(count: number): number {
  return count > 1 ? count / (count - 1) : 0;
}
