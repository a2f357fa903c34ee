// Successive shortest paths on a graph of the sinks alone. Each sink has a price, and every parcel lies where its cost
// plus that price is least. A sink passes what it takes, within its limits, to a hub: its maximum if its price is above
// the hub's, and its minimum if below. Once no node has an excess, those conditions prove the transport cheapest.
import FlatQueue from "flatqueue";
import { sumOf } from "../arrays.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import { Lanes } from "./lanes.js";
import { Parcels } from "./parcels.js";
import { bestOffer, type TransportProblem } from "./transport-problem.js";

const NONE = -1;
const WORK_BETWEEN_PAUSES = 1 << 22;
const POINTS_BETWEEN_PAUSES = 1 << 16;
/** Prices move amounts back and forth, which rounds about as much as adding up this many more. */
const ROUNDINGS = 4096;

/** The cheapest transport if amounts may be split. Counts never are. It can be solved again when costs have changed. */
export class MinCostFlow {
  /** For each sink, and last for the hub. Any will do as a start, and good ones leave little to move. */
  readonly prices: Float64Array;
  readonly parcels: Parcels;
  /** The sum of all amounts. */
  readonly total: number;
  private readonly lanes: Lanes;
  private readonly hub: number;
  private readonly excess: Float64Array;
  /** What each sink passes to the hub. */
  private readonly intake: Float64Array;
  /** For each node that the search has reached: how far it is, the node before it, and the parcel that comes from there. */
  private readonly reach: Float64Array;
  private readonly previous: Int32Array;
  private readonly carried: Int32Array;
  private readonly reached: number[] = [];
  private readonly frontier = new FlatQueue<number>();
  private readonly offers = new Neighbours();

  constructor(readonly transport: TransportProblem) {
    this.hub = transport.min.length;
    this.total = transport.amounts ? sumOf(transport.amounts) : transport.size;
    this.parcels = new Parcels(transport.size);
    this.lanes = new Lanes(transport, this.parcels);
    this.prices = new Float64Array(this.hub + 1);
    this.excess = new Float64Array(this.hub + 1);
    this.intake = new Float64Array(this.hub);
    this.reach = new Float64Array(this.hub + 1).fill(Infinity);
    this.previous = new Int32Array(this.hub + 1);
    this.carried = new Int32Array(this.hub + 1);
  }

  /** Roughly the costs looked at so far. */
  get work(): number {
    return this.lanes.work;
  }

  charge(work: number): void {
    this.lanes.work += work;
  }

  /** Returns false if the limits cannot be met, or if `work` reaches `stopAt` first. */
  *solve(stopAt = Infinity): Steps<boolean> {
    const { size, amounts } = this.transport;
    this.parcels.reset(amounts);
    this.lanes.reset();
    this.excess.fill(0);
    for (let start = 0; start < size; start += POINTS_BETWEEN_PAUSES) {
      if (start > 0) yield { stage: "transport", fraction: start / size };
      if (!this.place(start, Math.min(size, start + POINTS_BETWEEN_PAUSES))) return false;
    }
    return this.chooseIntakes() && (yield* this.settle(stopAt));
  }

  /** Gathers the parcels of a point, for good, at the sink of the first. Then makes up for it as `solve` does. */
  *pin(family: readonly number[], stopAt: number): Steps<boolean> {
    const { sinks, amounts } = this.parcels;
    const sink = sinks[family[0]];
    for (const parcel of family) {
      this.excess[sinks[parcel]] -= amounts[parcel];
      this.excess[sink] += amounts[parcel];
      amounts[parcel] = 0;
    }
    sinks[this.parcels.pointOf(family[0])] = sink;
    return yield* this.settle(stopAt);
  }

  private place(start: number, end: number): boolean {
    const { transport, offers, prices, excess, lanes } = this;
    const { sinks, amounts } = this.parcels;
    for (let point = start; point < end; point++) {
      transport.quote(point, offers);
      if (offers.length === 0) return false;
      const sink = offers.ids[bestOffer(offers, prices, sinks[point])];
      sinks[point] = sink;
      excess[sink] += amounts[point];
      lanes.admit(point, sink);
      lanes.work += offers.length;
    }
    return true;
  }

  private chooseIntakes(): boolean {
    const { prices, excess, intake, hub, total } = this;
    excess[hub] = -total;
    for (let sink = 0; sink < hub; sink++) {
      const min = this.transport.min[sink];
      const max = Math.min(this.transport.max[sink], 2 * total);
      if (min > max) return false;
      if (prices[sink] === prices[hub]) intake[sink] = Math.max(min, Math.min(max, excess[sink]));
      else intake[sink] = prices[sink] > prices[hub] ? max : min;
      excess[sink] -= intake[sink];
      excess[hub] += intake[sink];
    }
    return true;
  }

  private *settle(stopAt: number): Steps<boolean> {
    const { excess, hub } = this;
    const { size } = this.transport;
    // An excess that the rounding of sums can explain counts as none.
    const negligible = this.total * Math.min((size + ROUNDINGS) * Number.EPSILON, 0.25 / size);
    let pauseAt = this.work + WORK_BETWEEN_PAUSES;
    for (let source = 0; source <= hub; source++) {
      while (excess[source] > negligible) {
        const target = this.findPath(source, negligible / (2 * hub + 2));
        if (target === NONE || this.work >= stopAt) return false;
        this.ship(source, target);
        if (this.work < pauseAt) continue;
        pauseAt = this.work + WORK_BETWEEN_PAUSES;
        yield { stage: "transport", fraction: source / (hub + 1) };
      }
    }
    return true;
  }

  /** Finds the nearest node that lacks more than `negligible`, and raises prices until the way there costs nothing. */
  private findPath(source: number, negligible: number): number {
    const { reach, reached, frontier, prices, excess } = this;
    while (reached.length > 0) reach[reached.pop() as number] = Infinity;
    frontier.clear();
    this.relax(NONE, source, 0, NONE);
    while (frontier.length > 0) {
      const distance = frontier.values[0];
      const node = frontier.pop() as number;
      if (distance > reach[node]) continue;
      if (excess[node] < -negligible) {
        for (const other of reached) prices[other] += Math.max(0, distance - reach[other]);
        return node;
      }
      this.leave(node, distance);
    }
    return NONE;
  }

  private leave(node: number, distance: number): void {
    const { prices, intake, hub } = this;
    const { min, max } = this.transport;
    if (node === hub) {
      for (let sink = 0; sink < hub; sink++) {
        if (intake[sink] > min[sink]) this.relax(hub, sink, distance + Math.max(0, prices[sink] - prices[hub]), NONE);
      }
      this.charge(hub);
      return;
    }
    if (intake[node] < max[node]) this.relax(node, hub, distance + Math.max(0, prices[hub] - prices[node]), NONE);
    for (const { length, to, ids, values } of this.lanes.from(node)) {
      if (length > 0) this.relax(node, to, distance + Math.max(0, values[0] + prices[to] - prices[node]), ids[0]);
    }
  }

  private relax(from: number, to: number, distance: number, parcel: number): void {
    if (distance >= this.reach[to]) return;
    if (this.reach[to] === Infinity) this.reached.push(to);
    this.reach[to] = distance;
    this.previous[to] = from;
    this.carried[to] = parcel;
    this.frontier.push(to, distance);
    this.charge(4);
  }

  /** Sends as much along the path as its narrowest step allows. */
  private ship(source: number, target: number): void {
    const { previous, carried, excess, intake, parcels, hub } = this;
    const { min, max } = this.transport;
    let amount = Math.min(excess[source], -excess[target]);
    for (let to = target; to !== source; to = previous[to]) amount = Math.min(amount, this.roomOnWayTo(to));
    for (let to = target; to !== source; to = previous[to]) {
      const from = previous[to];
      // A step that is used up ends exactly at its limit, whatever the rounding.
      const isUsedUp = amount === this.roomOnWayTo(to);
      if (to === hub) intake[from] = isUsedUp ? max[from] : intake[from] + amount;
      else if (from === hub) intake[to] = isUsedUp ? min[to] : intake[to] - amount;
      else {
        const arrival = parcels.send(carried[to], amount, to);
        if (arrival !== NONE) this.lanes.admit(arrival, to);
      }
    }
    excess[source] -= amount;
    excess[target] += amount;
  }

  private roomOnWayTo(to: number): number {
    const from = this.previous[to];
    if (to === this.hub) return this.transport.max[from] - this.intake[from];
    return from === this.hub ? this.intake[to] - this.transport.min[to] : this.parcels.amounts[this.carried[to]];
  }
}
