/** From a table and its points to what a report shows. */

import { countOf } from "../api/limits.js";
import type { Regions } from "../io/areas/regions.js";
import { WGS84 } from "../io/crs/crs.js";
import { findTransform, type Transform, transformAll } from "../io/crs/transform.js";
import type { Table, TablePoints, UsableRows } from "../io/types.js";
import type { Options, Result } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { bordersOf } from "./borders.js";
import { shorten } from "./format.js";
import type { Axis, Rows, Settings, Subject } from "./model.js";

/** Enough for an address or a remark; a polygon's text could otherwise outweigh the whole page. */
const MOST_FIELD_CHARACTERS = 300;

/** What puts the positions of a projected file on the map, if they are measured flat and can be placed. */
function toMap(positions: TablePoints | undefined): Transform | undefined {
  const isFlat = positions?.dims === 2 && !positions.geographic;
  return isFlat && positions.crs?.kind === "projected" ? findTransform(positions.crs, WGS84) : undefined;
}

/** The positions as the report draws them: in degrees, if all of them have a place on the earth. */
export function drawnPositions(positions: TablePoints | undefined): TablePoints | undefined {
  const transform = toMap(positions);
  const coords = transform && positions && transformAll(positions.coords, transform);
  return coords && !coords.some(Number.isNaN) ? { ...positions, coords, geographic: true } : positions;
}

/** The result with its centers where `subject` draws the points that they were measured among. */
export function drawnResult(result: Result, subject: Subject, measured: TablePoints | undefined): Result {
  // Regions are drawn where they lie, even if they were measured on attributes.
  const isElsewhere =
    measured && subject.axes.length > 0 && `${measured.columnIndices}` !== `${subject.coordinateColumns}`;
  if (isElsewhere) return { ...result, dims: 0, centerCoords: new Float64Array(0), scaling: undefined };
  const transform = subject.geographic ? toMap(measured) : undefined;
  return transform ? { ...result, centerCoords: transformAll(result.centerCoords, transform) } : result;
}

/** The coordinates of the table's `rows`, or none unless `positions` has them all. Both list rows in rising order. */
export function axesOf(positions: TablePoints | undefined, rows: Int32Array): Axis[] {
  if (!positions) return [];
  const { coords, dims, columns, geographic } = positions;
  const axes = Array.from({ length: dims }, (_, axis) => {
    const usual = geographic ? ["longitude", "latitude"][axis] : `${columns[0]} ${axis + 1}`;
    return { name: columns.length === dims ? columns[axis] : usual, values: new Float64Array(rows.length) };
  });
  for (let i = 0, at = 0; i < rows.length; i++) {
    while (positions.rows[at] < rows[i]) at++;
    if (positions.rows[at] !== rows[i]) return [];
    for (let axis = 0; axis < dims; axis++) axes[axis].values[i] = coords[at * dims + axis];
  }
  return axes;
}

export function subjectOf(table: Table, { rows, skipped }: UsableRows, positions: TablePoints | undefined): Subject {
  const axes = axesOf(positions, rows);
  const lacksPositions = positions !== undefined && axes.length === 0;
  return {
    // A report is passed on, and the folders above the file are nobody else's business.
    title: table.name.replace(/^.*[\\/]/s, ""),
    axes,
    geographic: axes.length > 0 && positions?.geographic === true,
    coordinateColumns: positions?.columnIndices ?? [],
    rowNumbers: rows.map((row) => table.lineOf(row)),
    rowNoun: table.lineNoun,
    skipped: skipped.count,
    unit: "",
    remarks: lacksPositions ? ["There is no map, because some rows have no coordinates."] : [],
  };
}

/** What a report shows of connected clusters. */
export function subjectOfRegions(table: Table, { points, places, areas }: Regions): Subject {
  const subject = subjectOf(table, points, drawnPositions(places));
  const isMap = areas && subject.axes.length > 0;
  return { ...subject, borders: isMap ? bordersOf(areas, points.rows, subject.geographic) : undefined };
}

export function settingsOf(options: Options): Settings {
  const { minSize, maxSize, maxClusters, outliers, maxRadius, objective } = options;
  const balance = options.balance === undefined ? undefined : shareOf(options.balance);
  const clusters = countOf(options)?.goal ?? options.clusters;
  const hasSiteLimits = Boolean(options.siteMinSizes ?? options.siteMaxSizes);
  return { minSize, maxSize, clusters, maxClusters, balance, outliers, maxRadius, objective, hasSiteLimits };
}

export function rowsOf(table: Table, { rows }: UsableRows): Rows {
  const fieldsOf = (row: number) =>
    table.columns.map((_, column) => shorten(table.text(row, column), MOST_FIELD_CHARACTERS));
  return { columns: [...table.columns], slice: async (start, end) => Array.from(rows.subarray(start, end), fieldsOf) };
}
