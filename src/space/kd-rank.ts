import { NODE_WIDTH } from "./kd-tree.js";
import { Neighbours } from "./neighbours.js";
import { selectByKey } from "./select.js";
import type { VectorSpace } from "./vector-space.js";

/** What a node costs on each level, in distances. */
const NODE_WORK = 16;
/** A node of so few points is cheaper to measure than to open. */
const LEAST_OPENED = 96;

/**
 * Finds how far a site's kth nearest point is without listing the nearer ones. Level by level, it counts the nodes that
 * lie wholly nearer, drops those wholly farther, and opens the rest, so only a thin shell of points is ever measured.
 * That pays where k is many thousands and dimensions are few.
 */
export class RankSearch {
  /** The nodes of the shell, each with the least and with the largest distance that its box allows. */
  private readonly nearSides = new Neighbours();
  private readonly farSides = new Neighbours();
  private readonly scratch = new Neighbours();

  constructor(private readonly space: VectorSpace) {}

  /** The same bits as `Space.distance` gives for that point. Infinity if there are fewer than `rank` points. */
  distanceAt(site: number, rank: number): number {
    const { nearSides, farSides } = this;
    const { nodes } = this.space.data.points;
    if (rank > this.space.size) return Infinity;
    let shell = [0];
    for (let hasOpened = true; hasOpened; ) {
      this.measureBoxes(site, shell);
      // The answer lies between what it would be with all points at the near sides of their boxes, and at the far sides.
      const least = this.sideAt(nearSides, rank);
      const most = this.sideAt(farSides, rank);
      shell = [];
      hasOpened = false;
      for (let i = 0; i < nearSides.length; i++) {
        const node = nearSides.ids[i];
        const toRight = nodes[node * NODE_WIDTH + 2];
        if (nearSides.distances[i] > most) continue;
        if (farSides.distances[i] < least) rank -= this.sizeOf(node);
        else if (toRight === 0 || this.sizeOf(node) < LEAST_OPENED) shell.push(node);
        else {
          shell.push(node + 1, node + toRight);
          hasOpened = true;
        }
      }
    }
    return this.pointAt(site, shell, rank);
  }

  /** Sums in the same order as a distance does, so that rounding never puts a point outside the range of its box. */
  private measureBoxes(site: number, shell: number[]): void {
    const { nearSides, farSides, space } = this;
    const { dims, siteCoords, manhattan } = space;
    const { boxes } = space.data.points;
    nearSides.length = 0;
    farSides.length = 0;
    for (const node of shell) {
      let near = 0;
      let far = 0;
      for (let axis = 0; axis < dims; axis++) {
        const below = boxes[2 * dims * node + axis] - siteCoords[site * dims + axis];
        const above = siteCoords[site * dims + axis] - boxes[2 * dims * node + dims + axis];
        const gap = Math.max(below, above, 0);
        const span = -Math.min(below, above);
        near += manhattan ? gap : gap * gap;
        far += manhattan ? span : span * span;
      }
      nearSides.push(node, manhattan ? near : Math.sqrt(near));
      farSides.push(node, manhattan ? far : Math.sqrt(far));
    }
    space.work += NODE_WORK * shell.length;
  }

  /** The distance at which the nodes, nearest side first, come to hold `rank` points. */
  private sideAt(sides: Neighbours, rank: number): number {
    const { scratch } = this;
    scratch.reserve(sides.length);
    const { ids, distances } = scratch;
    ids.set(sides.ids.subarray(0, sides.length));
    distances.set(sides.distances.subarray(0, sides.length));
    let [low, high] = [0, sides.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      selectByKey(distances, ids, low, high, middle);
      let held = 0;
      for (let i = low; i < middle; i++) held += this.sizeOf(ids[i]);
      if (held >= rank) high = middle;
      else {
        low = middle;
        rank -= held;
      }
    }
    return distances[low];
  }

  private pointAt(site: number, shell: number[], rank: number): number {
    const { scratch: points, space } = this;
    const { nodes } = space.data.points;
    points.length = 0;
    for (const node of shell) {
      for (let point = nodes[node * NODE_WIDTH]; point < nodes[node * NODE_WIDTH + 1]; point++) {
        points.push(point, space.distance(point, site));
      }
    }
    space.work += points.length;
    return points.keepNearest(rank);
  }

  private sizeOf(node: number): number {
    const { nodes } = this.space.data.points;
    return nodes[node * NODE_WIDTH + 1] - nodes[node * NODE_WIDTH];
  }
}
