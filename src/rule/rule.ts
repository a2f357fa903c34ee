import { allocate } from "../parallel/memory.js";
import type { Tally } from "../types.js";
import { highest, type Limit, loosestMax, lowest, mapLimit, type SiteLimits, tabulate } from "./site-limits.js";

/**
 * What makes a cluster valid, as plain data that workers can share. Each point brings an amount of every *measure*,
 * and a cluster's total of each lies within that measure's limits. The size comes first, unless it has no limit; each quota
 * adds a measure. No valid cluster is empty.
 */
export interface Rule {
  /** How many measures there are. */
  readonly width: number;
  /** What each measure counts. */
  readonly tallies: readonly Tally[];
  /** Row-major, `width` for each point. Null if the only measure is a plain count. */
  readonly amounts: Float64Array | null;
  /** Inclusive limits for each measure, already widened by the rounding that fractional weights are allowed. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** Some measure has a finite maximum. */
  readonly capped: boolean;
  /** Null if `min` and `max` hold at every site. Otherwise those are the loosest, which is enough for a bound. */
  readonly bySite: SiteLimits | null;
  /** Only a ledger from `ledgerFor` holds clusters to this. */
  readonly diversity?: Diversity;
}

/** A cluster has points of at least `min` kinds. */
export interface Diversity {
  readonly kinds: Int32Array;
  readonly min: number;
}

export interface Measure {
  /** The size, unless it says otherwise. */
  tally?: Tally;
  /** In the input's order. Absent if every point counts as 1. */
  amounts?: ArrayLike<number | boolean>;
  min: Limit;
  max: Limit;
}

/** Ten weights of 0.1 reach a minimum of 1, although their floating-point sum does not. */
const FRACTION_SLACK = 1e-10;

/** Beyond this ratio of maximum to minimum, running totals of heavy points would round away the light ones. */
const WIDEST_RANGE = 1e3;

/** Builds the rule for points that stand in the given order: `order[i]` is the input index of point i. */
export function createRule(requested: readonly Measure[], order: Int32Array, diversity?: Diversity): Rule {
  const measures = requested.map((measure) => withSlack(measure, order)).flatMap(splitIfWide);
  // Points of no weight meet a minimum of 0, and so would no points at all.
  if (measures.every(({ min }) => lowest(min) === 0)) measures.push({ tally: "points", min: 1, max: Infinity });
  const width = measures.length;
  const isCount = width === 1 && !measures[0].amounts;
  const amounts = isCount ? null : allocate(Float64Array, order.length * width);
  if (amounts) {
    measures.forEach((measure, m) => {
      // With no maximum, a very heavy point is worth no more than a heavy one, and capping it keeps totals exact.
      const ceiling = lowest(measure.max) === Infinity ? 2 * highest(measure.min) : Infinity;
      for (let i = 0; i < order.length; i++) {
        amounts[i * width + m] = measure.amounts ? Math.min(+measure.amounts[order[i]], ceiling) : 1;
      }
    });
  }
  return {
    width,
    tallies: measures.map(({ tally = "size" }) => tally),
    amounts,
    min: Float64Array.from(measures, ({ min }) => lowest(min)),
    max: Float64Array.from(measures, ({ max }) => loosestMax(max)),
    capped: measures.some(({ max }) => lowest(max) < Infinity),
    bySite: tabulate(measures),
    diversity,
  };
}

/** A measure with no limit is dropped, and one with too wide a range becomes one for each end. */
function splitIfWide(measure: Measure): Measure[] {
  const { amounts, min, max } = measure;
  if (highest(min) === 0) return lowest(max) === Infinity ? [] : [measure];
  if (!amounts || highest(max) <= WIDEST_RANGE * highest(min)) return [measure];
  return [
    { ...measure, max: Infinity },
    { ...measure, min: 0 },
  ];
}

function withSlack({ tally, amounts, min, max }: Measure, order: Int32Array): Measure {
  // Larger sums round, whole or not.
  let isWhole = !amounts || Math.max(highest(min), highest(max)) < 2 ** 52;
  for (let i = 0; amounts && isWhole && i < order.length; i++) isWhole = Number.isSafeInteger(+amounts[order[i]]);
  // Totals are multiples of the weights' common divisor, which can make a range much narrower than it looks.
  let unit = 0;
  for (let i = 0; amounts && isWhole && lowest(max) < Infinity && unit !== 1 && i < order.length; i++) {
    for (let rest = +amounts[order[i]]; rest > 0; ) [unit, rest] = [rest, unit % rest];
  }
  unit ||= 1;
  return {
    tally,
    amounts,
    min: mapLimit(min, (limit) => (isWhole ? Math.ceil(limit / unit) * unit : limit * (1 - FRACTION_SLACK))),
    max: mapLimit(max, (limit) => (isWhole ? Math.floor(limit / unit) * unit : limit * (1 + FRACTION_SLACK))),
  };
}

/** The least total of a measure at one site. */
export function minAt({ bySite, min, width }: Rule, site: number, measure: number): number {
  return bySite ? bySite.min[(site + 1) * width + measure] : min[measure];
}

export function maxAt({ bySite, max, width }: Rule, site: number, measure: number): number {
  return bySite ? bySite.max[(site + 1) * width + measure] : max[measure];
}

/** The same rule for a subset, whose point i is `points[i]`. */
export function restrictRule(
  rule: Rule,
  points: Int32Array,
  memory?: { takeFloats(length: number): Float64Array },
): Rule {
  const { width, amounts: source, diversity: all } = rule;
  const diversity = all && { ...all, kinds: points.map((point) => all.kinds[point]) };
  if (!source) return diversity ? { ...rule, diversity } : rule;
  const length = points.length * width;
  const amounts = memory?.takeFloats(length) ?? new Float64Array(length);
  for (let i = 0; i < points.length; i++) {
    for (let m = 0; m < width; m++) amounts[i * width + m] = source[points[i] * width + m];
  }
  return { ...rule, amounts, diversity };
}

export function amountOf(rule: Rule, point: number, measure: number): number {
  return rule.amounts ? rule.amounts[point * rule.width + measure] : 1;
}

/** How many average points it takes to fill a cluster. */
export function typicalClusterCount(rule: Rule, size: number): number {
  if (!rule.amounts) return Math.min(size, Math.max(1, Math.ceil(rule.min[0])));
  let count = 1;
  const stride = 1 + (size >> 12);
  for (let m = 0; m < rule.width; m++) {
    let total = 0;
    for (let point = 0; point < size; point += stride) total += amountOf(rule, point, m) * stride;
    if (total > 0) count = Math.max(count, (rule.min[m] * size) / total);
  }
  return Math.min(size, Math.ceil(count));
}
