import { plainNumber } from "./numbers/written.js";
import type { Cell, Table } from "./types.js";

/**
 * A column's cells for a format that has types. CSV has none, so its column becomes numbers if every cell would be
 * written back the same. That keeps 007, 1.10 and long ids as text. A `measured` column only has to be plain numbers.
 */
export function typedColumn(
  table: Table,
  column: number,
  { measured = false, rows }: { measured?: boolean; rows?: readonly number[] } = {},
): (row: number) => Cell {
  if (table.format !== "csv" && table.format !== "tsv") return (row) => table.value(row, column);
  const numbers = new Float64Array(rows?.length ?? table.rowCount);
  const isComma = table.decimal?.mark === ",";
  const read = (text: string): number => {
    if (isComma && text.includes(".")) return Number.NaN;
    const plain = isComma ? text.replace(",", ".") : text;
    const value = plainNumber(measured ? plain.trim() : plain);
    // Spreadsheets keep 15 digits.
    const isExact = String(value) === plain && Math.abs(value) < 1e15 && !plain.includes("e");
    return measured || isExact ? value : Number.NaN;
  };
  for (let i = 0; i < numbers.length; i++) {
    const text = table.text(rows ? rows[i] : i, column);
    numbers[i] = read(text);
    if (text !== "" && Number.isNaN(numbers[i])) return (row) => table.text(row, column);
  }
  return (row) => {
    const value = rows ? read(table.text(row, column)) : numbers[row];
    return Number.isNaN(value) ? null : value;
  };
}
