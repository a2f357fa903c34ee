// The table as it is to be written.
import { publishStrata } from "../../../anonymize/classes.js";
import type { Masking } from "../../../anonymize/mask.js";
import { LEFT_OUT } from "../../../anonymize/strata.js";
import { columnHandle } from "../../../io/columns/lookup.js";
import { pointsAgain } from "../../../io/columns/points.js";
import { subsetOf } from "../../../io/table/subset.js";
import { typedCells } from "../../../io/table/typed.js";
import type { Cell, Column, OnNotice, Table, TablePoints } from "../../../io/types.js";
import { notice } from "../../terminal/print.js";
import { type Field, publishField } from "./fields.js";
import type { Roles } from "./roles.js";

export interface Edits {
  /** Less the records that are left out. */
  table: Table;
  replace: Column[];
  drop: string[];
  /** The masked position, from which a format may build a geometry. */
  points?: TablePoints;
  onNotice: OnNotice;
}

export function editsOf(table: Table, roles: Roles, fields: readonly Field[], masking: Masking): Edits {
  const cells = [...masking.cells];
  const replace = [
    ...fields.flatMap((field) => publishField(table, field, cells.splice(0, field.attributes.length), masking.labels)),
    ...roles.strata.flatMap((column) => stratumColumn(table, column, masking)),
  ];
  const drop = roles.dropped.map((column) => columnHandle(table, column));
  const { points } = fields[0];
  // The output is planned before it is written, which would say some things twice.
  const said = new Set<string>();
  const onNotice = (message: string): void => {
    if (!said.has(message)) notice(message);
    said.add(message);
  };
  if (!masking.fates.includes(LEFT_OUT)) return { table, replace, drop, points, onNotice };
  const rows = Int32Array.from(masking.fates.keys()).filter((row) => masking.fates[row] !== LEFT_OUT);
  const kept = subsetOf(table, rows);
  return {
    table: kept,
    replace: replace.map(({ name, values }) => ({ name, values: Array.from(rows, (row) => values[row]) })),
    drop,
    onNotice,
    points: points && pointsAgain(kept, points, points.columnIndices),
  };
}

/** Nothing if the column can stay as it is. */
function stratumColumn(table: Table, column: number, masking: Masking): Column[] {
  // 1 and "1" are one stratum, and so are null and "". A format with types would tell them apart.
  const firstRows = new Map<string, number>();
  let areAlike = true;
  const firstLike = (row: number): number => {
    const text = table.text(row, column);
    const first = firstRows.get(text) ?? row;
    if (first === row) firstRows.set(text, row);
    else if (!table.untyped) areAlike &&= typeof table.value(first, column) === typeof table.value(row, column);
    return first;
  };
  const published = publishStrata(masking, firstLike, (row) => table.text(row, column));
  if (areAlike && published.every((cell, row) => typeof cell === "number" || masking.fates[row] === LEFT_OUT))
    return [];
  const hasSets = published.some((cell) => typeof cell === "string");
  const cellAt = hasSets ? table.text.bind(table) : typedCells(table, {});
  const values = published.map((cell): Cell => (typeof cell === "number" ? cellAt(cell, column) : cell));
  return [{ name: columnHandle(table, column), values }];
}
