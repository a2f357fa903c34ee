import { gapTo, NODE_WIDTH } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import { hasCoordinates, type VectorSpace } from "../../space/vector-space.js";
import type { Branch } from "./branch.js";
import type { Sum } from "./sum.js";
/** The points that a site may choose among, with what each costs there. It must take the first `fixed` of them. */
export interface Candidates {
  readonly site: number;
  readonly points: Int32Array;
  readonly costs: Float64Array;
  readonly length: number;
  readonly fixed: number;
}

/** Lists the points whose price, with a bonus for their size, is above what they cost at a site. */
export class CandidateFinder {
  private readonly list = new Neighbours();
  private readonly found = new Neighbours();
  /** For each node of the points' tree, or for all points: the most price, and the most size, for a unit of weight. */
  private readonly topPrices: Float64Array;
  private readonly topSizes: Float64Array;
  private prices!: Float64Array;
  private branch!: Branch;
  /** Nonzero for the points that are not on offer at the site in hand. */
  private readonly isTaken: Uint8Array;

  constructor(
    private readonly sum: Sum,
    private readonly sizes: Float64Array,
  ) {
    const { space } = sum.problem;
    const nodes = hasCoordinates(space) ? space.data.points.nodes.length / NODE_WIDTH : 1;
    this.topPrices = new Float64Array(nodes);
    this.topSizes = new Float64Array(nodes);
    this.isTaken = new Uint8Array(space.size);
    this.findTops(sizes, this.topSizes);
  }

  /** For the queries that follow. */
  aim(branch: Branch, prices: Float64Array): void {
    this.branch = branch;
    this.prices = prices;
    this.findTops(prices, this.topPrices);
    this.isTaken.fill(0);
    for (const point of branch.forced.keys()) this.isTaken[point] = 1;
  }

  /**
   * The points that cost less than their price plus `bonus` times their size; with an infinite bonus, all that the site
   * may serve. Null if the site cannot open. The next query reuses the arrays.
   */
  at(site: number, bonus: number): Candidates | null {
    const { list, isTaken, sum } = this;
    const { space } = sum.problem;
    const { forced, banned } = this.branch;
    const barred = banned.get(site) ?? [];
    const own = space.selfCentered && forced.get(site) !== site ? [site] : [];
    if (own.length > 0 && (forced.has(site) || barred.includes(site))) return null;
    list.length = 0;
    for (const point of own) list.push(point, sum.costOf(point, site));
    for (const [point, at] of forced) if (at === site) list.push(point, sum.costOf(point, site));
    const fixed = list.length;
    const hidden = [...own, ...barred];
    for (const point of hidden) isTaken[point]++;
    if (hasCoordinates(space)) this.descend(space, site, 0, bonus);
    else {
      const { found } = this;
      space.pointsWithin(site, this.reachAt(0, bonus), Infinity, found);
      for (let i = 0; i < found.length; i++) this.consider(found.ids[i], found.distances[i], bonus);
    }
    for (const point of hidden) isTaken[point]--;
    space.work += 20 + forced.size;
    return { site, points: list.ids, costs: list.distances, length: list.length, fixed };
  }

  private consider(point: number, distance: number, bonus: number): void {
    const cost = this.sum.costAt(point, distance);
    const isWorthIt = bonus === Infinity ? cost < Infinity : cost < this.prices[point] + bonus * this.sizes[point];
    if (isWorthIt && this.isTaken[point] === 0) this.list.push(point, cost);
  }

  private reachAt(node: number, bonus: number): number {
    if (bonus === Infinity) return this.sum.distanceFor(bonus);
    return this.sum.distanceFor(this.topPrices[node] + (bonus > 0 ? bonus * this.topSizes[node] : 0));
  }

  private descend(space: VectorSpace, site: number, node: number, bonus: number): void {
    const { dims, siteCoords, manhattan } = space;
    const { nodes, boxes } = space.data.points;
    let near = 0;
    for (let axis = 0, at = 2 * dims * node; axis < dims; axis++) {
      const gap = gapTo(siteCoords[site * dims + axis], boxes[at + axis], boxes[at + dims + axis]);
      near += manhattan ? gap : gap * gap;
    }
    const reach = this.reachAt(node, bonus);
    space.work += 4;
    if ((manhattan ? near : Math.sqrt(near)) > reach) return;
    const toRight = nodes[node * NODE_WIDTH + 2];
    if (toRight !== 0) {
      this.descend(space, site, node + 1, bonus);
      this.descend(space, site, node + toRight, bonus);
      return;
    }
    const end = nodes[node * NODE_WIDTH + 1];
    for (let point = nodes[node * NODE_WIDTH]; point < end; point++) {
      const distance = space.distance(point, site);
      if (distance <= reach) this.consider(point, distance, bonus);
    }
    space.work += 2 * (end - nodes[node * NODE_WIDTH]);
  }

  private findTops(values: Float64Array, tops: Float64Array): void {
    const { weights, problem } = this.sum;
    const { space } = problem;
    const nodes = hasCoordinates(space) ? space.data.points.nodes : Int32Array.of(0, space.size, 0);
    for (let node = tops.length - 1; node >= 0; node--) {
      const toRight = nodes[node * NODE_WIDTH + 2];
      let top = toRight === 0 ? 0 : Math.max(tops[node + 1], tops[node + toRight]);
      for (let point = nodes[node * NODE_WIDTH]; toRight === 0 && point < nodes[node * NODE_WIDTH + 1]; point++) {
        if (values[point] > 0) top = Math.max(top, values[point] / weights[point]);
      }
      tops[node] = top;
    }
    space.work += space.size;
  }
}

/** A copy that later queries leave alone. */
export function keep({ site, points, costs, length, fixed }: Candidates): Candidates {
  return { site, points: points.slice(0, length), costs: costs.slice(0, length), length, fixed };
}
