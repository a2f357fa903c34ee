import readWorkbook from "read-excel-file/node";
import { InputError } from "../../../errors.js";
import { coordinateName, plainName } from "../../columns/names.js";
import { gridTable, isFilled } from "../../table/grid.js";
import { HEAD_ROWS } from "../../table/layout.js";
import type { Cell, ReadOptions, Table } from "../../types.js";
import { quoted, quotedList, reasonOf } from "../../wording.js";
import type { Source } from "../format.js";
import { checkArchive } from "./archive.js";

interface Sheet {
  sheet: string;
  data: Cell[][];
}

export async function readXlsx({ name, bytes }: Source, options: ReadOptions): Promise<Table> {
  const data = bytes.read(0, bytes.length);
  const zip = Buffer.from(data.buffer, data.byteOffset, data.length);
  let sheets: Sheet[];
  try {
    checkArchive(zip, name);
    sheets = (await readWorkbook(zip, { trim: false, parseNumber })) as Sheet[];
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} cannot be read as xlsx (${reasonOf(error)}). Save it again, or as CSV.`);
  }
  const sheet =
    options.sheet === undefined ? likelySheet(sheets, name, options) : namedSheet(sheets, name, options.sheet);
  return gridTable(sheet.data, { name, format: "xlsx", lineNoun: "row" }, options);
}

/** Programs other than spreadsheets write ids with more digits than a double holds. */
function parseNumber(text: string): number | bigint {
  return /^-?\d{16,400}$/.test(text) && !Number.isSafeInteger(Number(text)) ? BigInt(text) : Number(text);
}

function namedSheet(sheets: readonly Sheet[], name: string, wanted: string | number): Sheet {
  const found =
    sheets.find(({ sheet }) => sheet === wanted) ??
    sheets.find(({ sheet }) => typeof wanted === "string" && plainName(sheet) === plainName(wanted)) ??
    sheets[Number(wanted) - 1];
  if (found) return found;
  const names = quotedList(sheets.map(({ sheet }) => sheet));
  throw new InputError(`${name} has no sheet ${quoted(String(wanted))} (--sheet). It has ${names}.`);
}

/** The first sheet that names coordinates, or else the first with a table, which passes over covers and notes. */
function likelySheet(sheets: readonly Sheet[], name: string, { onNotice }: ReadOptions): Sheet {
  const filled = sheets.filter(({ data }) => data.some((row) => row.some(isFilled)));
  if (filled.length === 0) throw new InputError(`${name} is empty.`);
  const namesCoordinate = (cell: Cell): boolean => typeof cell === "string" && coordinateName(cell)?.rank === 2;
  const hasRow = (test: (row: Cell[]) => boolean): Sheet | undefined =>
    filled.find(({ data }) => data.slice(0, HEAD_ROWS).some(test));
  const chosen =
    hasRow((row) => row.filter(namesCoordinate).length > 1) ??
    hasRow((row) => row.filter(isFilled).length > 1) ??
    filled[0];
  const others = filled.filter((sheet) => sheet !== chosen).map(({ sheet }) => sheet);
  if (others.length > 0) {
    onNotice?.(`Read sheet ${quoted(chosen.sheet)} of ${name}. It also has ${quotedList(others)}; --sheet picks one.`);
  }
  return chosen;
}
