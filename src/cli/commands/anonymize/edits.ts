// The table as it is to be written, and a word about what in it still gives masked values away.
import { isQuantity } from "../../../anonymize/attributes.js";
import { publishStrata } from "../../../anonymize/classes.js";
import { readDates } from "../../../anonymize/dates.js";
import type { Masking } from "../../../anonymize/mask.js";
import { LEFT_OUT } from "../../../anonymize/strata.js";
import { sampleRows } from "../../../io/columns/detect.js";
import { columnHandle } from "../../../io/columns/lookup.js";
import { plainName } from "../../../io/columns/names.js";
import { pointsAgain } from "../../../io/columns/points.js";
import { readings } from "../../../io/numbers/written.js";
import { replacedPosition } from "../../../io/output/copies.js";
import { holdsShapes, isLinearIn } from "../../../io/output/leaks.js";
import { type Output, planOutput } from "../../../io/output/plan.js";
import { subsetOf } from "../../../io/table/subset.js";
import { typedCells } from "../../../io/table/typed.js";
import type { Cell, Column, OnNotice, Table, TablePoints } from "../../../io/types.js";
import { quoted, quotedList } from "../../../io/wording.js";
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

/** Returns the columns as they will be written. */
export function warnOfLeaks(original: Table, fields: readonly Field[], edits: Edits): Output {
  // Planning covers or names the copies of a masked position.
  const output = planOutput(edits.table, "csv", edits);
  const kept = output.columns.map(({ source }) => source).filter((source) => source >= 0);
  const masked = new Map(fields.flatMap((field) => field.columns.map((column) => [column, field] as const)));
  const masksPosition = replacedPosition(edits.table, masked, edits.points) !== undefined;
  const shapes = masksPosition ? [] : kept.filter((column) => holdsShapes(original, column));
  if (shapes.length > 0) {
    const names = quotedList(shapes.map((column) => original.columns[column]));
    notice(`The geometry in ${names} is not masked, so exact positions remain. Put it in --columns or --drop.`);
  }
  const rows = sampleRows(original);
  const sampled = new Map(kept.map((column) => [column, quantitiesIn(original, rows, column)]));
  for (const [column, { attributes, points }] of masked) {
    if (points || (masksPosition && replacedPosition(edits.table, new Map([[column, true]])))) continue;
    const [attribute] = attributes;
    const values = isQuantity(attribute) ? rows.map((row) => attribute.values[row]) : [];
    const name = original.columns[column];
    const copies = kept.filter(
      (other) =>
        plainName(original.columns[other]) === plainName(name) || isLinearIn([values], sampled.get(other) ?? []),
    );
    if (copies.length === 0) continue;
    const names = quotedList(copies.map((other) => original.columns[other]));
    notice(`The values of ${quoted(name)} seem to remain in ${names}. Put that in --columns or --drop too.`);
  }
  return output;
}

function quantitiesIn(table: Table, rows: readonly number[], column: number): number[] {
  const texts = rows.map((row) => table.text(row, column));
  const numbers = texts.map((text) => readings(text)[table.decimal?.mark ?? "."]);
  return numbers.some(Number.isFinite) ? numbers : readDates(texts).times;
}
