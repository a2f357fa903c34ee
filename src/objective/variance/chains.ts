import { LEAST_GAIN } from "../../solver/polish/exchange.js";
import { squaredDistance } from "../../space/kd-tree.js";
import type { Borders } from "./borders.js";
import type { Partition } from "./partition.js";

const NONE = -1;

/**
 * Fills a gap in a cluster from a neighbour, that neighbour's gap from the next, and so on, until a cluster can spare a
 * point or takes the one that left first, which makes a cycle. The search extends the cheapest chain so far. No cluster
 * is on a chain twice, so its price is exact.
 */
export class Chains {
  /** The clusters that the last chain changed. */
  readonly changed: number[] = [];
  /** For each cluster reached: the member that leaves it, the cluster that this goes to, and the price up to there. */
  private readonly leavers: Int32Array;
  private readonly receivers: Int32Array;
  private readonly prices: Float64Array;
  /** `search` for a cluster that has been reached, and its negative once the chain to it is settled. */
  private readonly marks: Int32Array;
  private search = 0;
  private readonly frontier: number[] = [];
  private readonly gapCentroid: Float64Array;
  /** The point that leaves first, the cluster that it wants to join, and the price of joining. */
  private first = NONE;
  private wanted = NONE;
  private joiningPrice = 0;
  /** The best whole chain so far: its price, its last point, where that goes, and where `first` goes. */
  private best = 0;
  private last = NONE;
  private lastReceiver = NONE;
  private destination = NONE;

  constructor(
    private readonly partition: Partition,
    private readonly borders: Borders,
  ) {
    const capacity = partition.scatter.length;
    this.leavers = new Int32Array(capacity);
    this.receivers = new Int32Array(capacity);
    this.marks = new Int32Array(capacity);
    this.prices = new Float64Array(capacity);
    this.gapCentroid = new Float64Array(partition.dims);
  }

  /** Lets a point leave a cluster that cannot spare it, if a chain through at most `reach` clusters makes that pay. */
  release(point: number, wanted: number, reach: number): boolean {
    const { partition } = this;
    const origin = partition.clusterOf[point];
    this.first = point;
    this.wanted = wanted;
    this.joiningPrice = partition.joiningFactor(wanted) * partition.toCentroid(point, wanted);
    const price = this.joiningPrice - partition.leavingFactor(origin) * partition.costs[point];
    return this.run(origin, price, -LEAST_GAIN * partition.scatter[origin], reach);
  }

  /** Brings a cluster one point that it lacks, for less than `allowance`. */
  fill(cluster: number, allowance: number, reach: number): boolean {
    this.first = NONE;
    this.wanted = NONE;
    return this.run(cluster, 0, allowance, reach);
  }

  private run(origin: number, price: number, allowance: number, reach: number): boolean {
    this.search++;
    this.best = allowance;
    this.last = NONE;
    this.leavers[origin] = this.first;
    this.receivers[origin] = NONE;
    this.prices[origin] = price;
    this.frontier.length = 0;
    for (let gap = origin, left = reach; gap !== NONE && left > 0; gap = this.takeCheapest(), left--) this.extend(gap);
    if (this.last === NONE) return false;
    this.apply();
    return true;
  }

  private takeCheapest(): number {
    const { frontier, prices } = this;
    if (frontier.length === 0) return NONE;
    let cheapest = 0;
    for (let i = 1; i < frontier.length; i++) if (prices[frontier[i]] < prices[frontier[cheapest]]) cheapest = i;
    const cluster = frontier[cheapest];
    frontier[cheapest] = frontier[frontier.length - 1];
    frontier.pop();
    this.partition.work += frontier.length >> 2;
    return prices[cluster] < this.best ? cluster : NONE;
  }

  private extend(gap: number): void {
    const { partition, gapCentroid } = this;
    const { coords, centroids, costs, radii, dims, ledger } = partition;
    const leaving = this.leavers[gap];
    const joining = this.placeGap(gap, leaving);
    const spent = this.prices[gap];
    this.marks[gap] = -this.search;
    for (const donor of this.borders.of(gap)) {
      const members = partition.members[donor];
      if (members.length === 0 || this.marks[donor] === -this.search) continue;
      const relief = partition.leavingFactor(donor);
      const radius = radii[donor];
      const nearest = Math.max(0, Math.sqrt(squaredDistance(centroids, donor * dims, gapCentroid, 0, dims)) - radius);
      partition.work += 2;
      if (spent + joining * nearest * nearest - relief * radius * radius >= this.best) continue;
      partition.work += members.length;
      for (let i = 0; i < members.length; i++) {
        const point = members[i];
        const filled = spent + joining * squaredDistance(coords, point * dims, gapCentroid, 0, dims);
        const price = filled - relief * costs[point];
        if (price >= this.best) continue;
        const fits =
          leaving === NONE
            ? ledger.lacks(gap, point) && ledger.canTake(gap, point)
            : ledger.canTrade(gap, leaving, point);
        if (fits) this.consider(gap, donor, point, filled, price);
      }
    }
  }

  /** Sets `gapCentroid` to that of the members who stay, and returns their joining factor. */
  private placeGap(gap: number, leaving: number): number {
    const { coords, centroids, dims, members } = this.partition;
    const staying = members[gap].length - (leaving === NONE ? 0 : 1);
    const shifts = leaving !== NONE && staying > 0;
    for (let axis = 0; axis < dims; axis++) {
      const mean = centroids[gap * dims + axis];
      this.gapCentroid[axis] = shifts ? mean + (mean - coords[leaving * dims + axis]) / staying : mean;
    }
    this.partition.work += 4;
    return staying / (staying + 1);
  }

  /** `filled` is the chain's price once `point` has filled the gap, and `price` once it has also left the donor. */
  private consider(gap: number, donor: number, point: number, filled: number, price: number): void {
    const { partition, first, wanted } = this;
    const { ledger } = partition;
    if (first !== NONE && ledger.canTrade(donor, point, first)) {
      this.offer(filled - this.joiningPrice + partition.priceOfTrade(donor, point, first), point, gap, donor);
    }
    if (donor === wanted) return;
    if (ledger.canSpare(donor, point) && (first === NONE || ledger.canTake(wanted, first))) {
      this.offer(price, point, gap, wanted);
    } else if (this.marks[donor] !== this.search || price < this.prices[donor]) {
      if (this.marks[donor] !== this.search) this.frontier.push(donor);
      this.marks[donor] = this.search;
      this.leavers[donor] = point;
      this.receivers[donor] = gap;
      this.prices[donor] = price;
    }
  }

  private offer(price: number, last: number, receiver: number, destination: number): void {
    if (price >= this.best) return;
    this.best = price;
    this.last = last;
    this.lastReceiver = receiver;
    this.destination = destination;
  }

  private apply(): void {
    const { partition, changed, first, destination } = this;
    changed.length = 0;
    changed.push(partition.clusterOf[this.last]);
    for (
      let point = this.last, to = this.lastReceiver;
      to !== NONE;
      point = this.leavers[to], to = this.receivers[to]
    ) {
      partition.move(point, to);
      changed.push(to);
    }
    if (first !== NONE) {
      partition.move(first, destination);
      changed.push(destination);
    }
    partition.refresh();
  }
}
