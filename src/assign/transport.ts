// The cheapest way to share points among centers that stay where they are.
import { sumOf } from "../arrays.js";
import type { Steps } from "../parallel/steps.js";
import { scramble } from "../random.js";
import { amountOf, maxAt, minAt, type Rule } from "../rule/rule.js";
import { MinCostFlow } from "./min-cost-flow.js";
import { Rounding } from "./rounding.js";
import type { TransportProblem } from "./transport-problem.js";

/** Prices come from a sample of this share of the points, if that leaves enough for each sink. */
const SAMPLE_SHARE = 1 / 8;
const LEAST_SAMPLE_FOR_SINK = 8;
/** A split point of more than this many times the mean amount is placed before the rest is shared out. */
const HEAVY = 2;
const PINS_FOR_SINK = 4;
/** Rounding may take this much work, and this many times that of one look at every cost. */
const ROUNDING = { base: 3e7, passes: 6 };

/** The sizes of the points of a rule, and their limits at these sites. Its other measures are left to `assignWhole`. */
export function sizesAt(rule: Rule, size: number, sites: Int32Array): Omit<TransportProblem, "quote"> {
  const measure = sizeMeasure(rule);
  return {
    size,
    amounts: rule.amounts && new Float64Array(size).map((_, point) => amountOf(rule, point, measure)),
    min: Float64Array.from(sites, (site) => minAt(rule, site, 0)),
    max: Float64Array.from(sites, (site) => maxSizeAt(rule, site)),
  };
}

/** The limits on a cluster's size at a site, whatever other measures there are. */
export function sizeRangeAt(rule: Rule, site: number): { min: number; max: number } {
  return rule.tallies[0] === "size"
    ? { min: minAt(rule, site, 0), max: maxSizeAt(rule, site) }
    : { min: 0, max: Infinity };
}

export function maxSizeAt(rule: Rule, site: number): number {
  return maxAt(rule, site, sizeMeasure(rule));
}

/** The minimum size is in the first measure. So is the maximum, unless its range is so wide that it has one of its own. */
function sizeMeasure({ tallies }: Rule): number {
  return tallies[1] === "size" ? 1 : 0;
}

/** Solves a flow that has no prices yet. Those of a sample leave only the points near a border to move. */
export function* solveAfresh(flow: MinCostFlow, stopAt = Infinity): Steps<boolean> {
  const { transport } = flow;
  const count = Math.floor(SAMPLE_SHARE * transport.size);
  if (count >= LEAST_SAMPLE_FOR_SINK * transport.min.length) {
    const { points, amounts } = drawSample(transport.size, transport.amounts, count);
    const quote: TransportProblem["quote"] = (point, offers) => transport.quote(points[point], offers);
    const coarse = new MinCostFlow({ size: points.length, amounts, min: transport.min, max: transport.max, quote });
    // A sample may fail where the whole does not, and its prices are as good a start as none.
    yield* solveAfresh(coarse, stopAt - flow.work);
    flow.prices.set(coarse.prices);
  }
  return yield* flow.solve(stopAt);
}

/**
 * Cuts the amounts, in the points' order, into `count` equal shares, and draws a point to stand for each. Near points
 * are near in that order, so every region keeps almost exactly its total.
 */
export function drawSample(
  size: number,
  amounts: Float64Array | null,
  count: number,
): { points: Int32Array; amounts: Float64Array } {
  const share = (amounts ? sumOf(amounts) : size) / count;
  const points: number[] = [];
  const sampled: number[] = [];
  for (let draw = 0, point = 0, passed = amounts ? amounts[0] : 1; draw < count; draw++) {
    const place = (draw + (scramble(draw) >>> 0) / 2 ** 32) * share;
    while (passed <= place && point + 1 < size) {
      point++;
      passed += amounts ? amounts[point] : 1;
    }
    if (points.at(-1) === point) sampled[sampled.length - 1] += share;
    else {
      points.push(point);
      sampled.push(share);
    }
  }
  return { points: Int32Array.from(points), amounts: Float64Array.from(sampled) };
}

/**
 * The sink of each point, from a solved flow, such that the cluster at each of `sites` meets the whole rule. Null if
 * none is found. For plain counts it is the cheapest there is.
 */
export function* assignWhole(flow: MinCostFlow, rule: Rule, sites: Int32Array): Steps<Int32Array | null> {
  const { transport, parcels, prices } = flow;
  if (!rule.amounts) return parcels.round();
  const allowance = ROUNDING.base + ROUNDING.passes * transport.size * sites.length;
  const stopAt = flow.work + allowance;
  const heavy = (HEAVY * flow.total) / transport.size;
  for (let pins = 0; pins < PINS_FOR_SINK * sites.length; pins++) {
    const family = heaviestSplit(flow, heavy);
    if (!family || !(yield* flow.pin(family, stopAt))) break;
  }
  const sinkOf = parcels.round();
  const rounding = new Rounding(transport, rule, sites, sinkOf);
  const isValid = yield* rounding.run(prices, allowance);
  flow.charge(rounding.work);
  return isValid ? sinkOf : null;
}

function heaviestSplit({ transport, parcels }: MinCostFlow, floor: number): number[] | null {
  let heaviest = null;
  for (const family of parcels.listFamilies()) {
    const amount = transport.amounts?.[parcels.pointOf(family[0])] ?? 1;
    if (family.length === 1 || amount <= floor) continue;
    heaviest = family;
    floor = amount;
  }
  return heaviest;
}
