// A spreadsheet runs a CSV field that starts with = + - or @, even after white space and inside quotes.

const TRIGGER = /^\s*[=+\-@＝＋－＠]/;
/** A sign before nothing but digits and their punctuation computes nothing: numbers, angles and "lat, lon" pairs. */
const SIGNED_VALUE = /^\s*[+-](?:[\d\s.,'’°′″"%\p{Sc}]|(?<=\d)[eE][+-]?\d|(?<=[,;] ?)-(?=\d))*$/u;

export function wouldRunAsFormula(text: string): boolean {
  return TRIGGER.test(text) && (text.length > 400 || !SIGNED_VALUE.test(text));
}
