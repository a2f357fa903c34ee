// The records as a reader of the release sees them: in classes, each with its stratum.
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

/** `stratumOf` gives a record's stratum as it is published. */
export function disclosureOf(masking: Masking, kinds: Int32Array, stratumOf: (record: number) => unknown): Disclosure {
  const { labels, fates, cells, sizes } = masking;
  const combinationOf = (cluster: number): string => JSON.stringify(cells.map((column) => column[cluster] ?? null));
  // The emptied records come last, and look like a cluster that has no values.
  const combinations = encode(sizes.length + 1, combinationOf).codes;
  const classes = new Map<string, Set<number>>();
  for (const [record, cluster] of labels.entries()) {
    if (fates[record] === LEFT_OUT) continue;
    const key = `${combinations.at(cluster)} ${stratumOf(record) ?? ""}`;
    const seen = classes.get(key) ?? new Set();
    classes.set(key, kinds[record] === NO_KIND ? seen : seen.add(kinds[record]));
  }
  const diversities = Array.from(classes.values(), ({ size }) => size);
  return {
    classes: classes.size,
    singleValued: diversities.filter((size) => size === 1).length,
    leastDiversity: diversities.reduce((a, b) => Math.min(a, b)),
  };
}
