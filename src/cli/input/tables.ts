// Reading the files that flags name, and the columns in them.
import { InputError } from "../../errors.js";
import { columnHandle, describeRow, findColumn, locateRow } from "../../io/columns/lookup.js";
import { requireCrs } from "../../io/crs/crs.js";
import { wouldRunAsFormula } from "../../io/formats/csv/formula.js";
import type { Intent } from "../../io/formats/format.js";
import type { ReadOptions, Table } from "../../io/index.js";
import { readTableFor } from "../../io/read.js";
import type { OnNotice, Reading } from "../../io/types.js";
import { quoted } from "../../io/wording.js";
import type { PointFlags, ReadFlags } from "../flags/groups.js";
import { notice } from "../terminal/print.js";
import { DIALECT, takenBySideFiles } from "./side-files.js";

function dialectOf({ encoding, delimiter, decimal, quotes, ragged }: ReadFlags): ReadOptions {
  return { encoding, delimiter, decimal, quotes: quotes === false ? false : undefined, ragged };
}

export async function readMainTable(
  file: string,
  flags: ReadFlags & Partial<PointFlags> & { weight?: string },
): Promise<Table> {
  if (flags.crs !== undefined) requireCrs(flags.crs);
  if (file === "-" && process.stdin.isTTY) notice("Reading standard input. Ctrl-D ends it.");
  const { inputFormat: format, sheet, layer, header, threads, columns, weight, metric, crs } = flags;
  const intent: Intent = (sample) => ({
    columns: columns === undefined ? undefined : columnList(sample, columns),
    weight,
    metric,
    crs,
  });
  const options = { ...dialectOf(flags), format, sheet, layer, header, threads, onNotice: notice };
  return readTableFor(intent, file, { ...options, shared: takenBySideFiles(flags) });
}

/**
 * Reads and interprets a second file, such as the sites. It may come from another program than the main one, so flags
 * such as `--decimal` apply to it only if it cannot be understood without them.
 */
export async function readSideTable<T>(
  path: string,
  flags: ReadFlags,
  interpret: (table: Table, onNotice: OnNotice) => T,
  { header, sideFile = "other" }: Pick<Reading, "header" | "sideFile"> = {},
): Promise<T> {
  const attempt = async (dialect: ReadOptions): Promise<T> => {
    const notices: string[] = [];
    const onNotice = (message: string) => notices.push(message);
    const { threads } = flags;
    const read = (own: Reading) =>
      readTableFor(() => ({}), path, { ...dialect, threads, sideFile, shared: DIALECT, ...own });
    let table = await read({ onNotice });
    if (header && !table.hasHeader && path !== "-") table = await read({ header });
    const value = interpret(table, onNotice);
    notices.forEach(notice);
    return value;
  };
  const dialect = dialectOf(flags);
  if (path === "-" || Object.values(dialect).every((value) => value === undefined)) return attempt(dialect);
  return attempt({}).catch((error) => (error instanceof InputError ? attempt(dialect) : Promise.reject(error)));
}

/**
 * The names in a list such as `a,b`, unless the whole of it is the name of one column. Of several lists, each adds the
 * names that no earlier one has.
 */
export function columnList(table: Table, lists: string | readonly string[]): string[] {
  const all: string[] = [];
  for (const list of [lists].flat()) {
    const names = table.columns.includes(list) ? [list] : list.split(",").map((name) => name.trim());
    all.push(...names.filter((name) => !all.includes(name)));
  }
  return all;
}

/** Takes off the apostrophe that keeps a spreadsheet from running a cell, so that a written table matches its source. */
export function unguarded(text: string): string {
  return text.startsWith("'") && wouldRunAsFormula(text.slice(1)) ? text.slice(1) : text;
}

/** Reads a column as text to match on. */
export function keyReader(table: Table, name: string, flag: string): (row: number) => string {
  const column = findColumn(table, name, flag);
  return (row) => unguarded(table.text(row, column));
}

/** The columns of `--by`, as the table spells them. */
export function groupColumns(table: Table, by: readonly string[] = []): string[] {
  return columnList(table, by).map((name) => columnHandle(table, findColumn(table, name, "--by")));
}

/** The `--by` key of each of these rows. */
export function readGroups(table: Table, rows: Int32Array, by: readonly string[]): string[] {
  const readers = groupColumns(table, by).map((name) => keyReader(table, name, "--by"));
  // Doubling the separator inside a cell keeps different combinations apart.
  const combined = (row: number) => readers.map((read) => read(row).replaceAll("/", "//")).join(" / ");
  return Array.from(rows, readers.length === 1 ? readers[0] : combined);
}

/** The row of each id, in the order of the rows. */
export function readIds(table: Table, name: string, flag: string): Map<string, number> {
  const read = keyReader(table, name, flag);
  const rowOf = new Map<string, number>();
  for (let row = 0; row < table.rowCount; row++) {
    const id = read(row).trim();
    const earlier = rowOf.get(id);
    if (id === "" || earlier !== undefined) {
      const fault = earlier === undefined ? "is empty" : `repeats ${quoted(id)} of ${describeRow(table, earlier)}`;
      const where = locateRow(table, row);
      throw new InputError(`${flag} needs a different id on each row, but ${quoted(name)} at ${where} ${fault}.`);
    }
    rowOf.set(id, row);
  }
  return rowOf;
}

export function parseYesNo(text: string): boolean | undefined {
  if (/^(1(\.0*)?|true|t|yes|y|x)$/i.test(text.trim())) return true;
  return /^(0(\.0*)?|false|f|no|n|)$/i.test(text.trim()) ? false : undefined;
}
