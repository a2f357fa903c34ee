import writeWorkbook, { type Cell as SheetCell } from "write-excel-file/node";
import { InputError } from "../../../errors.js";
import { describeRow } from "../../columns/lookup.js";
import type { Output } from "../../output/plan.js";
import { cellText, isEmpty } from "../../table/cells.js";
import type { Cell } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import { wouldRunAsFormula } from "../csv/formula.js";
import { SheetDate, SheetTime } from "./times.js";

// Excel's own limits.
const ROWS = 1_048_576;
const COLUMNS = 16_384;
const CHARACTERS = 32_767;
const FIRST_DATE = Date.UTC(1900, 2, 1);

/** Characters that XML would lose, and an underscore that would be read as such an escape (ECMA-376, ST_Xstring). */
const NEEDS_ESCAPE = /[^\P{Cc}\t\n]|[\ufdd0-\ufdef\ufffd-\uffff]|\p{Cs}|_(?=x[\dA-Fa-f]{4}_)/gu;

export async function* writeXlsx({ table, columns }: Output): AsyncGenerator<Uint8Array> {
  if (table.rowCount >= ROWS || columns.length > COLUMNS) {
    const size = `${counted(table.rowCount, "row")} and ${counted(columns.length, "column")}`;
    throw new InputError(`A sheet cannot hold ${size}. Write CSV or Parquet instead.`);
  }
  const rows: SheetCell[][] = [columns.map(({ name }) => ({ ...textCell(name), fontWeight: "bold" }))];
  for (let row = 0; row < table.rowCount; row++) {
    // An empty chunk lets a signal handler run.
    if (row % Math.ceil(2 ** 16 / columns.length) === 0) yield new Uint8Array(0);
    rows.push(
      columns.map(({ name, value }) => {
        const cell = value(row);
        if (typeof cell !== "number" && cellText(cell).length > CHARACTERS) {
          const where = `Column ${quoted(name)} at ${describeRow(table, row)}`;
          throw new InputError(
            `${where} is longer than a sheet's ${counted(CHARACTERS, "character")}. Write CSV instead.`,
          );
        }
        return sheetCell(cell);
      }),
    );
  }
  yield await writeWorkbook(rows, { stickyRowsCount: 1 }).toBuffer();
}

function sheetCell(cell: Cell): SheetCell {
  if (isEmpty(cell) || cell === "") return null;
  if (typeof cell === "boolean" || (typeof cell === "number" && Number.isFinite(cell))) return cell;
  // A spreadsheet keeps 15 digits, so a longer id is safe only as text.
  if (typeof cell === "bigint" && Math.abs(Number(cell)) < 1e15) return Number(cell);
  if (cell instanceof SheetDate || cell instanceof SheetTime) {
    return { value: cell.stored.days, format: cell.stored.format };
  }
  if (cell instanceof Date && cell.getTime() >= FIRST_DATE) {
    return { value: cell, format: cell.getTime() % 86_400_000 === 0 ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss" };
  }
  return textCell(cellText(cell));
}

/** A text cell never runs. The text format keeps it so when someone edits it. */
function textCell(text: string): { value: string; format?: string } {
  const escaped = (unit: string): string => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  // The library indexes texts in a plain object, where "constructor" and its like are already taken.
  const value = text.replace(text in Object.prototype ? /[a-z]/ : NEEDS_ESCAPE, escaped);
  return wouldRunAsFormula(text) ? { value, format: "@" } : { value };
}
