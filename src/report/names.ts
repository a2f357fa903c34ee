/** Finds the column by which people know the rows of a table. */
import { positionKind, sampleRows } from "../io/columns/detect.js";
import { plainName } from "../io/columns/names.js";
import type { Table } from "../io/types.js";
import { shorten } from "./format.js";

const NAME_HEADING = /(?:^| )(?:name|nom|nombre|nome|naam|navn|nazwa|label|title)(?: ?\d+| |$)/;
const ID_HEADING = /(?:^| )(?:id|geoid|code|fips|ref)(?: ?\d+)?$/;
/** Longer texts are remarks. */
const LONGEST_NAME = 60;
const WIDEST_SEARCH = 200;

export interface NameHints {
  /** The column that the user called the ids. */
  id?: number;
  /** Columns with another job, such as coordinates. */
  taken: readonly (number | undefined)[];
}

/**
 * The best column that tells most rows apart: words under a heading such as "name", or else the ids, or else other
 * words, or else numbers under a heading such as "name" or "code".
 */
export function findNameColumn(table: Table, { id, taken }: NameHints): number | undefined {
  const sample = sampleRows(table, 100);
  const candidates = [...table.columns.slice(0, WIDEST_SEARCH).keys()]
    .filter((column) => !taken.includes(column) && !positionKind(table, column))
    .flatMap((column) => {
      const texts = sample.map((row) => table.text(row, column).trim());
      const distinct = [...new Set(texts)].filter((text) => text !== "" && text.length <= LONGEST_NAME);
      if (2 * distinct.length <= sample.length) return [];
      // The T of a time stamp is no word.
      const words = distinct.filter((text) => /\p{L}/u.test(text) && !/^\d{4}-\d\d-\d\d/.test(text));
      return { column, heading: plainName(table.columns[column]), hasWords: 2 * words.length > distinct.length };
    });
  const first = (heading: RegExp, needsWords: boolean) =>
    candidates.find((each) => heading.test(each.heading) && (each.hasWords || !needsWords))?.column;
  const plainWords = candidates.find(({ heading, hasWords }) => hasWords && !ID_HEADING.test(heading))?.column;
  return first(NAME_HEADING, true) ?? id ?? plainWords ?? first(NAME_HEADING, false) ?? first(ID_HEADING, false);
}

export function nameAt(table: Table, row: number, column: number | undefined): string {
  return column === undefined ? "" : shorten(table.text(row, column).trim(), LONGEST_NAME);
}

/** A site without a name is called by the number of its row from 1, as in the output table. */
export function siteNames(table: Table, rows: Int32Array, hints: NameHints): string[] {
  const column = findNameColumn(table, hints);
  return Array.from(rows, (row) => nameAt(table, row, column) || nameAt(table, row, hints.id) || `Site ${row + 1}`);
}
