// Which sensitive values are the same. A doubt is settled towards fewer values, so that no class passes for diverse that
// is not.
import { findDecimal, isMissing, readings } from "../io/numbers/written.js";
import type { DecimalMark } from "../io/types.js";
import { NO_KIND } from "../rule/diversity.js";
import { type Coded, encode } from "./attributes.js";
import { readDates } from "./dates.js";

/** What forms and surveys record where they have no answer. */
const NO_ANSWER = new RegExp(
  `^(?:${[
    "unk(?:nown)?|missing|refused|declined|unspecified|undisclosed|n\\.a\\.?",
    "not (?:known|stated|given|recorded|reported|specified|disclosed|available|answered)",
    "no (?:answer|data|response)|(?:don['’]?t|do not) know|prefer not to (?:say|answer)",
  ].join("|")})$`,
);

const YES = /^(?:yes|y|true|1(?:\.0+)?)$/;
const NO = /^(?:no|n|false|0(?:\.0+)?)$/;

/** Without regard to letter case, spacing or the way that accents are encoded. */
function plainText(text: string): string {
  return text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
}

/** Whether the text says in words that the value is not known. */
export function saysUnknown(text: string): boolean {
  return NO_ANSWER.test(plainText(text).replaceAll("_", " "));
}

/** "None" is an answer. */
function lacksValue(text: string): boolean {
  return (isMissing(text) && !/none|nil/.test(text)) || saysUnknown(text);
}

/**
 * A number for each record that is the same for all spellings of a value, or NO_KIND if it has none. `decimal` is what
 * the rest of its table says of the decimal mark.
 */
export function sensitiveKinds(
  { codes, names }: Coded<string>,
  decimal?: { mark: DecimalMark; given: boolean },
): Int32Array {
  const texts = names.map(plainText);
  const mark = (decimal?.given ? decimal : (findDecimal(texts, undefined) ?? decimal))?.mark ?? ".";
  const { times } = readDates(texts);
  const isYesOrNo = texts.every((text) => YES.test(text) || NO.test(text) || lacksValue(text));
  const values = encode(texts.length, (code) => {
    const text = texts[code];
    if (lacksValue(text)) return undefined;
    if (isYesOrNo) return YES.test(text);
    return Number.isNaN(times[code]) ? (numberIn(text, mark) ?? text) : `\0date ${times[code]}`;
  });
  return codes.map((code) => (values.names[values.codes[code]] === undefined ? NO_KIND : values.codes[code]));
}

/** Undefined for text, and for a code with more digits than a number holds. */
function numberIn(text: string, mark: DecimalMark): number | undefined {
  const both = readings(text);
  return [both[mark], both["."], both[","]].find((value) => Math.abs(value) <= Number.MAX_SAFE_INTEGER);
}
