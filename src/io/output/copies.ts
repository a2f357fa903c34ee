// A file often holds a position twice: as columns and as a geometry. Replacing one must not leave the other behind.

import { findColumn } from "../columns/lookup.js";
import { coordinateName } from "../columns/names.js";
import { pointsAgain, tablePoints } from "../columns/points.js";
import { numberColumns } from "../columns/values.js";
import { createTable } from "../table/memory-table.js";
import type { Column, Table, TablePoints, WriteOptions } from "../types.js";
import { quotedList } from "../wording.js";
import { positionColumns } from "./added.js";
import { findLeaks, repeats } from "./leaks.js";

/** The numbers of a replaced column, or of one axis of it, for each row. */
interface Change {
  before: Float64Array;
  after: Float64Array;
}

/** Extends `replaced` and `dropped` to the table's own geometry, and warns of other columns that repeat a position. */
export function coverCopies(
  table: Table,
  replaced: Map<number, Column>,
  dropped: Set<number>,
  { points, onNotice }: WriteOptions,
): void {
  const { position } = table;
  const isEdited = (column: number): boolean => replaced.has(column) || dropped.has(column);
  if (
    position &&
    !position.columns.every(isEdited) &&
    [...replaced.keys()].some((c) => !position.columns.includes(c))
  ) {
    for (const column of followChanges(table, changesOf(table, replaced, points))) {
      const place = findColumn(table, column.name);
      if (!replaced.has(place)) replaced.set(place, column);
    }
  }
  if (position?.columns.some(isEdited)) {
    const derived = [...(position.derived ?? []), position.altitude ?? -1].filter((c) => c >= 0 && !isEdited(c));
    for (const column of derived) dropped.add(column);
    const names = quotedList(derived.map((column) => table.columns[column]));
    if (derived.length > 0) onNotice?.(`Dropped ${names}, which would give away the original positions.`);
  }
  const axes = replacedPosition(table, replaced, points);
  if (!axes || !onNotice) return;
  const leaks = findLeaks(
    table,
    axes,
    [...table.columns.keys()].filter((column) => !isEdited(column)),
  );
  const names = quotedList(leaks.map((column) => table.columns[column]));
  if (leaks.length > 0) onNotice(`Original positions seem to remain in ${names}. Remove them with --drop.`);
}

/** For each axis of the position that is replaced, if one is, its original value in each row. */
export function replacedPosition(
  table: Table,
  replaced: ReadonlyMap<number, unknown>,
  points?: TablePoints,
): Float64Array[] | undefined {
  if (points?.columnIndices.some((column) => replaced.has(column))) return axesByRow(table, points);
  const isAxis = (column: number): boolean => {
    const { role = "position", rank = 0 } = coordinateName(table.columns[column]) ?? {};
    return (
      (rank > 0 && role !== "position" && role !== "z") ||
      (table.hasHeader && table.position?.columns.includes(column) === true)
    );
  };
  const columns = [...replaced.keys()].filter(isAxis);
  return columns.length > 0 ? table.plainNumbers(columns.slice(0, 2)) : undefined;
}

function axesByRow(table: Table, { rows, coords, dims }: TablePoints): Float64Array[] {
  return Array.from({ length: dims }, (_, axis) => {
    const values = new Float64Array(table.rowCount).fill(Number.NaN);
    for (const [point, row] of rows.entries()) values[row] = coords[point * dims + axis];
    return values;
  });
}

function changesOf(table: Table, replaced: Map<number, Column>, points?: TablePoints): Change[] {
  const changes = [...replaced].map(([column, { values }]) => ({
    before: table.plainNumbers([column])[0],
    after: numberColumns(createTable([{ name: "", values }]), [0])[0],
  }));
  const columns = points?.columnIndices.flatMap((column) => replaced.get(column) ?? []) ?? [];
  if (!points || columns.length < points.columnIndices.length) return changes;
  // The points' own columns may be written as angles or as whole positions.
  const after = axesByRow(table, pointsAgain(createTable(columns), points, [...columns.keys()]));
  return [...axesByRow(table, points).map((before, axis) => ({ before, after: after[axis] })), ...changes];
}

/** New values for the geometry's columns, if one of its axes repeats a replaced column. */
function followChanges(table: Table, changes: readonly Change[]): Column[] {
  const own = tablePoints(table, { centroids: true, allowEmpty: true, metric: "euclidean" });
  const axes = axesByRow(table, own);
  const followed = axes.map(
    (axis) => changes.find(({ before }) => repeats(table, axis, (row) => [before[row]]))?.after,
  );
  if (!followed.some(Boolean)) return [];
  const current = axes.map((axis, i) => followed[i] ?? axis);
  const rows = own.rows.filter((row) => current.every((axis) => !Number.isNaN(axis[row])));
  const coords = Float64Array.from(
    { length: rows.length * own.dims },
    (_, i) => current[i % own.dims][rows[Math.floor(i / own.dims)]],
  );
  return positionColumns(table, { ...own, rows }, coords);
}
