// A value within a column of objects, named by its path, such as `census.total`.
import { tryJson } from "../files/bytes.js";
import type { Cell, Table } from "../types.js";
import { MemoryTable } from "./memory-table.js";
import { isRecord } from "./records.js";

/** Gives the table a column for each of these names that is no column, but a path into one. */
export function addNestedColumns(table: Table, names: readonly (string | undefined)[]): void {
  if (!(table instanceof MemoryTable)) return;
  for (const name of names) {
    if (name === undefined || table.columns.includes(name)) continue;
    const column = table.columns.findIndex((outer) => name.startsWith(`${outer}.`));
    if (column < 0) continue;
    const path = name.slice(table.columns[column].length + 1);
    const cells = Array.from({ length: table.rowCount }, (_, row) => {
      const cell = table.value(row, column);
      // A GIS format holds an object as its text.
      return valueAt(typeof cell === "string" ? tryJson<Cell>(cell) : cell, path);
    });
    if (cells.some((cell) => cell !== undefined)) table.addColumn(name, cells);
  }
}

/** A key may have points of its own. */
function valueAt(cell: Cell, path: string): Cell {
  if (!isRecord(cell)) return undefined;
  if (Object.hasOwn(cell, path)) return cell[path];
  const key = Object.keys(cell).find((outer) => path.startsWith(`${outer}.`));
  return key === undefined ? undefined : valueAt(cell[key], path.slice(key.length + 1));
}
