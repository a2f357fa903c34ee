import FlatQueue from "flatqueue";
import { Neighbours } from "../space/neighbours.js";
import type { Parcels } from "./parcels.js";
import { costAt, type TransportProblem } from "./transport-problem.js";

/** The parcels of one sink, by what a unit would cost more at another. Prices do not change that order. */
class Lane extends FlatQueue<number> {
  to = 0;
  /** No parcel that is missing from the lane is cheaper than this. */
  horizon = Infinity;
}

/** How much deeper the lanes of a sink are made once one has run out. */
const DEEPENING = 4;

/**
 * The lanes out of each sink, made when first needed. They hold only the parcels near a border, so a large cluster
 * costs one pass over its members and little memory.
 */
export class Lanes {
  /** Offers looked at so far. */
  work = 0;
  private readonly lanes: Lane[][];
  /** The parcels that have been at each sink. */
  private readonly visitors: number[][];
  /** How many parcels each lane of a sink starts with; 0 until they are made. */
  private readonly depths: Int32Array;
  /** The lanes of the sink in hand, by where they lead. */
  private readonly byTarget: (Lane | null)[];
  /** While those are made, the cheapest parcels so far. */
  private readonly shortlists: Neighbours[];
  private readonly spare: Lane[] = [];
  private readonly offers = new Neighbours();

  constructor(
    private readonly transport: TransportProblem,
    private readonly parcels: Parcels,
  ) {
    const { length } = transport.min;
    this.lanes = Array.from({ length }, () => []);
    this.visitors = Array.from({ length }, () => []);
    this.depths = new Int32Array(length);
    this.byTarget = new Array(length).fill(null);
    this.shortlists = Array.from({ length }, () => new Neighbours());
  }

  reset(): void {
    this.depths.fill(0);
    for (const visitors of this.visitors) visitors.length = 0;
  }

  /** Notes that a parcel has come to a sink. */
  admit(parcel: number, sink: number): void {
    this.visitors[sink].push(parcel);
    if (this.depths[sink] === 0) return;
    const { offers, byTarget } = this;
    for (const lane of this.lanes[sink]) byTarget[lane.to] = lane;
    const own = this.quote(parcel, sink);
    for (let i = 0; i < offers.length; i++) {
      if (offers.ids[i] === sink) continue;
      const lane = byTarget[offers.ids[i]] ?? this.open(sink, offers.ids[i]);
      if (offers.distances[i] - own <= lane.horizon) lane.push(parcel, offers.distances[i] - own);
    }
    for (const lane of this.lanes[sink]) byTarget[lane.to] = null;
  }

  /** Each lane starts with the cheapest parcel that is still at the sink, or is empty if there is none. */
  from(sink: number): readonly Lane[] {
    const { sinks, amounts } = this.parcels;
    if (this.depths[sink] === 0) return this.make(sink, 8 + 2 * Math.floor(Math.sqrt(this.visitors[sink].length)));
    const lanes = this.lanes[sink];
    this.work += lanes.length;
    for (const lane of lanes) {
      while (lane.length > 0 && (sinks[lane.ids[0]] !== sink || amounts[lane.ids[0]] === 0)) lane.pop();
      if (lane.length === 0 && lane.horizon < Infinity) return this.make(sink, DEEPENING * this.depths[sink]);
    }
    return lanes;
  }

  private make(sink: number, depth: number): readonly Lane[] {
    const { offers, byTarget, shortlists, parcels } = this;
    const lanes = this.lanes[sink];
    while (lanes.length > 0) this.spare.push(lanes.pop() as Lane);
    this.depths[sink] = depth;
    for (const parcel of this.visitors[sink]) {
      if (parcels.sinks[parcel] !== sink || parcels.amounts[parcel] === 0) continue;
      const own = this.quote(parcel, sink);
      const { ids, distances, length } = offers;
      for (let i = 0; i < length; i++) {
        if (ids[i] === sink) continue;
        const lane = byTarget[ids[i]] ?? this.open(sink, ids[i]);
        if (distances[i] - own >= lane.horizon) continue;
        const shortlist = shortlists[ids[i]];
        shortlist.push(parcel, distances[i] - own);
        if (shortlist.length === 2 * depth) lane.horizon = shortlist.keepNearest(depth);
      }
    }
    for (const lane of lanes) {
      const shortlist = shortlists[lane.to];
      for (let i = 0; i < shortlist.length; i++) lane.push(shortlist.ids[i], shortlist.distances[i]);
      shortlist.length = 0;
      byTarget[lane.to] = null;
      this.work += 2 * lane.length;
    }
    return lanes;
  }

  /** Fills `offers`, and returns the cost where the parcel is. */
  private quote(parcel: number, sink: number): number {
    this.transport.quote(this.parcels.pointOf(parcel), this.offers);
    this.work += this.offers.length;
    return costAt(this.offers, sink);
  }

  private open(from: number, to: number): Lane {
    const lane = this.spare.pop() ?? new Lane();
    lane.clear();
    lane.to = to;
    lane.horizon = Infinity;
    this.lanes[from].push(lane);
    this.byTarget[to] = lane;
    return lane;
  }
}
