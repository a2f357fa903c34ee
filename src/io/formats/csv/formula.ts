// A spreadsheet runs a CSV field that starts with = + - or @, even after white space and inside quotes.
import { COMMA, DOT, MINUS, PLUS, QUOTE, ZERO } from "../../files/bytes.js";

const TRIGGER = /^\s*[=+\-@＝＋－＠]/;
/** A sign before nothing but digits and their punctuation computes nothing: numbers, angles and "lat, lon" pairs. */
const SIGNED_VALUE = /^\s*[+-](?:[\d\s.,'’°′″"%\p{Sc}]|(?<=\d)[eE][+-]?\d|(?<=[,;] ?)-(?=\d))*$/u;

export function wouldRunAsFormula(text: string): boolean {
  return TRIGGER.test(text) && (text.length > 400 || !SIGNED_VALUE.test(text));
}

/** The triggers, and the first bytes in UTF-8 of their full-width forms and of all white space beyond ASCII. */
const IS_SUSPECT = new Uint8Array(256);
for (const byte of [...new TextEncoder().encode("=+-@"), 0xc2, 0xe1, 0xe2, 0xe3, 0xef]) IS_SUSPECT[byte] = 1;

/** A quick test on the raw bytes of a field. It is true for every formula, and for a few other fields. */
export function mayBeFormula(data: Uint8Array, start: number, end: number): boolean {
  let i = start;
  while (i < end && data[i] <= QUOTE) i++;
  if (i === end || IS_SUSPECT[data[i]] === 0) return false;
  if (data[i] !== MINUS && data[i] !== PLUS) return true;
  const last = data[end - 1] === QUOTE ? end - 1 : end;
  for (i++; i < last; i++) if ((data[i] - ZERO) >>> 0 > 9 && data[i] !== DOT && data[i] !== COMMA) return true;
  return false;
}
