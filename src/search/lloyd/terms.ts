import { maxSizeAt } from "../../assign/transport.js";
import type { TransportProblem } from "../../assign/transport-problem.js";
import { minAt, type Rule } from "../../rule/rule.js";
import type { Neighbours } from "../../space/neighbours.js";
import type { Centers } from "./centers.js";
import type { Demand } from "./demand.js";

/** What all samples of one problem have in common. */
export interface Terms {
  readonly centers: Centers;
  readonly rule: Rule;
  readonly meanAmount: number;
  /** The total amount that may be left out. It goes to one more sink, after the centers, at no cost. */
  readonly spare: number;
}

/** `price` sets the cost of a unit of the demand's point i at each center. */
export function transportOf(
  terms: Terms,
  { points, amounts }: Demand,
  price: (i: number, into: Float64Array) => void,
): TransportProblem {
  const { centers, spare } = terms;
  const count = centers.sites.length;
  const quote = (i: number, offers: Neighbours): void => {
    const seat = centers.seatOf(points[i]);
    offers.reserve(count + 1);
    const { ids, distances } = offers;
    price(i, distances);
    let length = 0;
    for (let center = Math.max(0, seat), end = seat < 0 ? count : seat + 1; center < end; center++) {
      ids[length] = center;
      distances[length] = distances[center];
      length += +(distances[center] < Infinity);
    }
    offers.length = length;
    if (spare > 0 && seat < 0) offers.push(count, 0);
  };
  const max = new Float64Array(count + +(spare > 0)).fill(spare);
  const transport = { size: points.length, amounts, min: new Float64Array(max.length), max, quote };
  updateLimits(terms, transport);
  return transport;
}

/** Gives each cluster the limits of the site where its center now is. */
export function updateLimits({ centers, rule }: Terms, { min, max }: TransportProblem): void {
  for (const [center, site] of centers.sites.entries()) {
    min[center] = minAt(rule, site, 0);
    max[center] = maxSizeAt(rule, site);
  }
}
