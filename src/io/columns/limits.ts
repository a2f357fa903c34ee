import { InputError } from "../../errors.js";
import { isMissing } from "../numbers/written.js";
import type { OnNotice, Table } from "../types.js";
import { describeCell } from "./lookup.js";
import { numberColumns } from "./values.js";

/** A column with a limit on size for each of these rows. An empty cell sets no limit, and gets the value `none`. */
export function limitColumn(
  table: Table,
  column: number,
  rows: Int32Array,
  none: number,
  onNotice?: OnNotice,
): Float64Array {
  const [limits] = numberColumns(table, [column], onNotice);
  return Float64Array.from(rows, (row) => {
    if (limits[row] >= 0) return limits[row];
    if (Number.isNaN(limits[row]) && isMissing(table.text(row, column).trim())) return none;
    throw new InputError(
      `A site's limit is 0 or more, or empty for none, but found ${describeCell(table, row, column)}.`,
    );
  });
}
