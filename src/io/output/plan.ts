// What is to be written, whatever the format: the table's columns after dropping, replacing and adding.
import { InputError } from "../../errors.js";
import { findColumn } from "../columns/lookup.js";
import { checkLength, columnValue } from "../table/memory-table.js";
import { typedCells } from "../table/typed.js";
import type { Cell, Column, OnNotice, OutputFormat, Table, TablePoints, WriteOptions } from "../types.js";
import { quoted } from "../wording.js";
import { addedName, writtenName } from "./added.js";
import { coverCopies } from "./copies.js";

export interface OutputColumn {
  name: string;
  /** The table's column whose cells these are; −1 if the values are new. */
  source: number;
  /** The table's column in whose place this one stands; undefined if it is added. */
  place?: number;
  value(row: number): Cell;
  /** The values, if they are new and all numbers. */
  numbers?: Float64Array;
  type?: Column["type"];
}

export interface Output {
  table: Table;
  format: OutputFormat;
  columns: OutputColumn[];
  points?: TablePoints;
  /** Whether any column is replaced or dropped. Then nothing that could repeat its values may be carried over. */
  edited: boolean;
  formulaGuard: boolean;
  onNotice?: OnNotice;
}

export function planOutput(table: Table, format: OutputFormat, options: WriteOptions): Output {
  const { points, onNotice } = options;
  const dropped = new Set(options.drop?.map((name) => findColumn(table, name, "--drop")));
  const replaced = new Map(options.replace?.map((column) => [findColumn(table, column.name), column]));
  if (dropped.size + replaced.size > 0) coverCopies(table, replaced, dropped, options);
  const cellAt =
    format === "csv" || format === "tsv"
      ? table.value.bind(table)
      : typedCells(table, { measured: points?.columnIndices });

  const columns = table.columns.flatMap((_, place): OutputColumn[] => {
    const name = writtenName(table, place, points);
    const replacement = replaced.get(place);
    if (dropped.has(place)) return [];
    if (replacement) return [{ ...newColumn(table, replacement), name, place }];
    return [{ name, source: place, place, value: (row) => cellAt(row, place) }];
  });
  for (const column of options.add ?? []) {
    const name = addedName(
      columns.map((other) => other.name),
      column.name,
    );
    if (name !== column.name) {
      onNotice?.(`${table.name} already has a column ${quoted(column.name)}, so the new one is ${quoted(name)}.`);
    }
    columns.push({ ...newColumn(table, column), name });
  }
  if (columns.length === 0) throw new InputError("--drop leaves no column to write.");
  const edited = dropped.size + replaced.size > 0;
  return { table, format, columns, points, edited, formulaGuard: options.formulaGuard ?? true, onNotice };
}

function newColumn(table: Table, column: Column): OutputColumn {
  checkLength(column, table.rowCount);
  const { name, values, type } = column;
  const numbers = values instanceof Float64Array ? values : undefined;
  return { name, source: -1, value: (row) => columnValue(column, row), numbers, type };
}

/** For formats that cannot repeat a name: later ones get a number, and an empty one its position. */
export function distinctNames(columns: readonly OutputColumn[], allowsEmpty = false): string[] {
  const taken = new Set(columns.map(({ name }) => name));
  const seen = new Set<string>();
  return columns.map(({ name }, i) => {
    let distinct = name;
    if ((name === "" && !allowsEmpty) || seen.has(name)) {
      const base = name || "column";
      for (let n = name ? 2 : i + 1; distinct === "" || taken.has(distinct); n++) distinct = `${base}_${n}`;
    }
    seen.add(name);
    taken.add(distinct);
    return distinct;
  });
}
