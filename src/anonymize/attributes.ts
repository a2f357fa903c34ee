// The columns to mask, in the one form that both the library's records and the command's tables are read into.

import { isMissing, plainNumber } from "../io/numbers/written.js";
import type { Published } from "./types.js";

export type Attribute = Quantity | Category;

export interface Quantity {
  readonly kind: "number" | "date";
  /** NaN where a value is missing. Dates are in milliseconds. */
  readonly values: Float64Array;
  /** The records whose value is only a limit, as in `90+`. */
  readonly limits?: ReadonlyMap<number, Limit>;
  /** Writes the end of a range. */
  print(value: number): string;
  /** Writes a mean or a median, if that is not just the number. */
  publish?(value: number): Published;
}

export interface Limit {
  readonly value: number;
  readonly text: string;
  /** Whether the true value lies above it or below. */
  readonly side: 1 | -1;
}

/** Values by their numbers, which count from 0 in the order of first appearance. */
export interface Coded<T> {
  readonly codes: Int32Array;
  readonly names: T[];
}

export interface Category extends Coded<string> {
  /** Codes, unlike other categories, say something by their first characters. */
  readonly kind: "category" | "code";
}

/** Beyond this, the width of a range could overflow. */
export const GREATEST_NUMBER = 1e300;

/** The name of a missing category. */
export const BLANK = "";

export const isQuantity = (attribute: Attribute): attribute is Quantity => "values" in attribute;

export function encode<T>(count: number, valueAt: (record: number) => T): Coded<T> {
  const known = new Map<T, number>();
  const codes = new Int32Array(count);
  for (let record = 0; record < count; record++) {
    const value = valueAt(record);
    let code = known.get(value);
    if (code === undefined) {
      code = known.size;
      known.set(value, code);
    }
    codes[record] = code;
  }
  return { codes, names: [...known.keys()] };
}

/** Gives values one code if they have the same key. */
function merged({ codes, names }: Coded<string>, keyOf: (name: string) => string): Coded<string> {
  const keys = encode(names.length, (code) => keyOf(names[code]));
  return { codes: codes.map((code) => keys.codes[code]), names: keys.names };
}

export function categoryOf(texts: Coded<string>): Category {
  const { codes, names } = merged(texts, (name) => name.trim());
  return { kind: areCodes(names.filter((name) => !isMissing(name))) ? "code" : "category", codes, names };
}

/** Postcodes and diagnoses, but not words, nor numbers of any length: 1, 10 and 12 have nothing in common. */
function areCodes(names: readonly string[]): boolean {
  const isCode = (name: string): boolean => /^(?=.*\d)(?!.*[a-z]{4})[a-z\d][a-z\d .-]{2,19}$/i.test(name);
  const numbers = names.filter((name) => !Number.isNaN(plainNumber(name)));
  const areAlike =
    numbers.length < names.length || new Set(numbers.map((name) => name.split(".")[0].length)).size === 1;
  return areAlike && names.every(isCode);
}

const LIMITS: [pattern: RegExp, side: Limit["side"]][] = [
  [/^(.+?)\s*(?:\+|(?:or|and) (?:more|over|older|above))$/i, 1],
  [/^(?:>=?|≥|over |above )\s*(.+)$/i, 1],
  [/^(.+?) (?:or|and) (?:less|fewer|under|younger|below)$/i, -1],
  [/^(?:<=?|≤|under |below )\s*(.+)$/i, -1],
];
const LONGEST_LIMIT = 40;

/** Reads a top-coded or bottom-coded value, such as `90+` or `<5`. */
export function readLimit(written: string, readNumber: (text: string) => number = plainNumber): Limit | undefined {
  const text = written.trim();
  if (text.length > LONGEST_LIMIT) return undefined;
  for (const [pattern, side] of LIMITS) {
    const value = readNumber(pattern.exec(text)?.[1] ?? "");
    if (!Number.isNaN(value)) return { value, text, side };
  }
  return undefined;
}
