// What each cluster must hold, read afresh from the options.
import { InputError } from "../errors.js";
import type { Options, Tally } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { TOLERANCE } from "./distances.js";

export interface Range {
  min: number;
  max: number;
}

/** Something of which each cluster holds a limited amount. Its own range is the loosest of all sites. */
export interface Demand extends Range {
  name: string;
  tally: Tally;
  amountOf(point: number): number;
  /** The share by which a total may miss a limit: 0 if all amounts are whole. */
  tolerance: number;
  /** Absent if all sites have the same range. */
  bySite?: Range[];
}

/** Up to this, whole numbers add up exactly until their sum has passed the limit. */
const EXACT_UP_TO = 2 ** 52;

/** Undoes the rounding in a share of an average, which would make 115 of 1.15 × 100 into 114. */
const HAIR = 1e-14;

/** The size comes first. */
export function readDemands(options: Options, pointCount: number): Demand[] {
  const counting = { max: Infinity, tolerance: 0 };
  const size = sizeDemand(options, pointCount);
  const quotas = (options.quotas ?? []).map(({ members, min, name }, i) => ({
    ...counting,
    name: `count of ${name ?? `quota ${i}`}`,
    tally: i,
    amountOf: (point: number) => (members[point] ? 1 : 0),
    min: Math.ceil(min),
  }));
  const anyone: Demand = { ...counting, name: "number of points", tally: "points", amountOf: () => 1, min: 1 };
  return [size, ...quotas, ...(size.min > 0 ? [] : [anyone])];
}

function sizeDemand(options: Options, pointCount: number): Demand {
  const { weights, minSize = weights ? 0 : 1, maxSize = Infinity, siteMinSizes, siteMaxSizes } = options;
  let [isWhole, sum] = [true, weights ? 0 : pointCount];
  for (let i = 0; weights && i < weights.length; i++) {
    if (!(Number.isFinite(weights[i]) && weights[i] >= 0)) {
      throw new InputError(`Weight ${i} is ${weights[i]}; it must be finite and 0 or more.`);
    }
    isWhole &&= Number.isSafeInteger(weights[i]);
    sum += weights[i];
  }
  const balanced = balancedRange(options, sum);
  const ranges = Array.from(siteMinSizes ?? siteMaxSizes ?? [0], (_, site) => ({
    min: Math.max(minSize, balanced.min, siteMinSizes?.[site] ?? 0),
    max: Math.min(maxSize, balanced.max, siteMaxSizes?.[site] ?? Infinity),
  }));
  isWhole &&= ranges.every(({ min, max }) => (max < Infinity ? max : min) < EXACT_UP_TO || sum < EXACT_UP_TO);
  const amountOf = weights ? (point: number) => weights[point] : () => 1;
  const demand = withRanges({ name: "size", tally: "size", amountOf, tolerance: isWhole ? 0 : TOLERANCE }, ranges);
  return isWhole ? inMultiples(demand, 1) : demand;
}

function balancedRange({ balance, clusters, weights }: Options, sum: number): Range {
  if (balance === undefined || typeof clusters !== "number") return { min: 0, max: Infinity };
  const [min, max] = [(sum / clusters) * (1 - shareOf(balance)), (sum / clusters) * (1 + shareOf(balance))];
  if (weights) return { min: min * (1 - HAIR), max: max * (1 + HAIR) };
  return { min: Math.floor(min * (1 + HAIR)), max: Math.ceil(max * (1 - HAIR)) };
}

function withRanges(demand: Omit<Demand, keyof Range>, ranges: Range[]): Demand {
  const min = ranges.reduce((least, range) => Math.min(least, range.min), Infinity);
  const max = ranges.reduce((most, range) => Math.max(most, range.max), 0);
  return { ...demand, min, max, bySite: ranges.length > 1 ? ranges : undefined };
}

function inMultiples(demand: Demand, unit: number): Demand {
  const inwards = ({ min, max }: Range) => ({ min: Math.ceil(min / unit) * unit, max: Math.floor(max / unit) * unit });
  return withRanges(demand, (demand.bySite ?? [demand]).map(inwards));
}

/**
 * The demand on some points alone. If their weights are whole, they total only multiples of their common divisor, which
 * can make a range narrower than it looks.
 */
export function narrowed(demand: Demand, points: readonly number[]): Demand {
  const { amountOf, tolerance } = demand;
  const isWhole = () =>
    points.every((point) => Number.isInteger(amountOf(point))) && total(points, amountOf) < EXACT_UP_TO;
  if (tolerance > 0 && !isWhole()) return demand;
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  const unit = isCapped(demand) ? points.reduce((common, point) => divisor(amountOf(point), common), 0) : 1;
  return inMultiples({ ...demand, tolerance: 0 }, unit || 1);
}

export function isCapped(demand: Demand): boolean {
  return (demand.bySite ?? [demand]).some(({ max }) => max < Infinity);
}

/** With no site, or a free center, the loosest range. */
export function rangeAt(demand: Demand, site = -1): Range {
  return demand.bySite?.[site] ?? demand;
}

/** Far beyond the rounding of a sum, so ten weights of 0.1 are enough for 1, yet within what a solver may accept. */
export function enough(demand: Demand, site?: number): number {
  return rangeAt(demand, site).min * (1 - demand.tolerance / 20);
}

/** The counterpart of `enough`. */
export function allowed(demand: Demand, site?: number): number {
  return rangeAt(demand, site).max * (1 + demand.tolerance / 20);
}

/** A point is never split, so it fills one cluster at most, however heavy it is. */
export function usefulAmount(demand: Demand): (point: number) => number {
  const cap = (demand.bySite ?? [demand]).reduce((most, { min }) => Math.max(most, min), 0);
  return (point) => Math.min(demand.amountOf(point), cap);
}

export function total(points: Iterable<number>, amountOf: (point: number) => number): number {
  let sum = 0;
  for (const point of points) sum += amountOf(point);
  return sum;
}

/** Whether the points hold all that a cluster at the site needs. */
export function areEnough(demands: readonly Demand[], points: readonly number[], site?: number): boolean {
  return demands.every((demand) => total(points, demand.amountOf) >= enough(demand, site));
}
