// The geometry of each row that is written. It always follows the columns as written, never the originals.
import { unlessRefused } from "../../errors.js";
import { positionKind } from "../columns/detect.js";
import { indexOfRows } from "../columns/lookup.js";
import { pointsAgain, tablePoints } from "../columns/points.js";
import { type Crs, WGS84 } from "../crs/crs.js";
import { PLANE } from "../crs/members.js";
import { geometryIn } from "../geo/geometry.js";
import { isEmpty } from "../table/cells.js";
import { createTable } from "../table/memory-table.js";
import type { Cell, Table, TablePoints } from "../types.js";
import type { Output, OutputColumn } from "./plan.js";

export interface RowGeometries {
  at(row: number): Cell;
  /** `PLANE` if the coordinates are not degrees and nothing more is known. */
  crs: Crs;
  /** The columns that are nothing but the geometry, so that writing it makes them needless. */
  columns: OutputColumn[];
}

export function rowGeometries(output: Output): RowGeometries | undefined {
  const { table } = output;
  const { position } = table;
  const isGeometryFormat = position?.isGeometry || position?.columns.length === 1;
  const detectPoints = () => unlessRefused(() => tablePoints(table, { centroids: true, allowEmpty: true }));
  const points = position && isGeometryFormat ? undefined : (output.points ?? detectPoints());
  const places = points?.columnIndices ?? position?.columns ?? [];
  const columns = places.flatMap((place) => output.columns.filter((column) => column.place === place));
  if (places.length === 0 || columns.length < places.length) return undefined;
  const crs = systemOf(table, places, points ?? output.points);

  if (places.length === 1 && positionKind(table, places[0]) === "geometry") {
    const isOwn = position?.columns[0] === places[0];
    const at = (row: number): Cell => (isOwn ? columns[0].value(row) : geometryIn(columns[0].value(row)));
    return { at, crs, columns: isOwn ? columns : [] };
  }
  if (points) return { at: pointGeometries(table, points, columns), crs, columns: [] };
  columns.push(...output.columns.filter(({ place }) => place !== undefined && place === position?.altitude));
  const at = (row: number): Cell => {
    const coordinates = columns.map((column) => column.value(row));
    if (coordinates.length > 2 && isEmpty(coordinates.at(-1))) coordinates.pop();
    return coordinates.some(isEmpty) ? null : { type: "Point", coordinates };
  };
  return { at, crs, columns: position?.isGeometry ? columns : [] };
}

/** The system of the position in these columns. The points know more than the file, if they were read from them. */
export function systemOf(table: Table, columns: readonly number[], points?: TablePoints): Crs {
  const own = points && columns.every((column) => points.columnIndices.includes(column)) ? points : undefined;
  const position = table.position?.columns.includes(columns[0]) ? table.position : undefined;
  const geographic = position?.isGeometry ? (position.geographic ?? own?.geographic) : (own ?? position)?.geographic;
  return own?.crs ?? position?.crs ?? (geographic ? WGS84 : PLANE);
}

export function planeNotice(format: string): string {
  return `The ${format} holds plane coordinates, not degrees. If they have a reference system, name it with --crs.`;
}

function pointGeometries(table: Table, points: TablePoints, columns: OutputColumn[]): (row: number) => Cell {
  const current = currentPoints(table, points, columns);
  const { rows, dims, fileCoords: coords = current.coords } = current;
  const pointOf = indexOfRows(table, rows);
  return (row) => {
    if (pointOf[row] < 0) return null;
    // A position has two or three numbers. All of them stay in the properties.
    const coordinates = [...coords.subarray(pointOf[row] * dims, pointOf[row] * dims + Math.min(dims, 3))];
    return { type: "Point", coordinates: dims === 1 ? [coordinates[0], 0] : coordinates };
  };
}

function currentPoints(table: Table, points: TablePoints, columns: OutputColumn[]): TablePoints {
  if (columns.every(({ source }) => source >= 0)) {
    // A row that was skipped for its weight still has a position.
    return points.skipped.count > 0 && points.weights ? pointsAgain(table, points, points.columnIndices) : points;
  }
  const written = columns.map(({ name, value }) => ({
    name,
    values: Array.from({ length: table.rowCount }, (_, row) => value(row)),
  }));
  return pointsAgain(createTable(written), points, [...written.keys()]);
}
