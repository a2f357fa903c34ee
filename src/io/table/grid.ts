import { InputError } from "../../errors.js";
import type { Cell, ReadOptions, Table } from "../types.js";
import { cellText } from "./cells.js";
import {
  countFooterRows,
  countTitleRows,
  FOOT_ROWS,
  HEAD_ROWS,
  noHeaderNotice,
  noteSkipped,
  startsWithHeader,
  type TextRow,
} from "./layout.js";
import { MemoryTable, numberedName, type TableParts } from "./memory-table.js";

type Grid = readonly (readonly Cell[])[];

export function isFilled(cell: Cell): boolean {
  return typeof cell === "string" ? cell.trim() !== "" : cell !== null && cell !== undefined;
}

/** The table within a sheet's rows of cells, which may have margins, a title and totals. */
export function gridTable(
  grid: Grid,
  source: Pick<TableParts, "name" | "format" | "lines"> & { lineNoun: Table["lineNoun"] },
  options: ReadOptions,
): Table {
  const { name, lineNoun: noun } = source;
  const context = { name, noun, onNotice: options.onNotice };
  const lineOf = (row: number): number => source.lines?.[row] ?? row + 1;
  const asText = (rows: readonly number[], columns: readonly number[]): TextRow[] =>
    rows.map((row) => ({ cells: columns.map((column) => cellText(grid[row][column])), line: lineOf(row) }));
  let rows = [...grid.keys()].filter((row) => grid[row].some(isFilled));
  if (rows.length === 0) throw new InputError(`${name} is empty.`);

  const top = asText(rows.slice(0, HEAD_ROWS), usedColumns(grid, rows));
  const titleRows = options.everyRow ? 0 : countTitleRows(top);
  noteSkipped(top.slice(0, titleRows), "the title", context);
  rows = rows.slice(titleRows);
  const used = usedColumns(grid, rows);
  const head = asText(rows.slice(0, HEAD_ROWS), used);
  const hasHeader = options.header ?? startsWithHeader(head);
  if (hasHeader) rows.shift();
  else if (options.header === undefined) options.onNotice?.(noHeaderNotice(name, options));
  const columns = head[0].cells.map((cell, column) => (hasHeader ? cell : numberedName(column)));

  const bottom = asText(rows.slice(-FOOT_ROWS), used);
  const footer = options.everyRow ? [] : bottom.slice(bottom.length - countFooterRows(bottom, columns));
  noteSkipped(footer, "totals or notes at the end", context);
  rows.length -= footer.length;
  const cells = used.map((column) => rows.map((row) => grid[row][column]));
  const lines = rows.map(lineOf);
  return new MemoryTable({
    ...source,
    columns,
    cells,
    lines,
    hasHeader,
    rowCount: rows.length,
    decimal: options.decimal,
  });
}

/** The columns from the first to the last that these rows fill. */
function usedColumns(grid: Grid, rows: readonly number[]): number[] {
  const first = rows.reduce((least, row) => Math.min(least, grid[row].findIndex(isFilled)), Number.POSITIVE_INFINITY);
  const last = rows.reduce((most, row) => Math.max(most, grid[row].findLastIndex(isFilled)), 0);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
