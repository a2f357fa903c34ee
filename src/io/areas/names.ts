// How messages name rows and islands.
import { describeRow, findColumn } from "../columns/lookup.js";
import type { Table } from "../types.js";
import { counted, quoted } from "../wording.js";

const NAME_COLUMN = /^(?:\w+_)?(?:name|nom|nombre)(?:\d*|_\w+)$/i;
const MOST_NAMED = 5;

/** Calls a row by its place in the file, and by its id, or else its name if it has one. */
export function rowNamer(table: Table, id?: string): (row: number) => string {
  const column =
    id === undefined ? table.columns.findIndex((name) => NAME_COLUMN.test(name)) : findColumn(table, id, "--id");
  return (row) => {
    const name = column < 0 ? "" : table.text(row, column).trim();
    return name === "" ? describeRow(table, row) : `${quoted(name)} (${describeRow(table, row)})`;
  };
}

export function nameIslands(islands: readonly number[][], nameRow: (row: number) => string): string {
  return listSome(
    islands,
    ([first, ...rest]) => nameRow(first) + (rest.length > 0 ? ` with ${counted(rest.length, "other")}` : ""),
  );
}

export function listSome<Item>(items: readonly Item[], name: (item: Item) => string): string {
  const shown = items.slice(0, MOST_NAMED).map(name);
  return [...shown, ...(items.length > MOST_NAMED ? [`and ${items.length - MOST_NAMED} more`] : [])].join("; ");
}
