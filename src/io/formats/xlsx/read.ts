import { coordinateName } from "../../columns/names.js";
import { gridTable, isFilled } from "../../table/grid.js";
import { chooseLayer } from "../../table/layers.js";
import { HEAD_ROWS } from "../../table/layout.js";
import type { Cell, ReadOptions, Table } from "../../types.js";
import { counted } from "../../wording.js";
import type { Source } from "../format.js";
import { readRows } from "./cells.js";
import { type Sheet, Workbook } from "./workbook.js";

export function readXlsx({ name, members = [] }: Source, options: ReadOptions): Table {
  const book = new Workbook(name, members);
  const sheets = options.sheet === undefined ? likelySheet(book) : { all: book.sheets };
  const sheet = chooseLayer({ name, noun: "sheet", ...sheets }, { ...options, layer: options.sheet });
  const { grid, lines, uncomputed, merged } = readRows(book, sheet);
  if (uncomputed.count > 0) {
    options.onNotice?.(
      `${name} stores no result for ${counted(uncomputed.count, "formula")}, from row ${uncomputed.line} on, so those ` +
        "cells are read as empty. Open it in Excel or LibreOffice, and save it again.",
    );
  }
  if (merged > 0) options.onNotice?.(`Repeated the merged cells of ${name} in each row that they cover.`);
  return gridTable(grid, { name, format: "xlsx", lineNoun: "row", lines }, options);
}

/**
 * The first sheet that names coordinates, or else the first with a table, which passes over covers and notes. A hidden
 * one is taken only if the others are empty.
 */
function likelySheet(book: Workbook): { all: Sheet[]; likely: Sheet[] } {
  const heads = new Map(book.sheets.map((sheet) => [sheet, readRows(book, sheet, HEAD_ROWS).grid.slice(0, HEAD_ROWS)]));
  const all = book.sheets.filter((sheet) => heads.get(sheet)?.length);
  const shown = all.some(({ isHidden }) => !isHidden) ? all.filter(({ isHidden }) => !isHidden) : all;
  const withTwo = (test: (cell: Cell) => boolean): Sheet | undefined =>
    shown.find((sheet) => heads.get(sheet)?.some((row) => row.filter(test).length > 1));
  const namesCoordinate = (cell: Cell): boolean => typeof cell === "string" && coordinateName(cell)?.rank === 2;
  return { all, likely: [withTwo(namesCoordinate) ?? withTwo(isFilled) ?? shown[0]] };
}
