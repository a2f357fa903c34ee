// Decides which records may share a cluster, and what becomes of those that can form none. Every record ends up among
// enough others that are published alike, or is left out.

import { indicesWhere } from "../arrays.js";
import { InfeasibleError } from "../errors.js";
import { counted } from "../io/wording.js";
import { NO_KIND } from "../rule/diversity.js";
import { type Phrase, say, show } from "../wording/phrase.js";
import { BLANK, isQuantity } from "./attributes.js";
import { emptiesIncomplete, type Request } from "./request.js";

export const CLUSTERED = 0;
/** It lacks a value, so all of its masked values are emptied. */
export const EMPTIED = 1;
/** Too few of its stratum are emptied, so its stratum is emptied too. */
export const HIDDEN = 2;
/** Too few of all records would be emptied, so it takes the values of the nearest cluster, and has no part in them. */
export const GUEST = 3;
export const LEFT_OUT = 4;

export interface Arrangement {
  /** One of the above for each record. */
  readonly fates: Uint8Array;
  /** Only records with the same key share a cluster. It is the code of their stratum, unless they are pooled. */
  readonly keys: Int32Array;
}

/** Counts records and their sensitive values, up to what a class needs. */
class Tally {
  records = 0;
  readonly kinds = new Set<number>();

  constructor(private readonly request: Request) {}

  add(record: number): void {
    const { kinds, settings } = this.request;
    this.records++;
    if (kinds && kinds[record] !== NO_KIND && this.kinds.size < (settings.diversity ?? 0))
      this.kinds.add(kinds[record]);
  }

  get suffices(): boolean {
    const { minSize, diversity = 0 } = this.request.settings;
    return this.records >= minSize && this.kinds.size >= diversity;
  }
}

export function arrange(request: Request): Arrangement {
  const { count, strata } = request;
  const arrangement = { fates: new Uint8Array(count), keys: strata?.codes.slice() ?? new Int32Array(count) };
  if (emptiesIncomplete(request)) emptyIncomplete(request, arrangement);
  const all = tallyOf(request, (record) => arrangement.fates[record] === CLUSTERED);
  if (!all.suffices) throw new InfeasibleError(wholeShortfall(all, request));
  if (strata) settleSmallStrata(request, arrangement, strata.names);
  return arrangement;
}

function tallyOf(request: Request, counts: (record: number) => boolean): Tally {
  const tally = new Tally(request);
  for (let record = 0; record < request.count; record++) if (counts(record)) tally.add(record);
  return tally;
}

/** For each key, the records that have this fate. */
function tallyByKey(request: Request, { fates, keys }: Arrangement, fate: number): Tally[] {
  const tallies = Array.from({ length: request.strata?.names.length ?? 1 }, () => new Tally(request));
  for (let record = 0; record < fates.length; record++) if (fates[record] === fate) tallies[keys[record]].add(record);
  return tallies;
}

function emptyIncomplete(request: Request, arrangement: Arrangement): void {
  const { fates, keys } = arrangement;
  for (const attribute of request.attributes) {
    const lacks = isQuantity(attribute)
      ? (record: number) => Number.isNaN(attribute.values[record])
      : (record: number) => attribute.names[attribute.codes[record]] === BLANK;
    for (let record = 0; record < fates.length; record++) if (lacks(record)) fates[record] = EMPTIED;
  }
  if (!fates.includes(EMPTIED)) return;
  const emptied = tallyByKey(request, arrangement, EMPTIED);
  const standsOut = (record: number): boolean => fates[record] === EMPTIED && !emptied[keys[record]].suffices;
  const fate = tallyOf(request, standsOut).suffices ? HIDDEN : GUEST;
  for (let record = 0; record < fates.length; record++) if (standsOut(record)) fates[record] = fate;
}

function settleSmallStrata(request: Request, arrangement: Arrangement, names: readonly (string | number)[]): void {
  const { fates, keys } = arrangement;
  const { smallStrata } = request.settings;
  const [clustered, guests] = [CLUSTERED, GUEST].map((fate) => tallyByKey(request, arrangement, fate));
  const isSmall = clustered.map((tally, key) => !tally.suffices && tally.records + guests[key].records > 0);
  const small = [...names.keys()].filter((key) => isSmall[key]);
  if (small.length === 0) return;
  const [first] = small;
  const shortfall = say`The stratum ${show(names[first])} ${lackOf(clustered[first], request)}.`;
  const others = small.length > 1 ? ` In all, ${small.length} strata are too small.` : "";
  const [suppress, pool] = ["suppress", "pool"].map((value) => ({ option: "smallStrata", value }));
  if (!smallStrata) {
    throw new InfeasibleError(
      say`${shortfall}${others} ${suppress} leaves such records out, and ${pool} lets them share clusters with other strata.`,
    );
  }
  const sufficient = [...names.keys()].filter((key) => clustered[key].suffices);
  if (smallStrata === "suppress" && sufficient.length === 0) {
    throw new InfeasibleError(
      say`${shortfall} No stratum is large enough, so ${suppress} leaves nothing. Try ${pool}.`,
    );
  }
  // A pool that is itself too small joins the smallest stratum, whose clusters stay pure but for those that it enters.
  const poolKey = tallyOf(request, (record) => fates[record] === CLUSTERED && isSmall[keys[record]]).suffices
    ? first
    : sufficient.reduce((a, b) => (clustered[b].records < clustered[a].records ? b : a));
  for (let record = 0; record < fates.length; record++) {
    if (!isSmall[keys[record]] || (fates[record] !== CLUSTERED && fates[record] !== GUEST)) continue;
    if (smallStrata === "suppress") fates[record] = LEFT_OUT;
    else keys[record] = poolKey;
  }
}

function lackOf({ records, kinds }: Tally, request: Request): Phrase {
  const { minSize, diversity } = request.settings;
  const noun = emptiesIncomplete(request) ? "complete record" : "record";
  return records < minSize
    ? say`has ${counted(records, noun)}, below ${{ option: "minSize", value: minSize }}`
    : say`has ${counted(kinds.size, "distinct sensitive value")} in its ${noun}s, below ${{ option: "diversity", value: diversity }}`;
}

function wholeShortfall(all: Tally, request: Request): Phrase {
  const { count, settings } = request;
  if (all.records >= settings.minSize || all.records === count) return say`The table ${lackOf(all, request)}.`;
  return say`Only ${all.records} of ${count} records are complete, below ${{ option: "minSize", value: settings.minSize }}.`;
}

export function recordsWith(fates: Uint8Array, fate: number): Int32Array {
  return indicesWhere(fates.length, (record) => fates[record] === fate);
}
