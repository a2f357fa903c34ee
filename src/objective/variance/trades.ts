// For clusters of m and n points, with centroids a and b, let c = 1/m + 1/n. Swapping x = a + u with y = b + v gains
//   score(x) + score(y) − (2 − c)|a − b|² − c|u + v|²,  where score(x) = 2(1 − c) u·(b − a) + 2c|u|².
// Without its last term that is a bound which takes one distance for each point, and it rules out nearly every pair.

import { LEAST_GAIN } from "../../solver/polish/exchange.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Partition } from "./partition.js";

/** A point looks this far down the other side's list for one to swap with. */
const PARTNERS_TRIED = 5;

/** What the members of one cluster might gain in another. */
class Side {
  /** The member that would gain most by moving, if the rule let it, and that gain. */
  mover = 0;
  moverGain = 0;
  topScore = 0;
  /** Members worth a closer look, best first, with their figures negated. */
  readonly shortlist = new Neighbours();
  private readonly scores: Float64Array;
  private readonly gains: Float64Array;

  constructor(private readonly partition: Partition) {
    this.scores = new Float64Array(partition.costs.length);
    this.gains = new Float64Array(partition.costs.length);
  }

  measure(cluster: number, other: number, apart: number, c: number): void {
    const { partition, scores, gains } = this;
    const { costs } = partition;
    const members = partition.members[cluster];
    const leaving = partition.leavingFactor(cluster);
    const joining = partition.joiningFactor(other);
    let topScore = -Infinity;
    let topGain = -Infinity;
    for (let i = 0; i < members.length; i++) {
      const point = members[i];
      const there = partition.toCentroid(point, other);
      const score = (1 + c) * costs[point] + (1 - c) * (apart - there);
      const gain = leaving * costs[point] - joining * there;
      scores[i] = score;
      gains[i] = gain;
      if (score > topScore) topScore = score;
      if (gain > topGain) {
        topGain = gain;
        this.mover = point;
      }
    }
    this.topScore = topScore;
    this.moverGain = topGain;
    partition.work += members.length;
  }

  listSwappers(cluster: number, threshold: number): Neighbours {
    return this.listAbove(cluster, this.scores, threshold);
  }

  listMovers(cluster: number, threshold: number): Neighbours {
    return this.listAbove(cluster, this.gains, threshold);
  }

  private listAbove(cluster: number, figures: Float64Array, threshold: number): Neighbours {
    const { shortlist } = this;
    const members = this.partition.members[cluster];
    shortlist.length = 0;
    for (let i = 0; i < members.length; i++) if (figures[i] > threshold) shortlist.push(members[i], -figures[i]);
    shortlist.sort();
    this.partition.work += 2 + shortlist.length;
    return shortlist;
  }
}

/** Moves and swaps points between two clusters. Each change is judged by its exact effect, centroids included. */
export class Trades {
  /** After a run that changed nothing, it tells which member of the first cluster would most like to leave. */
  readonly own: Side;
  private readonly other: Side;

  constructor(private readonly partition: Partition) {
    this.own = new Side(partition);
    this.other = new Side(partition);
  }

  /** Returns whether anything moved. */
  run(a: number, b: number): boolean {
    const { partition, own, other } = this;
    const { members, scatter, radii } = partition;
    const apart = partition.betweenCentroids(a, b);
    const c = 1 / members[a].length + 1 / members[b].length;
    const hurdle = (2 - c) * apart;
    partition.work += 2;
    own.moverGain = 0;
    if (this.areApart(a, b, Math.sqrt(apart), c) || radii[a] + radii[b] === 0) return false;
    own.measure(a, b, apart, c);
    other.measure(b, a, apart, c);
    const least = LEAST_GAIN * (scatter[a] + scatter[b]);
    const hasMoved =
      this.moveSome(own, a, b, least) ||
      this.moveSome(other, b, a, least) ||
      (own.topScore + other.topScore > hurdle && this.swapSome(a, b, hurdle, least));
    if (hasMoved) partition.refresh();
    return hasMoved;
  }

  /** Even members that lay on the line between the centroids would gain nothing. */
  private areApart(a: number, b: number, distance: number, c: number): boolean {
    const ra = this.partition.radii[a];
    const rb = this.partition.radii[b];
    const topScores = 2 * Math.abs(1 - c) * (ra + rb) * distance + 2 * c * (ra * ra + rb * rb);
    return topScores <= (2 - c) * distance * distance && (2 + c) * Math.max(ra, rb) <= distance;
  }

  private moveSome(side: Side, from: number, to: number, least: number): boolean {
    const { partition } = this;
    const { ledger } = partition;
    if (!(side.moverGain > least && ledger.mightSpare(from) && ledger.mightTake(to))) return false;
    const { ids, length } = side.listMovers(from, least);
    let hasMoved = false;
    for (let i = 0; i < length; i++) {
      const point = ids[i];
      if (!ledger.canSpare(from, point) || !ledger.canTake(to, point)) continue;
      const saved = partition.leavingFactor(from) * partition.toCentroid(point, from);
      partition.work += 2;
      if (saved - partition.joiningFactor(to) * partition.toCentroid(point, to) <= least) continue;
      partition.move(point, to);
      hasMoved = true;
    }
    return hasMoved;
  }

  private swapSome(a: number, b: number, hurdle: number, least: number): boolean {
    const { partition, own, other } = this;
    const { ledger, clusterOf } = partition;
    const ours = own.listSwappers(a, hurdle - other.topScore);
    const theirs = other.listSwappers(b, hurdle - own.topScore);
    let swaps = 0;
    for (let i = 0; i < ours.length; i++) {
      const point = ours.ids[i];
      const end = Math.min(theirs.length, swaps + PARTNERS_TRIED);
      for (let j = Math.max(0, swaps - PARTNERS_TRIED); j < end; j++) {
        if (-ours.distances[i] - theirs.distances[j] <= hurdle) break;
        const partner = theirs.ids[j];
        if (clusterOf[partner] !== b || this.gainOfSwap(a, point, b, partner) <= least) continue;
        if (!ledger.canTrade(a, point, partner) || !ledger.canTrade(b, partner, point)) continue;
        partition.move(point, b);
        partition.move(partner, a);
        swaps++;
        break;
      }
    }
    return swaps > 0;
  }

  /** The sum of both clusters' `priceOfTrade`, negated, in one pass. */
  private gainOfSwap(a: number, point: number, b: number, partner: number): number {
    const { coords, centroids, dims, members } = this.partition;
    const c = 1 / members[a].length + 1 / members[b].length;
    let gain = 0;
    for (let axis = 0; axis < dims; axis++) {
      const step = coords[point * dims + axis] - coords[partner * dims + axis];
      gain += step * (c * step + 2 * (centroids[b * dims + axis] - centroids[a * dims + axis]));
    }
    this.partition.work += 2;
    return gain;
  }
}
