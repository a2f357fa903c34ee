// What a table notes about a record that a `RecordScanner` has just split.
import { QUOTE, SPACE } from "../../files/bytes.js";
import { scanNumber } from "../../numbers/scan.js";
import { mayBeFormula } from "./formula.js";
import type { CsvHead } from "./head.js";
import { type RecordScanner, skipSpaces } from "./records.js";

/** A field may need the formula guard. */
export const FORMULA = 1;
/** The row has too few or too many fields, or is followed by a blank row that has delimiters or spaces. */
export const IRREGULAR = 2;

export function hasSuspectField(data: Uint8Array, { bounds, fieldCount }: RecordScanner): boolean {
  for (let i = 0; i < fieldCount; i++) if (mayBeFormula(data, bounds[i], bounds[i + 1] - 1)) return true;
  return false;
}

export function decimalMarkOf({ decimal }: CsvHead): number {
  return (decimal?.mark ?? ".").charCodeAt(0);
}

/** NaN unless the field is a plainly written, finite number. */
export function numberIn(
  data: Uint8Array,
  { bounds, fieldCount }: RecordScanner,
  column: number,
  mark: number,
): number {
  if (column >= fieldCount) return Number.NaN;
  let end = bounds[column + 1] - 1;
  const start = skipSpaces(data, bounds[column], end);
  while (end > start && data[end - 1] === SPACE) end--;
  const quotes = +(end - start > 1 && data[start] === QUOTE && data[end - 1] === QUOTE);
  return scanNumber(data, start + quotes, end - quotes, mark);
}
