import type { Neighbours } from "../space/neighbours.js";

/** A transport problem: each point sends its amount to sinks, and each sink takes a total within its limits. */
export interface TransportProblem {
  readonly size: number;
  /** Null if every point brings 1. */
  readonly amounts: Float64Array | null;
  /** For each sink. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** Lists the sinks that a point may go to, each with the finite cost of one unit. A single one pins the point. */
  quote(point: number, offers: Neighbours): void;
}

/** The part of it that says where each point may go. */
export type Offers = Pick<TransportProblem, "size" | "quote">;

/** The position of the offer whose cost plus price is least, or −1 if there is none. A tie goes to `incumbent`. */
export function bestOffer({ ids, distances, length }: Neighbours, prices: Float64Array, incumbent: number): number {
  let best = -1;
  let least = Infinity;
  for (let i = 0; i < length; i++) {
    const total = distances[i] + prices[ids[i]];
    if (total > least || (total === least && ids[i] !== incumbent)) continue;
    best = i;
    least = total;
  }
  return best;
}

/** The cost that is quoted for a sink that is on offer. */
export function costAt({ ids, distances }: Neighbours, sink: number): number {
  let i = 0;
  while (ids[i] !== sink) i++;
  return distances[i];
}
