// Reads the table, and settles which of its columns are masked, which are strata, and so on. A mistake here would
// release a column as it is, so nothing is guessed that can be asked.
import { InputError } from "../../../errors.js";
import { chooseColumns, sampleRows } from "../../../io/columns/detect.js";
import { findColumn } from "../../../io/columns/lookup.js";
import { coordinateName } from "../../../io/columns/names.js";
import { RaggedRow } from "../../../io/formats/csv/ragged.js";
import { CsvTable } from "../../../io/formats/csv/table.js";
import type { Table } from "../../../io/types.js";
import { quoted, quotedList } from "../../../io/wording.js";
import { columnList, groupColumns, readMainTable } from "../../input/tables.js";
import { notice } from "../../terminal/print.js";
import type { AnonymizeFlags } from "./flags.js";

export interface Roles {
  masked: number[];
  /** Those of `masked` that are categories whatever they hold. */
  categorical: number[];
  strata: number[];
  dropped: number[];
  sensitive?: number;
}

const OUT_OF_PLACE = "A cell that is out of place would be released unmasked";

export async function readRecords(file: string, flags: AnonymizeFlags): Promise<Table> {
  const table = await readMainTable(file, flags).catch((error) => {
    if (!(error instanceof RaggedRow)) throw error;
    throw new InputError(`${error.fault} ${OUT_OF_PLACE}, so mend the line, or pass --delimiter if that is wrong.`);
  });
  if (table.rowCount === 0) throw new InputError(`${table.name} has no records.`);
  if (!flags.ragged || !(table instanceof CsvTable)) return table;
  if (table.columns.length > table.head.columns.length) {
    throw new InputError(
      `${table.name} has lines with too many fields. ${OUT_OF_PLACE}, so mend them. Without --ragged, the error names the first.`,
    );
  }
  notice(`--ragged takes a short line to lack its last fields. ${OUT_OF_PLACE}.`);
  return table;
}

export function settleRoles(table: Table, flags: AnonymizeFlags): Roles {
  const find = (flag: string, lists: readonly string[] = []): number[] =>
    columnList(table, lists).map((name) => findColumn(table, name, flag));
  const chosen = flags.columns === undefined ? detectPosition(table, flags) : find("--columns", flags.columns);
  const repeated = chosen.find((column, i) => chosen.indexOf(column) !== i);
  if (repeated !== undefined) throw new InputError(`--columns names ${quoted(table.columns[repeated])} twice.`);
  const categorical = find("--categorical", flags.categorical);
  const masked = [...new Set([...chosen, ...categorical])];
  const strata = [...new Set(find("--by", flags.by))];
  const dropped = find("--drop", flags.drop);
  const sensitive = flags.sensitive === undefined ? [] : [findColumn(table, flags.sensitive, "--sensitive")];

  const refuseOverlap = (own: number[], role: string, others: Record<string, number[]>): void => {
    for (const [flag, columns] of Object.entries(others)) {
      const both = columns.find((column) => own.includes(column));
      if (both === undefined) continue;
      throw new InputError(`${quoted(table.columns[both])} is ${role}, so it cannot be in ${flag} too.`);
    }
  };
  refuseOverlap(masked, "to be masked", { "--by": strata, "--drop": dropped, "--sensitive": sensitive });
  refuseOverlap(sensitive, "sensitive", { "--by": strata, "--drop": dropped });
  checkHeader(table, masked, flags);
  dropped.push(...earlierResults(table, [...masked, ...strata, ...dropped, ...sensitive]));
  return { masked, categorical, strata, dropped, sensitive: sensitive[0] };
}

/** Only a position is ever found unasked: a guess that missed a column would release it as it is. */
function detectPosition(table: Table, { by, metric, crs, categorical }: AnonymizeFlags): number[] {
  const request = new InputError(
    `Name the columns to mask with --columns. ${table.name} has ${quotedList(table.columns)}.`,
  );
  const exclude = groupColumns(table, by);
  try {
    const { columns, geographic, combined } = chooseColumns(table, { exclude, metric });
    const isGeometry = table.position?.isGeometry && table.position.columns.includes(columns[0]);
    if (geographic || combined || isGeometry || metric === "haversine" || crs !== undefined) return columns;
  } catch (error) {
    // Where no name speaks of a position, nor should the message.
    if (!(error instanceof InputError) || table.columns.some((name) => coordinateName(name)?.role === "latitude"))
      throw error;
  }
  if (categorical) return [];
  throw request;
}

/** Among words, a first record can pass for a header, which is released as it is. */
function checkHeader(table: Table, masked: readonly number[], { header, columns = [] }: AnonymizeFlags): void {
  if (!table.hasHeader || header !== undefined || !/^[\d,\s]+$/.test(columns.join())) return;
  const isValue = (column: number): boolean =>
    sampleRows(table).some((row) => table.text(row, column) === table.columns[column]);
  const column = masked.find((column) => table.columns[column] !== "" && isValue(column));
  if (column === undefined) return;
  throw new InputError(
    `The first line of ${table.name} may be a record, since ${quoted(table.columns[column])} also stands below it. Pass --no-header if it is, or else --header.`,
  );
}

/** The columns that `quorate cluster` once added. A distance and a center flag lead back to the original values. */
function earlierResults(table: Table, spokenFor: readonly number[]): number[] {
  const names = table.columns.map((name) => name.trim().toLowerCase());
  const isOurs = (name: string, base: string) => new RegExp(`^(${base}|quorate_${base}(_\\d+)?)$`).test(name);
  if (!names.some((name) => isOurs(name, "is_center"))) return [];
  // A name that was taken got a prefix, so the first of a series is ours only if there are as many flags.
  const runs = names.filter((name) => isOurs(name, "is_center")).length;
  const found = ["cluster", "is_center", "distance"]
    .flatMap((base) => [...names.keys()].filter((column) => isOurs(names[column], base)).slice(-runs))
    .filter((column) => !spokenFor.includes(column));
  if (found.length > 0) {
    const list = quotedList(found.map((column) => table.columns[column]));
    notice(`Dropped ${list}, from an earlier clustering, which would give away original values.`);
  }
  return found;
}
