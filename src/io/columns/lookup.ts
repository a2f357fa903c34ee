import { InputError } from "../../errors.js";
import type { Table } from "../types.js";
import { quoted, quotedList } from "../wording.js";
import { plainName } from "./names.js";

/** The column with this name: exactly, or else in any letter case and spacing, or else at this position from 1. */
export function findColumn(table: Table, name: string, flag?: string): number {
  const { columns } = table;
  const loose = (text: string): string => plainName(text).replaceAll(" ", "") || text.trim();
  const wanted = loose(name);
  const matching = (test: (column: string) => boolean): number[] =>
    columns.flatMap((column, index) => (test(column) ? [index] : []));
  let found = matching((column) => column === name);
  if (found.length === 0) found = matching((column) => loose(column) === wanted);
  if (found.length === 1) return found[0];

  const source = flag ? ` (${flag})` : "";
  if (found.length > 1) {
    const positions = found.map((index) => index + 1).join(" or ");
    throw new InputError(
      `${table.name} has several columns named ${quoted(name)}${source}. Give ${positions} instead.`,
    );
  }
  if (/^[1-9]\d*$/.test(name.trim()) && Number(name) <= columns.length) return Number(name) - 1;
  throw new InputError(`${table.name} has no column ${quoted(name)}${source}. It has ${quotedList(columns)}.`);
}

/** A name by which `findColumn` finds this column and no other. */
export function columnHandle({ columns }: Table, column: number): string {
  const name = columns[column];
  return columns.indexOf(name) === columns.lastIndexOf(name) ? name : String(column + 1);
}

/** For example "line 12". */
export function describeRow(table: Table, row: number): string {
  return `${table.lineNoun} ${table.lineOf(row)}`;
}

/** For example "line 12 of stops.csv". */
export function locateRow(table: Table, row: number): string {
  return `${describeRow(table, row)} of ${table.name}`;
}

/** For example `"n/a" in column "lat" on line 12 of stops.csv`. */
export function describeCell(table: Table, row: number, column: number): string {
  const text = table.text(row, column);
  const what = text.trim() === "" ? "an empty cell" : quoted(text);
  return `${what} in column ${quoted(table.columns[column])} at ${locateRow(table, row)}`;
}

/** The flag that chooses these columns. */
export function columnsFlag(table: Table, columns: readonly number[]): string {
  return `--columns ${quoted(columns.map((column) => columnHandle(table, column)).join(","))}`;
}

/** For each row of the table, its index among `rows`; −1 if it was skipped. */
export function indexOfRows({ rowCount }: Table, rows: Int32Array): Int32Array {
  const indices = new Int32Array(rowCount).fill(-1);
  for (let i = 0; i < rows.length; i++) indices[rows[i]] = i;
  return indices;
}
