// A file often holds a position twice: as columns and as a geometry. Replacing one must not leave the other behind.

import { sampleRows } from "../columns/detect.js";
import { findColumn } from "../columns/lookup.js";
import { pointsAgain, tablePoints } from "../columns/points.js";
import { numberColumns } from "../columns/values.js";
import { createTable } from "../table/memory-table.js";
import type { Column, Table, TablePoints, WriteOptions } from "../types.js";
import { quotedList } from "../wording.js";
import { positionColumns } from "./added.js";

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
  const movesPoints = points?.columnIndices.some((column) => replaced.has(column)) ?? false;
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
  if (!points?.geographic || !movesPoints) return;
  const axes = axesByRow(table, points);
  const leaks = table.columns.filter((_, column) => {
    if (isEdited(column)) return false;
    const numbersIn = (row: number): number[] => (table.text(row, column).match(/-?\d+\.\d+/g) ?? []).map(Number);
    return position?.columns.includes(column) || axes.some((axis) => repeats(table, axis, numbersIn));
  });
  if (leaks.length > 0) onNotice?.(`Original positions remain in ${quotedList(leaks)}. Remove them with --drop.`);
}

function axesByRow(table: Table, { rows, coords, dims }: TablePoints): Float64Array[] {
  return Array.from({ length: dims }, (_, axis) => {
    const values = new Float64Array(table.rowCount).fill(Number.NaN);
    for (const [point, row] of rows.entries()) values[row] = coords[point * dims + axis];
    return values;
  });
}

/** Whether most rows that have a value on this axis have it, perhaps rounded, among `numbersIn` too. */
function repeats(table: Table, axis: Float64Array, numbersIn: (row: number) => number[]): boolean {
  const rows = sampleRows(table).filter((row) => !Number.isNaN(axis[row]) && numbersIn(row).some(Number.isFinite));
  const isClose = (row: number): boolean => numbersIn(row).some((value) => Math.abs(value - axis[row]) <= 0.006);
  return rows.filter(isClose).length > rows.length / 2;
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
