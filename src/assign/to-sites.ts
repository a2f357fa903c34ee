// The cheapest way to share all points among given sites, and to choose who is left out, as one min-cost flow.
import { sumOf } from "../arrays.js";
import { LEFT_OUT, type Problem, reachOf } from "../model/problem.js";
import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { amountOf, minAt } from "../rule/rule.js";
import { identity } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import { MinCostFlow } from "./min-cost-flow.js";
import { ruleWithOutliers } from "./outlier-sink.js";
import { assignWhole, sizeRangeAt } from "./transport.js";

/** Each point is offered its nearest few sites first. Only if those allow no valid clustering is it offered more. */
const OFFERS = [8, 32, Infinity];
const MOST_PAIRS = 2e7;
/** A flow may take this much work, and this much for each offer. */
const ALLOWANCE = { base: 1e7, each: 200 };
/** A point of no size counts for this share of the mean, and so goes to its cheapest site. */
const LEAST_AMOUNT = 1e-9;

export interface Assignment {
  readonly sites: Int32Array;
  /** Infinity if the site may not serve the point. */
  costOf(point: number, site: number): number;
  /** What it costs to leave a point out. */
  chargeOf(point: number): number;
  /** With weights, the flow cannot count the points that it leaves out, so it is told which. */
  readonly leftOut: ReadonlySet<number>;
  /** Offers every site at once, which makes the prices exact. */
  readonly offersAll?: boolean;
}

export interface Assigned {
  /** Null if the flow divides points, and whole ones could not be made to fit. */
  readonly centerOf: Int32Array | null;
  /** For each point, what the flow would save without it: the dual prices. */
  readonly prices: Float64Array;
}

/** Null if it finds no flow. For plain counts with all sites on offer, the clustering is the cheapest there is. */
export function* assignToSites(problem: Problem, assignment: Assignment): Steps<Assigned | null> {
  const { space } = problem;
  const { length } = assignment.sites;
  for (const offers of assignment.offersAll && space.size * length <= MOST_PAIRS ? [Infinity] : OFFERS) {
    if (space.size * Math.min(offers, length) > MOST_PAIRS) break;
    const assigned = yield* tryOffering(problem, assignment, Math.min(offers, length));
    if (assigned || offers >= length) return assigned;
  }
  return null;
}

function* tryOffering(problem: Problem, assignment: Assignment, offers: number): Steps<Assigned | null> {
  const { space, rule, weights, outliers } = problem;
  const { sites } = assignment;
  const mean = weights ? sumOf(weights) / space.size : 1;
  const amounts = weights ? weights.map((weight) => Math.max(weight, LEAST_AMOUNT * mean || 1)) : null;
  const ranges = [
    ...Array.from(sites, (site) => sizeRangeAt(rule, site)),
    { min: 0, max: weights ? Infinity : outliers },
  ];
  const { starts, sinks, costs } = listOffers(problem, assignment, offers);
  const quote = (point: number, quotes: Neighbours): void => {
    quotes.length = 0;
    for (let i = starts[point]; i < starts[point + 1]; i++)
      quotes.push(sinks[i], amounts ? costs[i] / amounts[point] : costs[i]);
  };
  const min = Float64Array.from(ranges, (range) => range.min);
  const max = Float64Array.from(ranges, (range) => range.max * (amounts ? 1 + 1e-7 : 1));
  const flow = new MinCostFlow({ size: space.size, amounts, min, max, quote });
  const isSolved = yield* flow.solve(ALLOWANCE.base + ALLOWANCE.each * sinks.length);
  const hub = flow.prices[ranges.length];
  const prices = new Float64Array(space.size).fill(Infinity);
  for (let point = 0; isSolved && point < space.size; point++) {
    for (let i = starts[point]; i < starts[point + 1]; i++) {
      prices[point] = Math.min(prices[point], costs[i] + (flow.prices[sinks[i]] - hub) * (amounts?.[point] ?? 1));
    }
  }
  const all = identity(new Int32Array(ranges.length));
  const sinkOf = !isSolved
    ? null
    : rule.amounts
      ? yield* assignWhole(flow, ruleWithOutliers(problem, sites), all)
      : flow.parcels.round();
  space.work += flow.work + 8 * sinks.length;
  if (!isSolved) return null;
  const centerOf = sinkOf && sharedCopy(sinkOf.map((sink) => (sink < sites.length ? sites[sink] : LEFT_OUT)));
  return { centerOf, prices };
}

/** The sinks on offer to point p are `sinks[starts[p] .. starts[p + 1])`. The one after the sites leaves a point out. */
function listOffers(problem: Problem, { sites, costOf, chargeOf, leftOut }: Assignment, count: number) {
  const { space, weights, outliers } = problem;
  const homes = new Map(space.selfCentered ? Array.from(sites, (site, sink) => [site, sink]) : []);
  const index = space.indexSites(sites);
  const [found, offers] = [new Neighbours(), new Neighbours()];
  const starts = new Int32Array(space.size + 1);
  for (let point = 0; point < space.size; point++) {
    const home = homes.get(point);
    if (home !== undefined) offers.push(home, costOf(point, point));
    else if (weights && leftOut.has(point)) offers.push(sites.length, chargeOf(point));
    else {
      index.nearest(point, reachOf(problem), count, found);
      for (const sink of found.ids.subarray(0, found.length)) {
        const cost = costOf(point, sites[sink]);
        if (cost < Infinity && leavesRoomForQuotas(problem, point, sites[sink])) offers.push(sink, cost);
      }
      if (outliers > 0 && !weights) offers.push(sites.length, chargeOf(point));
    }
    starts[point + 1] = offers.length;
  }
  return { starts, sinks: offers.ids.subarray(0, offers.length), costs: offers.distances };
}

/** A flow knows only sizes. In a pair, for one, it would give a treated person to a treated center. */
function leavesRoomForQuotas({ space, rule, weights }: Problem, point: number, site: number): boolean {
  if (weights || !rule.amounts) return true;
  const members = space.selfCentered ? [site, point] : [point];
  const room = sizeRangeAt(rule, site).max - members.length;
  return rule.min.every(
    (_, m) => members.reduce((lack, member) => lack - amountOf(rule, member, m), minAt(rule, site, m)) <= room,
  );
}
