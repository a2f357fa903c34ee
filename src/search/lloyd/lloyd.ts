import { MinCostFlow } from "../../assign/min-cost-flow.js";
import { solveAfresh } from "../../assign/transport.js";
import type { Steps } from "../../parallel/steps.js";
import { scramble } from "../../random.js";
import { type Demand, unitRates } from "./demand.js";
import { type Terms, transportOf, updateLimits } from "./terms.js";

/** Where the centers were, with the prices and the cost of their transport. */
export interface Arrangement {
  readonly places: readonly unknown[];
  readonly prices: Float64Array;
  readonly cost: number;
}

/** Rounds end when one gains less than this share. */
const LEAST_GAIN = 1e-5;
/** They are given up if this many more like the last would not reach the cost to beat. */
const HOPEFUL_ROUNDS = 8;
/** The bookkeeping of a round for each point, in distances. */
const WORK_FOR_POINT = 12;
/** One transport may take this much work, and this many times that of one look at every cost. */
const ALLOWANCE = { base: 1e7, passes: 30 };

/** Lloyd's rounds under limits on the sizes: the cheapest transport to the centers, then the best center for each cluster. */
export class Lloyd {
  readonly flow: MinCostFlow;
  /** Row-major: the cost of a unit of each point at each center. */
  readonly table: Float64Array;
  private readonly rates: Float64Array;
  private readonly column: Float64Array;
  /** Where each center was when its costs were measured. */
  private readonly measured: unknown[] = [];
  /** Where each center was put for the members that it last had, and a checksum of those. */
  private readonly centered: { place: unknown; checksum: number }[] = [];

  constructor(
    private readonly terms: Terms,
    readonly demand: Demand,
  ) {
    const { points } = demand;
    const count = terms.centers.sites.length;
    const table = new Float64Array(points.length * count);
    const price = (i: number, into: Float64Array): void => {
      for (let center = 0; center < count; center++) into[center] = table[i * count + center];
    };
    this.flow = new MinCostFlow(transportOf(terms, demand, price));
    this.table = table;
    this.rates = unitRates(demand, terms.meanAmount);
    this.column = new Float64Array(points.length);
  }

  get work(): number {
    return this.flow.work + this.terms.centers.work;
  }

  /** Rounds from where the centers are, and from `prices` if there are any. Null if the limits cannot be met there. */
  *converge(prices: Float64Array | null, stopAt: number, toBeat = Infinity): Steps<Arrangement | null> {
    const { centers } = this.terms;
    let best: Arrangement | null = null;
    if (prices) this.flow.prices.set(prices);
    do {
      const cost: number = yield* this.assign(prices !== null || best !== null);
      const gain: number = (best?.cost ?? Infinity) - cost;
      if (!(gain > 0)) break;
      const places = Array.from(centers.sites, (_, center) => centers.placeOf(center));
      best = { places, prices: this.flow.prices.slice(), cost };
      if (gain < LEAST_GAIN * cost || cost - HOPEFUL_ROUNDS * gain > toBeat) break;
    } while (this.work < stopAt && this.recenter());
    return best;
  }

  /** Brings the table up to date. */
  measure(): void {
    const { table, column, rates, measured } = this;
    const { centers } = this.terms;
    const count = centers.sites.length;
    for (let center = 0; center < count; center++) {
      if (measured[center] === centers.placeOf(center)) continue;
      measured[center] = centers.placeOf(center);
      centers.measure(center, this.demand.points, column);
      for (let i = 0; i < column.length; i++) table[i * count + center] = rates[i] * column[i];
    }
  }

  /** Returns the cost of the transport; Infinity if there is none. */
  private *assign(hasPrices: boolean): Steps<number> {
    const { flow, table, terms } = this;
    const count = terms.centers.sites.length;
    this.measure();
    updateLimits(terms, flow.transport);
    const stopAt = flow.work + ALLOWANCE.base + ALLOWANCE.passes * table.length;
    if (!(yield* hasPrices ? flow.solve(stopAt) : solveAfresh(flow, stopAt))) return Infinity;
    const { parcels } = flow;
    let cost = 0;
    for (let parcel = 0; parcel < parcels.count; parcel++) {
      const sink = parcels.sinks[parcel];
      const amount = parcels.amounts[parcel];
      if (amount > 0 && sink < count)
        cost += (amount / terms.meanAmount) * table[parcels.pointOf(parcel) * count + sink];
    }
    flow.charge(WORK_FOR_POINT * parcels.count);
    return cost;
  }

  /** Returns whether any center has moved. */
  private recenter(): boolean {
    const { centers } = this.terms;
    const { parcels } = this.flow;
    const { demand, centered } = this;
    let hasMoved = false;
    for (const [center, held] of parcels.bySink(this.flow.transport.min.length).entries()) {
      if (center === centers.sites.length || held.length === 0) continue;
      const points = new Int32Array(held.length);
      const weights = new Float64Array(held.length);
      let size = 0;
      let checksum = 0;
      for (let j = 0; j < held.length; j++) {
        const i = parcels.pointOf(held[j]);
        points[j] = demand.points[i];
        weights[j] = demand.weights[i] * (parcels.amounts[held[j]] / demand.amounts[i]);
        size += parcels.amounts[held[j]];
        checksum += scramble(i + 1);
      }
      const place = centers.placeOf(center);
      if (centered[center]?.place === place && centered[center].checksum === checksum) continue;
      centers.recenter(center, { points, weights, size });
      centered[center] = { place: centers.placeOf(center), checksum };
      hasMoved ||= centers.placeOf(center) !== place;
    }
    return hasMoved;
  }
}
