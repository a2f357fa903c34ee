// A masked position may stand in one column or in several, in any notation, and is written back as it stood.
import type { Quantity } from "../../../anonymize/attributes.js";
import type { Published } from "../../../anonymize/types.js";
import { InputError } from "../../../errors.js";
import { letteredAxis, positionKind } from "../../../io/columns/detect.js";
import { columnHandle } from "../../../io/columns/lookup.js";
import { coordinateName } from "../../../io/columns/names.js";
import { tablePoints } from "../../../io/columns/points.js";
import { positionColumns } from "../../../io/output/added.js";
import type { Column, Table, TablePoints } from "../../../io/types.js";
import { quotedList } from "../../../io/wording.js";
import { notice } from "../../terminal/print.js";
import { kindOf, sampleOf } from "./columns.js";
import type { AnonymizeFlags } from "./flags.js";
import type { Roles } from "./roles.js";

export interface PositionField {
  columns: number[];
  /** One for each axis. */
  attributes: Quantity[];
  points: TablePoints;
}

export function readPositions(table: Table, roles: Roles, flags: AnonymizeFlags): PositionField[] {
  checkGeometry(table, roles, flags);
  const positions = findPositions(table, roles, flags).map((columns) => readPosition(table, columns, flags));
  if (flags.crs !== undefined && positions.length === 0) {
    throw new InputError("--crs is for a geometry, or for two coordinates that are masked on their own.");
  }
  return positions;
}

/** A file's own geometry holds numbers and nothing else. */
function checkGeometry({ position }: Table, { masked, categorical }: Roles, { aggregate }: AnonymizeFlags): void {
  const inGeometry = (column: number): boolean => position?.isGeometry === true && position.columns.includes(column);
  if (categorical.some(inGeometry)) throw new InputError("The geometry cannot be --categorical.");
  if (aggregate === "range" && masked.some(inGeometry)) throw noRange("The geometry");
}

const noRange = (what: string): InputError =>
  new InputError(`${what} cannot hold a range. Leave out --aggregate range, or --drop the position.`);

function withRole({ columns: names }: Table, columns: readonly number[], role: string): number[] {
  return columns.filter((column) => coordinateName(names[column])?.role === role);
}

export function hasDegrees(table: Table, columns: readonly number[]): boolean {
  return withRole(table, columns, "longitude").length > 0 && withRole(table, columns, "latitude").length > 0;
}

/** The sets of masked columns that are read as positions. As text, their cells would be published whole in sets. */
function findPositions(table: Table, { masked, categorical }: Roles, flags: AnonymizeFlags): number[][] {
  const { metric, crs, aggregate } = flags;
  const free = masked.filter((column) => !categorical.includes(column));
  if (metric === "haversine" && free.length < masked.length) {
    throw new InputError("--metric haversine is for a position that is masked on its own, without --categorical.");
  }
  const areNumbers = (columns: number[]): boolean => columns.every((column) => kindOf(table, column) === "number");
  if (metric === "haversine" || (crs !== undefined && free.length === 2 && areNumbers(masked))) return [free];
  const isAskedFor = masked.length === 1 && metric !== undefined;
  const positions = free.filter((column) => holdsPositions(table, column, isAskedFor)).map((column) => [column]);
  const axes = axesAmong(table, free);
  const isAlone = axes?.length === masked.length && aggregate !== "range";
  return axes && (isAlone || !areNumbers(axes)) ? [axes, ...positions] : positions;
}

/** The columns that the format, their names or their hemisphere letters make the axes of one position. */
function axesAmong(table: Table, columns: readonly number[]): number[] | undefined {
  const own = table.hasHeader ? (table.position?.columns ?? []) : [];
  if (own.length > 1 && own.every((column) => columns.includes(column))) return own;
  const named = [...withRole(table, columns, "longitude"), ...withRole(table, columns, "latitude")];
  if (named.length === 2 && hasDegrees(table, named)) return named;
  const lettered = columns.filter((column) => letteredAxis(table, column));
  return new Set(lettered.map((column) => letteredAxis(table, column))).size === 2 && lettered.length === 2
    ? lettered
    : undefined;
}

function holdsPositions(table: Table, column: number, isAskedFor: boolean): boolean {
  const kind = positionKind(table, column);
  if (kind !== "pair" || isAskedFor) return kind !== undefined;
  // Dates, bands and codes can pass for pairs, but seldom have decimals or degree signs in both halves.
  const texts = sampleOf(table, column);
  const arePrecise = texts.filter((text) => /\d[.°].*\d[.°]/.test(text)).length > texts.length / 2;
  return (arePrecise || coordinateName(table.columns[column])?.role === "position") && kindOf(table, column) !== "date";
}

function readPosition(table: Table, columns: readonly number[], flags: AnonymizeFlags): PositionField {
  const { metric, crs, centroids, strict } = flags;
  const names = columns.map((column) => columnHandle(table, column));
  if (flags.aggregate === "range") throw noRange(`The position in ${quotedList(names)}`);
  const points = tablePoints(table, { columns: names, metric, crs, centroids, strict, onNotice: notice });
  const { rows, coords, dims } = points;
  if (flags.round && points.fileCoords) {
    throw new InputError(
      `--round needs the numbers in ${quotedList(names)} as they are written. Add --metric euclidean.`,
    );
  }
  const attributes = Array.from({ length: dims }, (_, axis): Quantity => {
    const values = new Float64Array(table.rowCount).fill(Number.NaN);
    for (let point = 0; point < rows.length; point++) values[rows[point]] = coords[point * dims + axis];
    return { kind: "number", values, print: String };
  });
  return { columns: points.columnIndices, attributes, points };
}

export function publishPosition(
  table: Table,
  points: TablePoints,
  cells: readonly Published[][],
  labels: Int32Array,
): Column[] {
  const { dims } = points;
  const isPlaced = (row: number): boolean => (cells[0][labels[row]] ?? null) !== null;
  // The rows that had a position come first, since their own cells show the form in which to write one.
  const had = new Uint8Array(labels.length);
  for (const row of points.rows) had[row] = 1;
  const rows = Int32Array.from([...points.rows, ...[...labels.keys()].filter((row) => !had[row] && isPlaced(row))]);
  const coords = new Float64Array(rows.length * dims).map((_, i) =>
    Number(cells[i % dims][labels[rows[Math.floor(i / dims)]]] ?? 0),
  );
  return positionColumns(table, { ...points, rows }, coords).map(({ name, values }) => ({
    name,
    values:
      values instanceof Float64Array
        ? values.map((value, row) => (isPlaced(row) ? value : Number.NaN))
        : Array.from(values, (cell, row) => (isPlaced(row) ? cell : null)),
  }));
}
