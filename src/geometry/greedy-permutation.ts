// The greedy permutation (section 1 of the paper), whose prefixes are Gonzalez's k-center clusterings.
import { NODE_WIDTH } from "../space/kd-tree.js";
import type { VectorSpace } from "../space/vector-space.js";
import { Boxes, powerBetween, rootOf } from "./vectors.js";

export interface Traversal {
  readonly centers: Int32Array;
  /** After each center, how far the farthest point is from all so far. */
  readonly radii: Float64Array;
  /** For each point, the position of its nearest center in `centers`. */
  readonly labels: Int32Array;
}

/**
 * Farthest-first traversal, exactly. Each node of the kd-tree knows its point that is farthest from all centers, so a
 * new center visits only the boxes that it may bring nearer. In low dimensions the i-th center reaches about n/i points.
 */
class FarthestFirst {
  /** For each point, the number of its nearest center. */
  readonly labels: Int32Array;
  private readonly powers: Float64Array;
  private readonly farthestIn: Int32Array;
  private readonly powerIn: Float64Array;
  private readonly nodes: Int32Array;
  private readonly boxes: Boxes;
  private count = 0;

  constructor(private readonly space: VectorSpace) {
    const { nodes, boxes } = space.data.points;
    this.nodes = nodes;
    this.boxes = new Boxes(boxes, space.dims, space.manhattan);
    this.labels = new Int32Array(space.size);
    this.powers = new Float64Array(space.size).fill(Infinity);
    this.farthestIn = new Int32Array(nodes.length / NODE_WIDTH);
    this.powerIn = new Float64Array(nodes.length / NODE_WIDTH).fill(Infinity);
  }

  /** A point that is farthest from the centers so far. */
  get farthest(): number {
    return this.farthestIn[0];
  }

  /** From a point to its nearest center. */
  gap(point: number): number {
    return rootOf(this.powers[point], this.space.manhattan);
  }

  add(center: number): void {
    const { nodes, boxes, powerIn, farthestIn } = this;
    // A negative entry comes back to a node after its children. Recursion would overflow on a lopsided tree.
    const pending = [0];
    while (pending.length > 0) {
      const entry = pending.pop() as number;
      const node = entry < 0 ? ~entry : entry;
      const right = node + nodes[node * NODE_WIDTH + 2];
      if (entry < 0) {
        const child = powerIn[node + 1] >= powerIn[right] ? node + 1 : right;
        powerIn[node] = powerIn[child];
        farthestIn[node] = farthestIn[child];
        continue;
      }
      boxes.comparePoint(this.space.coords, center, node);
      if (boxes.nearest >= powerIn[node]) continue;
      if (right > node) pending.push(~node, right, node + 1);
      else this.updateLeaf(node, center);
    }
    this.count++;
  }

  private updateLeaf(leaf: number, center: number): void {
    const { nodes, powers } = this;
    let farthest = nodes[leaf * NODE_WIDTH];
    for (let point = farthest; point < nodes[leaf * NODE_WIDTH + 1]; point++) {
      const power = powerBetween(this.space, point, center);
      if (power < powers[point]) {
        powers[point] = power;
        this.labels[point] = this.count;
      }
      if (powers[point] > powers[farthest]) farthest = point;
    }
    this.farthestIn[leaf] = farthest;
    this.powerIn[leaf] = powers[farthest];
  }
}

/** Up to `most` centers from `first` on. It stops early once every position is a center. */
export function traverse(space: VectorSpace, first: number, most: number): Traversal {
  const traversal = new FarthestFirst(space);
  const centers = new Int32Array(Math.min(most, space.size));
  const radii = new Float64Array(centers.length);
  let count = 0;
  for (let next = first; count < centers.length && traversal.gap(next) > 0; next = traversal.farthest) {
    traversal.add(next);
    centers[count] = next;
    radii[count++] = traversal.gap(traversal.farthest);
  }
  return { centers: centers.subarray(0, count), radii: radii.subarray(0, count), labels: traversal.labels };
}
