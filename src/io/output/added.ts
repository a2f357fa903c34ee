// The columns and tables that describe a clustering.
import type { Result } from "../../types.js";
import { degreeScale } from "../columns/degrees.js";
import { listIn, namedPosition, positionKind } from "../columns/detect.js";
import { columnHandle } from "../columns/lookup.js";
import { coordinateName } from "../columns/names.js";
import { inFileSystem } from "../columns/system.js";
import { parsePair } from "../geo/angles.js";
import { sridIn, toWkt } from "../geo/geometry.js";
import { createTable } from "../table/memory-table.js";
import { typedCells } from "../table/typed.js";
import type { Cell, Column, Table, TablePoints, UsableRows } from "../types.js";

/** The most bytes that a name in a Shapefile has. */
export const SHORT_NAME = 10;

/** Moves the number of `quorate_cluster_2` to the front, where cutting the name short does not lose it. */
export function numberFirst(name: string): string {
  return name.replace(/^quorate_(.+)_([1-9]\d?)$/, "quorat$2_$1");
}

/** Where a column stands in the series `cluster`, `quorate_cluster`, `quorate_cluster_2` and so on; −1 if not in it. */
function generation(column: string, name: string): number {
  // Databases and GIS ignore letter case, so a name that differs only in that is taken too.
  const [own, base] = [column, name].map((text) => text.trim().toLowerCase());
  if (own === base || own === base.slice(0, SHORT_NAME)) return 0;
  const shortened = own.length === SHORT_NAME ? /^quorat(?:e|(\d+))_(.+)$/.exec(own) : null;
  if (shortened && base.startsWith(shortened[2])) return Number(shortened[1] ?? 1);
  if (!own.startsWith(`quorate_${base}`)) return -1;
  const suffix = own.slice(`quorate_${base}`.length);
  return suffix === "" ? 1 : /^_[1-9]\d{0,8}$/.test(suffix) ? Number(suffix.slice(1)) : -1;
}

function latestGeneration(columns: readonly string[], name: string): number {
  return columns.reduce((latest, column) => Math.max(latest, generation(column, name)), -1);
}

/** The name for a column of ours: always the latest of its series, which is how `findAddedColumn` knows it. */
export function addedName(columns: readonly string[], name: string): string {
  const next = latestGeneration(columns, name) + 1;
  return next === 0 ? name : next === 1 ? `quorate_${name}` : `quorate_${name}_${next}`;
}

/** The name under which the last run wrote its column `name`, if any did. */
export function findAddedColumn(table: Table, name: string): string | undefined {
  const latest = latestGeneration(table.columns, name);
  if (latest < 0) return undefined;
  return columnHandle(
    table,
    table.columns.findLastIndex((column) => generation(column, name) === latest),
  );
}

/** A height that was not measured is written as `altitude`, since a column `z` would be measured when it is read back. */
export function writtenName({ columns, position }: Table, column: number, points?: Partial<TablePoints>): string {
  const name = columns[column];
  if (column !== position?.altitude || !points?.columnIndices || points.columnIndices.includes(column)) return name;
  let written = name.replace(/z$/, "altitude");
  while (written !== name && columns.includes(written)) written = `geometry_${written}`;
  return written;
}

/**
 * `cluster`, `is_center` and `distance` for every row of the table, empty where a row is skipped or left out. When the
 * centers are sites and not rows of this table, pass none.
 */
export function resultColumns(
  table: Table,
  { rows }: Pick<UsableRows, "rows">,
  {
    labels,
    distances,
    centers,
  }: { labels: ArrayLike<number>; distances: ArrayLike<number>; centers: ArrayLike<number> },
): Column[] {
  const [cluster, isCenter, distance] = [0, 1, 2].map(() => new Float64Array(table.rowCount).fill(Number.NaN));
  for (let point = 0; point < rows.length; point++) {
    if (labels[point] < 0) continue;
    const row = rows[point];
    cluster[row] = labels[point];
    isCenter[row] = 0;
    distance[row] = distances[point];
  }
  for (let i = 0; i < centers.length; i++) if (centers[i] >= 0) isCenter[rows[centers[i]]] = 1;
  return [
    { name: "cluster", values: cluster, type: "integer" },
    { name: "is_center", values: isCenter, type: "boolean" },
    { name: "distance", values: distance },
  ];
}

/**
 * One row for each cluster: its number, size and radius, its center's position, and the other cells of the center's
 * row. `table` and `points` are those that `result.centers` refers to, which are the sites if there are any.
 */
export function centersTable(
  table: Table,
  points: UsableRows & Partial<TablePoints>,
  { labels, distances, centers, centerCoords, dims, sizes }: Result,
): Table {
  const radii = new Float64Array(centers.length);
  for (let point = 0; point < labels.length; point++) {
    if (labels[point] >= 0) radii[labels[point]] = Math.max(radii[labels[point]], distances[point]);
  }
  const columns: Column[] = [
    { name: "cluster", values: Int32Array.from(centers.keys()) },
    { name: "size", values: sizes },
    { name: "radius", values: radii },
  ];
  const append = (name: string, values: ArrayLike<Cell>): number => {
    const isTaken = columns.some((column) => column.name.toLowerCase() === name.trim().toLowerCase());
    return columns.push({ name: isTaken ? `center_${name}` : name, values }) - 1;
  };
  const { crs, fileCoords } = points;
  const geographic = (points.geographic ?? false) && !fileCoords;
  const placed = inFileSystem(points, centerCoords);
  // A center that is a row keeps that row's own numbers, which a trip through degrees would round.
  const coordinate = (center: number, axis: number): number =>
    fileCoords && centers[center] >= 0 ? fileCoords[centers[center] * dims + axis] : placed[center * dims + axis];
  const axisColumns = axisNames({ ...points, geographic }, dims).map((name, axis) =>
    append(
      name,
      Float64Array.from(centers, (_, center) => coordinate(center, axis)),
    ),
  );
  if (centers.every((center) => center >= 0)) {
    const rows = Array.from(centers, (center) => points.rows[center]);
    const cellAt = typedCells(table, { rows });
    const kept = [...table.columns.keys()].filter((column) => dims === 0 || !points.columnIndices?.includes(column));
    const cells = rows.map((_, center) => kept.map((column) => cellAt(center, column)));
    for (const [i, column] of kept.entries())
      append(
        writtenName(table, column, points),
        cells.map((row) => row[i]),
      );
  }
  return createTable(columns, dims > 0 ? { columns: axisColumns, geographic, crs } : undefined);
}

function axisNames({ columns = [], geographic }: Partial<TablePoints>, dims: number): string[] {
  // A name such as latitudeE7 is wrong for plain degrees.
  const roles = columns.map(coordinateName).map((name) => (name?.power ? undefined : name?.role));
  if (columns.length === dims && (!geographic || (roles[0] === "longitude" && roles[1] === "latitude"))) return columns;
  if (geographic && dims === 2) return ["longitude", "latitude"];
  return Array.from({ length: dims }, (_, axis) => (dims <= 3 ? "xyz"[axis] : `x${axis + 1}`));
}

/** For `replace`: new coordinates for each point, in the form that the table holds them. Other rows become empty. */
export function positionColumns(table: Table, points: TablePoints, measured: ArrayLike<number>): Column[] {
  const { rows, dims, columnIndices } = points;
  const coords = inFileSystem(points, measured);
  if (columnIndices.length === dims) {
    return columnIndices.map((column, axis) => {
      const values = new Float64Array(table.rowCount).fill(Number.NaN);
      for (let point = 0; point < rows.length; point++) values[rows[point]] = coords[point * dims + axis];
      const scale = points.geographic ? degreeScale(table, column) : 1;
      return {
        name: columnHandle(table, column),
        values: scale > 1 ? values.map((v) => Math.round(v * scale)) : values,
      };
    });
  }
  const [column] = columnIndices;
  const form = positionForm(table, points);
  const values = new Array<Cell>(table.rowCount).fill(null);
  for (let point = 0; point < rows.length; point++) {
    values[rows[point]] = form(Array.from({ length: dims }, (_, axis) => coords[point * dims + axis]));
  }
  return [{ name: columnHandle(table, column), values }];
}

function positionForm(
  table: Table,
  { columnIndices: [column], rows, coords }: TablePoints,
): (position: number[]) => Cell {
  const kind = positionKind(table, column);
  if (kind === "geometry") {
    const srid = table.position?.columns.includes(column) ? undefined : sridIn(table.value(rows[0] ?? 0, column));
    // A plain table has nowhere but the cell to name its system.
    if (srid) return (coordinates) => `SRID=${srid};${toWkt({ type: "Point", coordinates })}`;
    return (coordinates) => ({ type: "Point", coordinates });
  }
  const point = Math.max(
    0,
    rows.findIndex((_, i) => coords[2 * i] !== coords[2 * i + 1]),
  );
  const cell = table.value(rows[point], column);
  if (namedPosition(cell)) return ([longitude, latitude]) => ({ latitude, longitude });
  const first = listIn(cell)?.[0] ?? parsePair(String(cell))?.[0].degrees;
  const ordered = (position: number[]): number[] =>
    position.length === 2 && first === coords[2 * point + 1] ? position.toReversed() : position;
  // The height is not kept, but its place is, since without it the text would be read latitude first.
  if (typeof cell === "string" && kind === "list") return (position) => [...ordered(position), 0].slice(0, 3).join();
  return kind === "list" ? ordered : (position) => ordered(position).join(", ");
}

/** `resultColumns`, and where the centers are sites with these names, each row's `site`. */
export function clusteredColumns(
  table: Table,
  points: Pick<UsableRows, "rows">,
  result: Result,
  siteNames?: readonly string[],
): Column[] {
  if (!siteNames) return resultColumns(table, points, result);
  const values = new Array<string | null>(table.rowCount).fill(null);
  result.labels.forEach((label, point) => {
    if (label >= 0) values[points.rows[point]] = siteNames[result.centers[label]];
  });
  return [...resultColumns(table, points, { ...result, centers: [] }), { name: "site", values }];
}
