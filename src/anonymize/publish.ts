// What a release holds in place of each cluster's values in one column, and how much that loses.
import { BLANK, type Category, type Limit, type Quantity } from "./attributes.js";
import { countValues, spreadOf } from "./features.js";
import type { Published } from "./types.js";

export interface Clusters {
  /** The records that form clusters, in their own order. */
  readonly records: Int32Array;
  /** The cluster of each record. */
  readonly labels: Int32Array;
  /** The records of cluster c are `members[offsets[c]..offsets[c + 1])`. */
  readonly members: Int32Array;
  readonly offsets: Int32Array;
}

export interface MaskedColumn {
  /** One for each cluster. */
  readonly cells: Published[];
  /** In percent. */
  readonly loss: number;
  readonly varies: boolean;
}

function mapClusters<T>({ members, offsets }: Clusters, describe: (records: Int32Array) => T): T[] {
  return Array.from({ length: offsets.length - 1 }, (_, i) => describe(members.subarray(offsets[i], offsets[i + 1])));
}

function knownValues({ values }: Quantity, records: Int32Array): number[] {
  const known: number[] = [];
  for (const record of records) if (!Number.isNaN(values[record])) known.push(values[record]);
  return known;
}

/** For each cluster, of the values that it has. NaN if it has none, or just one, which would be published as it is. */
export function middlesOf(quantity: Quantity, clusters: Clusters, aggregate: "mean" | "median"): number[] {
  return mapClusters(clusters, (records) => {
    const known = knownValues(quantity, records);
    const { length } = known;
    if (length < 2) return Number.NaN;
    // Offsets from a first value make the mean of equal values exactly that value.
    if (aggregate === "mean") return known[0] + known.reduce((sum, value) => sum + (value - known[0]), 0) / length;
    known.sort((a, b) => a - b);
    return (known[(length - 1) >> 1] + known[length >> 1]) / 2;
  });
}

/** The greatest power of ten that a double holds exactly. */
const FINEST = 1e22;

/** Rounds to the fewest decimals in which all of `values` can be written. */
export function roundedLike(values: Float64Array, middles: number[]): number[] {
  let scale = 1;
  const rounded = (value: number): number => Math.round(value * scale) / scale;
  const isExact = (value: number): boolean =>
    Number.isNaN(value) || Number.isInteger(value) || rounded(value) === value;
  for (const value of values) while (scale <= FINEST && !isExact(value)) scale *= 10;
  // Adding 0 turns −0 into 0.
  return middles.map((middle) => (scale > FINEST || Number.isInteger(middle) ? middle : rounded(middle) + 0));
}

/** The loss is SSE / SST. On z-scores, SST is one less than the count. An emptied value loses its whole share of SST. */
export function publishMiddles({ values, publish }: Quantity, clusters: Clusters, middles: number[]): MaskedColumn {
  const { records, labels } = clusters;
  const { count, mean, scale } = spreadOf(values, records);
  let lost = 0;
  for (let i = 0; i < records.length; i++) {
    const middle = middles[labels[records[i]]];
    lost += ((values[records[i]] - (Number.isNaN(middle) ? mean : middle)) * scale) ** 2 || 0;
  }
  return {
    cells: middles.map((middle) => (Number.isNaN(middle) ? null : (publish?.(middle) ?? middle))),
    loss: scale > 0 ? (100 * lost) / (count - 1) : 0,
    varies: scale > 0,
  };
}

/** A range or a set must be true of every member, and so of one that lacks the value too. */
const OR_MISSING = " or missing";

/** A record loses the width of its range, as a share of the whole column's. */
export function publishRanges(quantity: Quantity, clusters: Clusters): MaskedColumn {
  const { count, width } = spreadOf(quantity.values, clusters.records);
  let lost = 0;
  const cells = mapClusters(clusters, (records) => {
    const known = knownValues(quantity, records);
    if (known.length === 0) return null;
    const least = known.reduce((a, b) => Math.min(a, b));
    const greatest = known.reduce((a, b) => Math.max(a, b));
    if (greatest > least) lost += (known.length * (greatest - least)) / width;
    return rangeText(quantity, records, least, greatest) + (known.length < records.length ? OR_MISSING : "");
  });
  return { cells, loss: (100 * lost) / (count || 1), varies: width > 0 };
}

function rangeText({ limits, print }: Quantity, records: Int32Array, least: number, greatest: number): string {
  // An end stays open if any member's value is: `[85, 90+]`.
  const ends: { below?: Limit; above?: Limit } = {};
  let allAreLimits = true;
  for (const record of limits?.size ? records : []) {
    const limit = limits?.get(record);
    if (!limit) allAreLimits = false;
    else if (limit.side < 0 && !(ends.below && ends.below.value >= limit.value)) ends.below = limit;
    else if (limit.side > 0 && !(ends.above && ends.above.value <= limit.value)) ends.above = limit;
  }
  const { below, above } = ends;
  const sole = allAreLimits && least === greatest && !(below && above) ? (below ?? above) : undefined;
  if (sole) return sole.text;
  const low = below?.text ?? print(least);
  const high = above?.text ?? (greatest === least && !below ? low : print(greatest));
  return low === high ? low : `[${low}, ${high}]`;
}

/** A record loses nothing if its value is published, and otherwise the share of the column's values that could be its. */
export function publishCategory(category: Category, clusters: Clusters): MaskedColumn {
  const { kind, codes, names } = category;
  const counts = countValues(category, clusters.records);
  const present = names.filter((_, code) => counts[code] > 0).sort();
  let lost = 0;
  const cells = mapClusters(clusters, (records) => {
    const first = codes[records[0]];
    if (records.every((record) => codes[record] === first)) return names[first] || null;
    const values = [...new Set(Array.from(records, (record) => names[codes[record]]))].sort();
    const known = values.filter((value) => value !== BLANK);
    const prefix = kind === "code" && known.length > 1 ? commonPrefix(known[0], known[known.length - 1]) : "";
    const covered = prefix ? countWithPrefix(present, prefix) + values.length - known.length : values.length;
    lost += (records.length * covered) / present.length;
    return prefix ? `${prefix}*${known.length < values.length ? OR_MISSING : ""}` : setText(values);
  });
  return { cells, loss: (100 * lost) / clusters.records.length, varies: present.length > 1 };
}

/** Several distinct values as one text: `{F, M}`. One that could be misread there is quoted as in JSON. */
export function setText(values: readonly string[]): string {
  const known = values.filter((value) => value.trim() !== BLANK).sort();
  const listed = known.map((value) => (/[{},"]/.test(value) ? JSON.stringify(value) : value));
  return `{${listed.join(", ")}}${known.length < values.length ? OR_MISSING : ""}`;
}

function commonPrefix(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

function countWithPrefix(sorted: readonly string[], prefix: string): number {
  const countBelow = (text: string): number => {
    let low = 0;
    for (let high = sorted.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (sorted[middle] < text) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return countBelow(`${prefix}\uffff`) - countBelow(prefix);
}
