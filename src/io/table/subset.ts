import type { Table } from "../types.js";

const wholes = new WeakMap<Table, Table>();

/** A view of some of a table's rows. */
export function subsetOf(table: Table, rows: Int32Array): Table {
  const { name, format, columns, hasHeader, untyped, lineNoun, decimal, position } = table;
  const subset: Table = {
    ...{ name, format, columns, hasHeader, untyped, lineNoun, decimal, position },
    rowCount: rows.length,
    lineOf: (row) => table.lineOf(rows[row]),
    value: (row, column) => table.value(rows[row], column),
    text: (row, column) => table.text(rows[row], column),
    plainNumbers: (wanted) => table.plainNumbers(wanted).map((all) => Float64Array.from(rows, (row) => all[row])),
  };
  wholes.set(subset, table);
  return subset;
}

/** The table as it was read, for what holds for all of its rows, such as its dialect. */
export function wholeOf(table: Table): Table {
  return wholes.get(table) ?? table;
}
