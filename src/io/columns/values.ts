import { InputError } from "../../errors.js";
import { markShownBy, readings } from "../numbers/written.js";
import type { DecimalMark, OnNotice, Table } from "../types.js";
import { describeCell, findColumn } from "./lookup.js";

interface ColumnOptions {
  /** The option that named the column, for messages. */
  flag?: string;
  onNotice?: OnNotice;
}

/** The exact text of a column, one for each row. */
export function textColumn(table: Table, name: string, { flag }: ColumnOptions = {}): string[] {
  const column = findColumn(table, name, flag);
  return Array.from({ length: table.rowCount }, (_, row) => table.text(row, column));
}

/** The numbers of a column, one for each row; NaN where a cell is empty or not a finite number. */
export function numberColumn(table: Table, name: string, { flag, onNotice }: ColumnOptions = {}): Float64Array {
  return numberColumns(table, [findColumn(table, name, flag)], onNotice)[0];
}

export function numberColumns(table: Table, columns: readonly number[], onNotice?: OnNotice): Float64Array[] {
  const numbers = table.plainNumbers(columns);
  for (const [i, column] of columns.entries()) fillWrittenNumbers(table, column, numbers[i], onNotice);
  return numbers;
}

/** Completes the result of `plainNumbers` with the numbers that are written for people to read. */
export function fillWrittenNumbers(table: Table, column: number, numbers: Float64Array, onNotice?: OnNotice): void {
  const textAt = (row: number): string => {
    const cell = table.value(row, column);
    return typeof cell === "string" && /\p{Nd}/u.test(cell) ? cell : "";
  };
  let marksMatter = false;
  for (let row = 0; row < numbers.length; row++) {
    const text = Number.isNaN(numbers[row]) ? textAt(row) : "";
    if (text === "") continue;
    const both = readings(text);
    if (Object.is(both["."], both[","])) numbers[row] = both["."];
    else marksMatter = true;
  }
  if (!marksMatter) return;

  // One such cell can change the meaning of plain ones too: beside 1.234.567, 1.234 is above a thousand.
  const asComma = new Float64Array(numbers);
  const firstRows: Partial<Record<DecimalMark | "either", number>> = {};
  for (let row = 0; row < numbers.length; row++) {
    const text = textAt(row);
    if (text === "") continue;
    const both = readings(text);
    numbers[row] = both["."];
    asComma[row] = both[","];
    const shown = markShownBy(both);
    if (shown) firstRows[shown] ??= row;
    else if (!Object.is(both["."], both[","])) firstRows.either ??= row;
    if (shown && !table.decimal?.given) numbers[row] = asComma[row] = both[shown];
  }
  if (chooseMark(table, column, firstRows, onNotice) === ",") numbers.set(asComma);
}

/** `firstRows` has the first cell that is a number only with a point, only with a comma, and a different one with each. */
function chooseMark(
  table: Table,
  column: number,
  firstRows: Partial<Record<DecimalMark | "either", number>>,
  onNotice?: OnNotice,
): DecimalMark {
  if (table.decimal?.given) return table.decimal.mark;
  if (firstRows.either === undefined) return ".";
  const shown = ([".", ","] as const).filter((mark) => firstRows[mark] !== undefined);
  if (shown.length === 1) return shown[0];

  const cell = describeCell(table, firstRows.either, column);
  const both = readings(table.text(firstRows.either, column));
  if (shown.length === 0 && table.decimal) {
    const { mark } = table.decimal;
    onNotice?.(`Read ${cell} as ${both[mark]}, since other columns have "${mark}" for decimals. --decimal sets that.`);
    return mark;
  }
  throw new InputError(
    `Cannot tell what ${cell} means. Pass --decimal . for ${both["."]} or --decimal , for ${both[","]}.`,
  );
}
