import { plainNumber } from "../numbers/written.js";
import type { Cell, Table } from "../types.js";

/**
 * The table's cells for a format that has types. CSV has none, so its column becomes numbers if every cell would be
 * written back the same. That keeps 007, 1.10 and long ids as text. A `measured` column only has to be plain numbers.
 * With `rows`, only those are looked at, and the result counts among them.
 */
export function typedCells(
  table: Table,
  { measured = [], rows }: { measured?: readonly number[]; rows?: readonly number[] },
): (index: number, column: number) => Cell {
  const rowAt = (index: number): number => (rows ? rows[index] : index);
  if (!table.untyped) return (index, column) => table.value(rowAt(index), column);

  const count = rows?.length ?? table.rowCount;
  const isComma = table.decimal?.mark === ",";
  const isMeasured = table.columns.map((_, column) => measured.includes(column));
  const numbers: (Float64Array | undefined)[] = table.columns.map(() => new Float64Array(count));
  // Row by row, since a CSV row is split once for all its cells.
  for (let index = 0; index < count; index++) {
    for (let column = 0; column < numbers.length; column++) {
      const values = numbers[column];
      if (!values) continue;
      const text = table.text(rowAt(index), column);
      values[index] = asNumber(text, isComma, isMeasured[column]);
      if (text !== "" && Number.isNaN(values[index])) numbers[column] = undefined;
    }
  }
  return (index, column) => {
    const value = numbers[column]?.[index] ?? table.text(rowAt(index), column);
    return Number.isNaN(value) ? null : value;
  };
}

function asNumber(text: string, isComma: boolean, isMeasured: boolean): number {
  if (isComma && text.includes(".")) return Number.NaN;
  const plain = isComma ? text.replace(",", ".") : text;
  if (isMeasured) return plainNumber(plain.trim());
  const value = plainNumber(plain);
  // Spreadsheets keep 15 digits.
  return String(value) === plain && Math.abs(value) < 1e15 && !plain.includes("e") ? value : Number.NaN;
}
