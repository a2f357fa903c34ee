import type { DecimalMark } from "../types.js";

/** What a text means if the decimal mark is a point, and if it is a comma; NaN where it is then no number. */
export type Readings = Record<DecimalMark, number>;

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
// Groups of two are the Indian way: 12,34,567.
const GROUPED = /^[+-]?[1-9]\d{0,2}(?:([,'’ ])\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})(?:\.\d*)?$/;
const MISSING = /^(?:|-+|\.|\?|na|n\/a|#n\/a|nan|null|nil|none|\\n)$/i;
const LONGEST_NUMBER = 400;

/** Whether the text is one of the usual ways to say that there is no value. */
export function isMissing(text: string): boolean {
  return MISSING.test(text.trim());
}

/** The finite number that the text spells as a program would write it, or NaN. */
export function plainNumber(text: string): number {
  return text.length <= LONGEST_NUMBER && PLAIN.test(text) && Number.isFinite(+text) ? +text : Number.NaN;
}

/** For a value that its format declares a number: that, unless the text is none or has more digits than a double. */
export function numberOrText(text: string): number | string {
  const value = plainNumber(text.trim());
  return Number.isNaN(value) || (/^\s*-?\d+\s*$/.test(text) && !Number.isSafeInteger(value)) ? text : value;
}

/** Removes padding and the wrappers that keep a number as text in a spreadsheet, and evens out spaces and signs. */
export function unwrap(text: string): string {
  return text
    .replace(/[\u200b-\u200f\ufeff]/g, "")
    .trim()
    .replace(/^'|^="(.*)"$/, "$1")
    .normalize("NFKC")
    .replace(/[−–]/g, "-");
}

/** Reads a number as people write them, with thousands separators, a currency sign or an accountant's brackets. */
export function readings(text: string): Readings {
  if (text.length > LONGEST_NUMBER) return { ".": Number.NaN, ",": Number.NaN };
  const bare = unwrap(text)
    .replace(/^([-(]?)\p{Sc} ?| ?\p{Sc}$/u, "$1")
    .replace(/^\(([\d.]+|\d{1,3}(?:,\d{3})+\.\d+)\)$|^([\d.,]+)-$/, "-$1$2");
  return { ".": withPoint(bare), ",": withPoint(bare.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."))) };
}

function withPoint(text: string): number {
  return plainNumber(GROUPED.test(text) ? text.replace(/[,'’ ]/g, "") : text);
}

export function isNumber(text: string): boolean {
  const both = readings(text);
  return !Number.isNaN(both["."]) || !Number.isNaN(both[","]);
}

/** The only decimal mark under which the text is a number, if there is just one. */
export function markShownBy(both: Readings): DecimalMark | undefined {
  if (Number.isNaN(both["."]) === Number.isNaN(both[","])) return undefined;
  return Number.isNaN(both[","]) ? "." : ",";
}

/** The decimal mark that was given, or else the one on which all the sampled texts that show one agree. */
export function findDecimal(
  sample: Iterable<string>,
  given: DecimalMark | undefined,
): { mark: DecimalMark; given: boolean } | undefined {
  if (given) return { mark: given, given: true };
  const shown = new Set<DecimalMark | undefined>();
  let budget = 500;
  for (const text of sample) {
    if (/\d[.,]\d/.test(text)) shown.add(markShownBy(readings(text)));
    else continue;
    if (--budget === 0) break;
  }
  shown.delete(undefined);
  const [mark] = shown;
  return mark && shown.size === 1 ? { mark, given: false } : undefined;
}
