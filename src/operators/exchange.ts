import { type Cost, LEAST_GAIN } from "../cost/cost.js";
import { NONE } from "../model/problem.js";
import { Neighbours } from "../space/neighbours.js";
import type { Partition } from "../state/partition.js";
import type { Workshop } from "./workshop.js";

/** A point looks this far up and down the other side's list for one to swap with. */
const PARTNERS_TRIED = 6;

/** What the members of one cluster might gain in another. */
class Side {
  /** The member that would gain most by moving, if the rule let it, and that gain. */
  mover = NONE;
  moverGain = 0;
  topScore = 0;
  /** Members worth a closer look, best first, with their gains or their scores negated. */
  readonly movers = new Neighbours();
  readonly swappers = new Neighbours();
  private cluster = 0;
  private gains = new Float64Array(64);
  private spare = new Float64Array(64);
  private scores: Float64Array = this.spare;

  constructor(
    private readonly partition: Partition,
    private readonly cost: Cost,
  ) {}

  rate(cluster: number, other: number): void {
    const { partition } = this;
    const size = partition.size[cluster];
    if (size > this.gains.length) [this.gains, this.spare] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    const { gains } = this;
    const scores = this.cost.rateMoves(cluster, other, gains, this.spare);
    this.scores = scores;
    const home = partition.home[cluster];
    if (home !== NONE) gains[partition.slotOf(home)] = scores[partition.slotOf(home)] = -Infinity;
    let top = 0;
    let topGain = -Infinity;
    let topScore = -Infinity;
    for (let slot = 0; slot < size; slot++) {
      if (scores[slot] > topScore) topScore = scores[slot];
      if (!(gains[slot] > topGain)) continue;
      top = slot;
      topGain = gains[slot];
    }
    this.cluster = cluster;
    this.mover = partition.members[partition.start[cluster] + top];
    this.moverGain = topGain;
    this.topScore = topScore;
  }

  /** Before anything moves, since that changes the slots. */
  shortlist(leastGain: number, leastScore: number): void {
    const { gains, scores, movers, swappers, cluster } = this;
    const { members, start, size } = this.partition;
    movers.length = swappers.length = 0;
    for (let slot = 0; slot < size[cluster]; slot++) {
      if (gains[slot] > leastGain) movers.push(members[start[cluster] + slot], -gains[slot]);
      if (scores[slot] > leastScore) swappers.push(members[start[cluster] + slot], -scores[slot]);
    }
    movers.sort();
    swappers.sort();
  }
}

/** Moves and swaps points between two clusters. Each change is judged by its exact effect. */
export class Exchange {
  /** After a run that changed nothing, it tells which member of the first cluster would most like to leave. */
  readonly own: Side;
  private readonly other: Side;

  constructor(private readonly shop: Workshop) {
    this.own = new Side(shop.partition, shop.cost);
    this.other = new Side(shop.partition, shop.cost);
  }

  /** Returns whether anything moved. If b's turn is still to come, gains that only its members see are left to it. */
  run(a: number, b: number, isWaiting: boolean): boolean {
    const { own, other } = this;
    const { cost } = this.shop;
    const mostFromB = cost.mostGain(b, a);
    own.moverGain = 0;
    if ((isWaiting || mostFromB <= 0) && cost.mostGain(a, b) <= 0) return false;
    const least = LEAST_GAIN * (cost.totals[a] + cost.totals[b]);
    own.rate(a, b);
    if (isWaiting && own.moverGain <= 0 && own.topScore <= 0) return false;
    const movesOut = own.moverGain > least && this.mightMove(a, b);
    if (!movesOut && !(mostFromB > least && this.mightMove(b, a)) && !(own.topScore + mostFromB > least)) return false;
    other.rate(b, a);
    const movesIn = other.moverGain > least && this.mightMove(b, a);
    if (!movesOut && !movesIn && !(own.topScore + other.topScore > least)) return false;

    own.shortlist(movesOut ? least : Infinity, least - other.topScore);
    other.shortlist(movesIn ? least : Infinity, least - own.topScore);
    const changes = this.moveSome(own, a, b, least) + this.moveSome(other, b, a, least) + this.swapSome(a, b, least);
    cost.refresh();
    return changes > 0;
  }

  private mightMove(from: number, to: number): boolean {
    const { ledger } = this.shop.partition;
    return ledger.mightSpare(from) && ledger.mightTake(to);
  }

  private moveSome({ movers }: Side, from: number, to: number, least: number): number {
    const { partition, cost } = this.shop;
    const { ledger } = partition;
    let moves = 0;
    for (let i = 0; i < movers.length; i++) {
      const point = movers.ids[i];
      if (!ledger.canSpare(from, point) || !ledger.canTake(to, point)) continue;
      if (!(cost.gainOfLeaving(point) - cost.priceOfJoining(point, to) > least)) continue;
      partition.move(point, to);
      moves++;
    }
    return moves;
  }

  /** Pairs the two lists off from their tops. */
  private swapSome(a: number, b: number, least: number): number {
    const { partition, cost, space } = this.shop;
    const { ledger, clusterOf } = partition;
    const ours = this.own.swappers;
    const theirs = this.other.swappers;
    let swaps = 0;
    let first = 0;
    for (let i = 0; i < ours.length; i++) {
      const point = ours.ids[i];
      if (clusterOf[point] !== a) continue;
      while (first < theirs.length && (clusterOf[theirs.ids[first]] !== b || first < swaps - PARTNERS_TRIED)) first++;
      for (let j = first, end = Math.min(theirs.length, Math.max(first, swaps) + PARTNERS_TRIED); j < end; j++) {
        if (-ours.distances[i] - theirs.distances[j] <= least) break;
        const partner = theirs.ids[j];
        if (clusterOf[partner] !== b || !ledger.canTrade(a, point, partner) || !ledger.canTrade(b, partner, point))
          continue;
        space.work += 2;
        if (!(cost.priceOfTrade(point, partner) + cost.priceOfTrade(partner, point) < -least)) continue;
        partition.move(point, b);
        partition.move(partner, a);
        swaps++;
        break;
      }
    }
    return swaps;
  }
}
