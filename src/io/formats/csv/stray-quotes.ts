import { decodeUtf8, SPACE, TAB } from "../../files/bytes.js";
import type { RecordScanner, Syntax } from "./records.js";

const NUMBER = /^\s*[+-]?\d+(?:[.,]\d+)?\s*$/;

/**
 * Whether a record that spans lines is really one row on each of them, which two stray quotes have joined: with quotes
 * taken as ordinary, each line has as many fields as the first, and numbers in the same columns.
 */
export function joinsRows(data: Uint8Array, scanner: RecordScanner, { delimiter }: Syntax): boolean {
  if (scanner.innerLines === 0) return false;
  const lines = decodeUtf8(data, scanner.bounds[0], scanner.end).split(/[\r\n]+/);
  const fieldsOf = (line: string): string[] => line.split(delimiter === SPACE ? / +/ : String.fromCharCode(delimiter));
  const first = fieldsOf(lines[0]);
  let numeric = [...first.keys()];
  for (const line of lines) {
    const fields = fieldsOf(line);
    numeric = numeric.filter((column) => NUMBER.test(fields[column]?.replaceAll('"', "") ?? ""));
    if (fields.length !== first.length || numeric.length === 0) return false;
  }
  // Text seldom has tabs, but a list of numbered lines may have commas.
  return numeric.length > (delimiter === TAB && first.length > 1 ? 0 : 1);
}
