// Lemma 2.2 and Corollary 2.3: an r-net with its nearest-center assignment. Lemma 3.4: whether it is valid.
import type { Steps } from "../parallel/steps.js";
import { buildTree } from "../space/kd-build.js";
import { KdTree } from "../space/kd-tree.js";
import { Neighbours } from "../space/neighbours.js";
import { fitsGrid, Grid } from "./grid.js";
import { type Vectors, WORK_BETWEEN_PAUSES } from "./vectors.js";

/** Centers, with every point assigned to a nearest one. */
export interface Cover {
  /** The index of each center among the points. */
  centers: Int32Array;
  /** For each point, the position of its center in `centers`. */
  labels: Int32Array;
  /** From each point to its center. */
  distances: Float64Array;
  /** The largest of `distances`. */
  radius: number;
}

/** Points in rows of its own order, each remembering the nearest center that was offered to it. */
interface Scooper {
  /** The point in each row; null if they are the same. */
  readonly order: Int32Array | null;
  readonly labels: Int32Array;
  readonly work: number;
  gap(row: number): number;
  /** Offers a new center to at least all points within the radius. */
  scoop(row: number, label: number): void;
}

/**
 * Lemma 2.2: while a point is unmarked, make it a center and mark all within `radius`. Corollary 2.3 comes for free,
 * because a point's nearest center is within `radius` and so is offered to it.
 */
export function* buildNet(vectors: Vectors, radius: number): Steps<Cover> {
  const scooper = fitsGrid(vectors, radius) ? new Grid(vectors, radius) : new TreeScooper(vectors, radius);
  const count = scooper.labels.length;
  const centers: number[] = [];
  for (let row = 0; row < count; ) {
    yield { stage: "net", fraction: row / count };
    row = scoopSome(scooper, radius, row, centers);
  }
  return collect(scooper, centers);
}

/** Returns the row to go on from. */
function scoopSome(scooper: Scooper, radius: number, from: number, centers: number[]): number {
  const pauseAt = scooper.work + WORK_BETWEEN_PAUSES;
  const count = scooper.labels.length;
  for (let row = from; row < count; row++) {
    if (centers.length > 0 && scooper.gap(row) <= radius) continue;
    scooper.scoop(row, centers.push(row) - 1);
    if (scooper.work >= pauseAt) return row + 1;
  }
  return count;
}

function collect(scooper: Scooper, rows: number[]): Cover {
  const { order } = scooper;
  const labels = new Int32Array(scooper.labels.length);
  const distances = new Float64Array(labels.length);
  let radius = 0;
  for (let row = 0; row < labels.length; row++) {
    const point = order ? order[row] : row;
    const gap = scooper.gap(row);
    labels[point] = scooper.labels[row];
    distances[point] = gap;
    if (gap > radius) radius = gap;
  }
  return { centers: new Int32Array(rows).map((row) => (order ? order[row] : row)), labels, distances, radius };
}

/** For many dimensions, a radius of 0, or cells too fine to number. */
class TreeScooper implements Scooper {
  readonly order: Int32Array | null;
  readonly labels: Int32Array;
  work = 0;
  private readonly tree: KdTree;
  private readonly gaps: Float64Array;
  private readonly ball = new Neighbours();

  constructor(
    { coords, dims, manhattan, pointTree }: Vectors,
    private readonly radius: number,
  ) {
    this.tree = new KdTree(pointTree?.data ?? buildTree(coords.slice(), dims), manhattan);
    this.order = pointTree ? null : this.tree.data.order;
    this.labels = new Int32Array(this.tree.size);
    this.gaps = new Float64Array(this.tree.size).fill(Infinity);
  }

  gap(row: number): number {
    return this.gaps[row];
  }

  scoop(row: number, label: number): void {
    const { tree, ball } = this;
    tree.aim(tree.data.coords, row).within(this.radius, tree.size, ball);
    claimNearer(ball, label, this.labels, this.gaps);
    this.work = tree.work;
  }
}

/** Gives a center the points of its ball that have met no nearer one. */
export function claimNearer(ball: Neighbours, label: number, labels: Int32Array, gaps: Float64Array): void {
  const { ids, distances, length } = ball;
  for (let i = 0; i < length; i++) {
    if (distances[i] >= gaps[ids[i]]) continue;
    gaps[ids[i]] = distances[i];
    labels[ids[i]] = label;
  }
}

/** The count, or total weight, of each center's points. Points labelled −1 belong to none. */
export function sizesOf(
  { centers, labels }: Pick<Cover, "centers" | "labels">,
  weights: ArrayLike<number> | null,
): Float64Array {
  const sizes = new Float64Array(centers.length);
  for (let point = 0; point < labels.length; point++) {
    if (labels[point] >= 0) sizes[labels[point]] += weights ? weights[point] : 1;
  }
  return sizes;
}

/**
 * Definition 3.3: an r-net is valid if no center is starved. Lemma 3.4: a valid one shows opt ≤ r. A starved center
 * owns its whole ball of radius r/2, which would contain its cluster if opt ≤ r/4; so it shows opt > r/4.
 */
export function starvedCenters(net: Cover, weights: Float64Array | null, minSize: number): Int32Array {
  const sizes = sizesOf(net, weights);
  return net.centers.filter((_, label) => sizes[label] < minSize);
}
