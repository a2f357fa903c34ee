import { InputError } from "../../../errors.js";
import { childNamed, childrenNamed, type XmlElement } from "../../files/xml.js";
import { checkXmlRows, LIMITS } from "../../limits.js";
import { isFilled } from "../../table/grid.js";
import type { Cell } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import { isoDays, timeReader } from "./times.js";
import { richText, type Sheet, unescaped, type Workbook } from "./workbook.js";

/** The rows that have a value, and their numbers. Empty rows take no room, wherever the file says that they are. */
export interface SheetRows {
  grid: Cell[][];
  lines: number[];
  /** The formulas that no spreadsheet has worked out, so that their cells are empty: how many, and the first's row. */
  uncomputed: { count: number; line: number };
  /** How many empty cells took the value of a merged cell that reaches down to them. */
  merged: number;
}

/** Reads a sheet, or only about its first `most` rows. */
export function readRows(book: Workbook, sheet: Sheet, most = Number.POSITIVE_INFINITY): SheetRows {
  const rows: SheetRows = { grid: [], lines: [], uncomputed: { count: 0, line: 0 }, merged: 0 };
  const where = `Sheet ${quoted(sheet.name)} of ${book.name}`;
  let line = 0;
  let width = 0;
  const row = (element: XmlElement): void => {
    line = Number(element.attributes.r) || line + 1;
    const cells: Cell[] = [];
    let column = -1;
    for (const cell of childrenNamed(element, "c")) {
      column = columnOf(cell.attributes.r) ?? column + 1;
      const value = cellValue(cell, book);
      if (value === null && isUncomputed(cell) && rows.uncomputed.count++ === 0) rows.uncomputed.line = line;
      if (value === null) continue;
      if (value === undefined || column >= LIMITS.columns) {
        throw new InputError(`${where} has a damaged cell in row ${line}. Save it again, or as CSV.`);
      }
      cells[column] = value;
    }
    if (!Object.values(cells).some(isFilled)) return;
    width = Math.max(width, cells.length);
    checkXmlRows(where, rows.lines.push(line));
    if (rows.grid.push(cells) * width <= LIMITS.sheetCells) return;
    throw new InputError(
      `${where} is ${counted(width, "column")} wide, and so over the limit of ${counted(LIMITS.sheetCells, "cell")} ` +
        `by row ${line}. Delete any stray cells, or save it as CSV.`,
    );
  };
  let indexOfLine: Map<number, number> | undefined;
  const mergeCell = ({ attributes: { ref = "" } }: XmlElement): void => {
    const [, first, last] = /^[A-Z]+(\d+):[A-Z]+(\d+)$/i.exec(ref) ?? [];
    indexOfLine ??= new Map(rows.lines.map((own, index) => [own, index]));
    const top = indexOfLine.get(Number(first));
    if (top !== undefined) fillDown(rows, top, Number(last), columnOf(ref) ?? 0);
  };
  book.walk(sheet.part, { row, mergeCell }, () => rows.grid.length >= most);
  return rows;
}

/** A formula whose result is the empty text has a type, and an empty value. */
function isUncomputed(cell: XmlElement): boolean {
  const hasResult = cell.attributes.t === "e" || (cell.attributes.t === "str" && childNamed(cell, "v"));
  return childNamed(cell, "f") !== undefined && !hasResult && !childNamed(cell, "v")?.text;
}

/** Only a merged cell's first column gets its value: across columns it is a title, or one value with room to spare. */
function fillDown(rows: SheetRows, top: number, lastLine: number, column: number): void {
  const { grid, lines } = rows;
  const value = grid[top][column];
  for (let row = top + 1; isFilled(value) && lines[row] <= lastLine && !isFilled(grid[row][column]); row++) {
    grid[row][column] = value;
    rows.merged++;
  }
}

/** The column, from 0, of a reference such as AB12. */
function columnOf(reference = ""): number | undefined {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) > 64; i++) column = column * 26 + (reference.charCodeAt(i) & 31);
  return column > 0 ? column - 1 : undefined;
}

/** Null for an empty cell or an error, and undefined for one that makes no sense. */
function cellValue(cell: XmlElement, book: Workbook): Cell {
  const { t: type = "n", s: style = 0 } = cell.attributes;
  const inline = childNamed(cell, "is");
  if (inline) return richText(inline) || null;
  const text = childNamed(cell, "v")?.text ?? "";
  if (text === "" || type === "e") return null;
  if (type === "s") return book.texts[Number(text)] === "" ? null : book.texts[Number(text)];
  if (type === "b") return text === "1" || text === "true";
  if (type === "d") {
    const days = isoDays(text);
    const format = !text.includes("-") ? "hh:mm:ss" : text.includes(":") ? "yyyy-mm-dd hh:mm:ss" : "yyyy-mm-dd";
    return Number.isNaN(days) ? text : timeReader(format, false)?.(days);
  }
  const number = Number(text);
  if (type !== "n" || Number.isNaN(number)) return unescaped(text);
  // Programs other than spreadsheets write ids with more digits than a double holds.
  if (!Number.isSafeInteger(number) && /^-?\d{16,400}$/.test(text)) return BigInt(text);
  return book.timeReaders[Number(style)]?.(number) ?? number;
}
