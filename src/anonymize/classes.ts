// The records as a reader of the release sees them: in classes, each with its stratum.
import { sumOf } from "../arrays.js";
import { NO_KIND } from "../rule/diversity.js";
import { encode } from "./attributes.js";
import type { Masking } from "./mask.js";
import { setText } from "./publish.js";
import { HIDDEN, LEFT_OUT } from "./strata.js";
import type { Disclosure } from "./types.js";

/**
 * What each record publishes in a column of strata: its own value, null if that must be hidden, or the set of its
 * cluster's values if they differ. `ownText` is the value as text.
 */
export function publishStrata<T>(
  { labels, fates, sizes }: Masking,
  own: (record: number) => T,
  ownText: (record: number) => string,
): (T | string | null)[] {
  const firsts = new Array<string | undefined>(sizes.length);
  const pooled = new Map<number, Set<string>>();
  for (const [record, cluster] of labels.entries()) {
    if (cluster < 0) continue;
    const text = ownText(record);
    firsts[cluster] ??= text;
    if (text !== firsts[cluster]) pooled.set(cluster, (pooled.get(cluster) ?? new Set([firsts[cluster]])).add(text));
  }
  const sets = new Map(Array.from(pooled, ([cluster, texts]) => [cluster, setText([...texts])]));
  return Array.from(labels, (cluster, record) =>
    fates[record] === HIDDEN || fates[record] === LEFT_OUT ? null : (sets.get(cluster) ?? own(record)),
  );
}

/** In a class where one value has this percentage, guessing it is nearly always right. */
export const SKEWED_PERCENT = 90;

/** `stratumOf` gives a record's stratum as it is published. */
export function disclosureOf(masking: Masking, kinds: Int32Array, stratumOf: (record: number) => unknown): Disclosure {
  const { labels, fates, cells, sizes } = masking;
  const combinationOf = (cluster: number): string => JSON.stringify(cells.map((column) => column[cluster] ?? null));
  // The emptied records come last, and look like a cluster that has no values.
  const combinations = encode(sizes.length + 1, combinationOf).codes;
  const classes = new Map<string, { size: number; counts: Map<number, number> }>();
  for (const [record, cluster] of labels.entries()) {
    if (fates[record] === LEFT_OUT) continue;
    const key = `${combinations.at(cluster)} ${stratumOf(record) ?? ""}`;
    const own = classes.get(key) ?? { size: 0, counts: new Map() };
    if (own.size++ === 0) classes.set(key, own);
    if (kinds[record] !== NO_KIND) own.counts.set(kinds[record], (own.counts.get(kinds[record]) ?? 0) + 1);
  }
  const all = [...classes.values()];
  const diversities = all.map(({ counts }) => counts.size);
  return {
    classes: classes.size,
    singleValued: diversities.filter((size) => size === 1).length,
    skewedRecords: sumOf(all.filter(({ counts }) => isSkewed([...counts.values()])).map(({ size }) => size)),
    leastDiversity: diversities.reduce((a, b) => Math.min(a, b)),
  };
}

function isSkewed(counts: number[]): boolean {
  const known = sumOf(counts);
  return counts.some((count) => 100 * count >= SKEWED_PERCENT * known);
}
