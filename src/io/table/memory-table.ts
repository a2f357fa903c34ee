import { InputError } from "../../errors.js";
import { findDecimal, plainNumber } from "../numbers/written.js";
import type { Cell, Column, DecimalMark, InputFormat, Position, Table } from "../types.js";
import { quoted } from "../wording.js";
import { cellText, isEmpty, TypedText } from "./cells.js";

export interface TableParts {
  name: string;
  format: InputFormat;
  columns: string[];
  /** One array for each column. It may have holes and end early. */
  cells: ArrayLike<Cell>[];
  rowCount: number;
  hasHeader?: boolean;
  untyped?: boolean;
  lineNoun?: Table["lineNoun"];
  lines?: ArrayLike<number>;
  decimal?: DecimalMark;
  position?: Position;
}

/** A table held as one array for each column. */
export class MemoryTable implements Table {
  readonly name: string;
  readonly format: InputFormat;
  readonly columns: string[];
  readonly hasHeader: boolean;
  readonly untyped?: boolean;
  readonly rowCount: number;
  readonly lineNoun: Table["lineNoun"];
  readonly decimal: Table["decimal"];
  readonly position?: Position;
  private readonly cells: ArrayLike<Cell>[];
  private readonly lines?: ArrayLike<number>;

  constructor(parts: TableParts) {
    this.name = parts.name;
    this.format = parts.format;
    this.columns = parts.columns;
    this.hasHeader = parts.hasHeader ?? true;
    this.untyped = parts.untyped;
    this.rowCount = parts.rowCount;
    this.lineNoun = parts.lineNoun ?? "row";
    this.position = parts.position;
    this.cells = parts.cells;
    this.lines = parts.lines;
    this.decimal = findDecimal(this.firstTexts(), parts.decimal);
  }

  addColumn(name: string, cells: ArrayLike<Cell>): void {
    this.columns.push(name);
    this.cells.push(cells);
  }

  lineOf(row: number): number {
    return this.lines ? this.lines[row] : row + 1;
  }

  value(row: number, column: number): Cell {
    return this.cells[column][row];
  }

  text(row: number, column: number): string {
    return cellText(this.value(row, column));
  }

  plainNumbers(columns: readonly number[]): Float64Array[] {
    const pointIsDecimal = this.decimal?.mark !== ",";
    return columns.map((column) => {
      const numbers = new Float64Array(this.rowCount).fill(Number.NaN);
      for (let row = 0; row < this.rowCount; row++) {
        const cell = this.value(row, column);
        if (typeof cell === "number") numbers[row] = Number.isFinite(cell) ? cell : Number.NaN;
        else if (typeof cell === "bigint") numbers[row] = Number(cell);
        else if (typeof cell === "string" && pointIsDecimal) numbers[row] = plainNumber(cell);
        else if (cell instanceof TypedText) numbers[row] = plainNumber(cell.text);
      }
      return numbers;
    });
  }

  private *firstTexts(): Generator<string> {
    for (let row = 0; row < Math.min(this.rowCount, 200); row++) {
      for (const column of this.cells) {
        const cell = column[row];
        if (typeof cell === "string") yield cell;
      }
    }
  }
}

/** A column's value in one row, with NaN as null and its `type` applied. */
export function columnValue({ values, type }: Column, row: number): Cell {
  const cell = values[row];
  if (isEmpty(cell)) return null;
  return type === "boolean" ? Boolean(cell) : cell;
}

export function checkLength({ name, values }: Column, rowCount: number): void {
  if (values.length !== rowCount) {
    throw new InputError(`Column ${quoted(name)} has ${values.length} values, but the table has ${rowCount} rows.`);
  }
}

/** A new table of these columns, to pass to `writeTable`. */
export function createTable(columns: readonly Column[], position?: Position): Table {
  const rowCount = columns[0]?.values.length ?? 0;
  for (const column of columns) checkLength(column, rowCount);
  return new MemoryTable({
    name: "the table",
    format: "json",
    columns: columns.map(({ name }) => name),
    cells: columns.map((column) => Array.from({ length: rowCount }, (_, row) => columnValue(column, row))),
    rowCount,
    position,
  });
}

export function numberedName(column: number): string {
  return `column_${column + 1}`;
}
