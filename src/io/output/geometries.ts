// The geometry of each row that is written. It always follows the columns as written, never the originals.
import { InputError } from "../../errors.js";
import { positionKind } from "../columns/detect.js";
import { pointsAgain, tablePoints } from "../columns/points.js";
import { geometryIn } from "../geo/geometry.js";
import { createTable } from "../table/memory-table.js";
import type { Cell, Table, TablePoints } from "../types.js";
import type { Output, OutputColumn } from "./plan.js";

export interface RowGeometries {
  at(row: number): Cell;
  geographic: boolean;
  /** The columns that are nothing but the geometry, so that writing it makes them needless. */
  columns: OutputColumn[];
}

export function rowGeometries(output: Output): RowGeometries | undefined {
  const { table } = output;
  const { position } = table;
  const isGeometryFormat = position?.isGeometry || position?.columns.length === 1;
  const points = position && isGeometryFormat ? undefined : (output.points ?? detectedPoints(table));
  const places = points?.columnIndices ?? position?.columns ?? [];
  const geographic = points?.geographic ?? position?.geographic ?? false;
  const columns = places.flatMap((place) => output.columns.filter((column) => column.place === place));
  if (places.length === 0 || columns.length < places.length) return undefined;

  if (places.length === 1 && positionKind(table, places[0]) === "geometry") {
    const isOwn = position?.columns[0] === places[0];
    const at = (row: number): Cell => (isOwn ? columns[0].value(row) : geometryIn(columns[0].value(row)));
    return { at, geographic, columns: isOwn ? columns : [] };
  }
  if (points) return { at: pointGeometries(table, points, columns), geographic, columns: [] };
  columns.push(...output.columns.filter(({ place }) => place !== undefined && place === position?.altitude));
  const at = (row: number): Cell => {
    const coordinates = columns
      .map((column) => column.value(row))
      .filter((value, i) => i < 2 || (value ?? null) !== null);
    return coordinates.some((value) => (value ?? null) === null) ? null : { type: "Point", coordinates };
  };
  return { at, geographic, columns: position?.isGeometry ? columns : [] };
}

function detectedPoints(table: Table): TablePoints | undefined {
  try {
    return tablePoints(table, { centroids: true, allowEmpty: true });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function pointGeometries(table: Table, points: TablePoints, columns: OutputColumn[]): (row: number) => Cell {
  const { rows, coords, dims } = currentPoints(table, points, columns);
  const pointOf = new Int32Array(table.rowCount).fill(-1);
  for (const [point, row] of rows.entries()) pointOf[row] = point;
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
