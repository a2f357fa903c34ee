import { InputError } from "../errors.js";
import { disclosureOf, publishStrata } from "./classes.js";
import { type Masking, mask, maskAsync } from "./mask.js";
import { readRequest } from "./records.js";
import type { Request } from "./request.js";
import { LEFT_OUT } from "./strata.js";
import type { AnonymizeOptions, Records, Release } from "./types.js";

export type { AnonymizeOptions, Records, Release };

/**
 * Makes records k-anonymous: forms clusters of at least `minSize` similar ones, and gives each record its cluster's
 * means or ranges of numbers and dates, and its cluster's categories. Runs on the calling thread.
 */
export function anonymize(records: Records, options: AnonymizeOptions): Release {
  const request = readRequest(records, options);
  if ((options.threads ?? 1) > 1) {
    throw new InputError("Using threads needs anonymizeAsync: anonymize does all its work on the calling thread.");
  }
  return releaseOf(request, mask(request));
}

/** Gives the same release as `anonymize`, on all cores and without blocking. */
export async function anonymizeAsync(records: Records, options: AnonymizeOptions): Promise<Release> {
  const request = readRequest(records, options);
  return releaseOf(request, await maskAsync(request));
}

function releaseOf({ count, strata, kinds }: Request, masking: Masking): Release {
  const { cells, fates, ...figures } = masking;
  const { labels, sizes } = figures;
  const dims = cells.length;
  const byCluster = Array.from(sizes, (_, cluster) => cells.map((column) => column[cluster]));
  const emptied = cells.map(() => null);
  const records: Release["records"] = new Array(count).fill(null);
  const coords = new Float64Array(count * dims).fill(Number.NaN);
  for (let record = 0; record < count; record++) {
    if (fates[record] === LEFT_OUT) continue;
    const values = labels[record] < 0 ? emptied : byCluster[labels[record]];
    records[record] = values;
    for (let axis = 0; axis < dims; axis++) {
      const value = values[axis];
      if (typeof value === "number") coords[record * dims + axis] = value;
    }
  }
  const release: Release = { records, coords, dims, suppressed: count - sizes.reduce((a, b) => a + b), ...figures };
  if (strata) {
    const own = (record: number): string | number => strata.names[strata.codes[record]];
    release.groups = publishStrata(masking, own, (record) => String(own(record)));
  }
  if (kinds) release.disclosure = disclosureOf(masking, kinds, (record) => release.groups?.[record]);
  return release;
}
