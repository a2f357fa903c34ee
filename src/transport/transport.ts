// The cheapest way to share points among centers that stay where they are.
import { sumOf } from "../arrays.js";
import type { Steps } from "../parallel/steps.js";
import { scramble } from "../random.js";
import { amountOf, maxAt, minAt, type Rule } from "../rule/rule.js";
import type { Freight } from "./freight.js";
import { Network } from "./network.js";
import { Repair } from "./repair.js";

/** Prices come from a sample of this share of the points, if that leaves enough for each sink. */
const SAMPLE_SHARE = 1 / 8;
const LEAST_SAMPLE_FOR_SINK = 8;
/** A split point of more than this many times the mean amount is placed before the rest is shared out. */
const HEAVY = 2;
const PINS_FOR_SINK = 4;
/** Repair may take this much work, and this many times that of one look at every cost. */
const REPAIR = { base: 3e7, passes: 6 };

/** The sizes of the points of a rule, and their limits at these sites. Its other measures are left to `assignWhole`. */
export function sizesAt(rule: Rule, size: number, sites: Int32Array): Omit<Freight, "quote"> {
  const measure = sizeMeasure(rule);
  return {
    size,
    amounts: rule.amounts && new Float64Array(size).map((_, point) => amountOf(rule, point, measure)),
    min: Float64Array.from(sites, (site) => minAt(rule, site, 0)),
    max: Float64Array.from(sites, (site) => maxSizeAt(rule, site)),
  };
}

export function maxSizeAt(rule: Rule, site: number): number {
  return maxAt(rule, site, sizeMeasure(rule));
}

/** The minimum size is in the first measure. So is the maximum, unless its range is so wide that it has one of its own. */
function sizeMeasure({ tallies }: Rule): number {
  return tallies[1] === "size" ? 1 : 0;
}

/** Solves a network that has no prices yet. Those of a sample leave only the points near a border to move. */
export function* solveAfresh(network: Network, stopAt = Infinity): Steps<boolean> {
  const { freight } = network;
  const count = Math.floor(SAMPLE_SHARE * freight.size);
  if (count >= LEAST_SAMPLE_FOR_SINK * freight.min.length) {
    const { points, amounts } = drawSample(freight.size, freight.amounts, count);
    const quote: Freight["quote"] = (point, offers) => freight.quote(points[point], offers);
    const coarse = new Network({ size: points.length, amounts, min: freight.min, max: freight.max, quote });
    // A sample may fail where the whole does not, and its prices are as good a start as none.
    yield* solveAfresh(coarse, stopAt - network.work);
    network.prices.set(coarse.prices);
  }
  return yield* network.solve(stopAt);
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
 * The sink of each point, from a solved network, such that the cluster at each of `sites` meets the whole rule. Null if
 * none is found. For plain counts it is the cheapest there is.
 */
export function* assignWhole(network: Network, rule: Rule, sites: Int32Array): Steps<Int32Array | null> {
  const { freight, parcels, prices } = network;
  if (!rule.amounts) return parcels.round();
  const allowance = REPAIR.base + REPAIR.passes * freight.size * sites.length;
  const stopAt = network.work + allowance;
  const heavy = (HEAVY * network.total) / freight.size;
  for (let pins = 0; pins < PINS_FOR_SINK * sites.length; pins++) {
    const family = heaviestSplit(network, heavy);
    if (!family || !(yield* network.pin(family, stopAt))) break;
  }
  const sinkOf = parcels.round();
  const repair = new Repair(freight, rule, sites, sinkOf);
  const isValid = yield* repair.run(prices, allowance);
  network.charge(repair.work);
  return isValid ? sinkOf : null;
}

function heaviestSplit({ freight, parcels }: Network, floor: number): number[] | null {
  let heaviest = null;
  for (const family of parcels.listFamilies()) {
    const amount = freight.amounts?.[parcels.pointOf(family[0])] ?? 1;
    if (family.length === 1 || amount <= floor) continue;
    heaviest = family;
    floor = amount;
  }
  return heaviest;
}
