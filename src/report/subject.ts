/** From a table and its points to what a report shows. */

import { countOf } from "../api/limits.js";
import { indicesWhere } from "../arrays.js";
import type { Regions } from "../io/areas/regions.js";
import { indexOfRows } from "../io/columns/lookup.js";
import { WGS84 } from "../io/crs/crs.js";
import { findTransform, type Transform, transformAll } from "../io/crs/transform.js";
import type { Table, TablePoints, UsableRows } from "../io/types.js";
import type { Options, Result } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { bordersOf } from "./borders.js";
import { shorten } from "./format.js";
import type { Axis, Rows, Settings, SolvedRun, Subject } from "./model.js";
import { findNameColumn, nameAt } from "./names.js";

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
function drawnResult(result: Result, subject: Subject, measured: TablePoints | undefined): Result {
  // Regions are drawn where they lie, even if they were measured on attributes.
  const isElsewhere =
    measured && subject.axes.length > 0 && `${measured.columnIndices}` !== `${subject.coordinateColumns}`;
  if (isElsewhere) return { ...result, dims: 0, centerCoords: new Float64Array(0), scaling: undefined };
  const transform = subject.geographic ? toMap(measured) : undefined;
  return transform ? { ...result, centerCoords: transformAll(result.centerCoords, transform) } : result;
}

/** A run as `subject` shows it, with the names of its centers. */
export function drawnRun(run: SolvedRun, subject: Subject, table: Table, points: UsableRows | TablePoints): SolvedRun {
  const { nameColumn, sites } = subject;
  const result = drawnResult(run.result, subject, "coords" in points ? points : undefined);
  if (sites || nameColumn === undefined) return { ...run, result };
  const nameOf = (center: number) => (center < 0 ? "" : nameAt(table, points.rows[center], nameColumn));
  return { ...run, result, centerNames: Array.from(result.centers, nameOf) };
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

function absentRows(table: Table, rows: Int32Array): Int32Array {
  const pointOf = indexOfRows(table, rows);
  return indicesWhere(table.rowCount, (row) => pointOf[row] < 0);
}

/** The rows of the table in the order that a report has them. */
function listedRows(table: Table, rows: Int32Array): Int32Array {
  const listed = new Int32Array(table.rowCount);
  listed.set(rows);
  listed.set(absentRows(table, rows), rows.length);
  return listed;
}

/** The columns that the user named as the ids and the weights. */
export interface Roles {
  id?: number;
  weight?: number;
}

export function subjectOf(
  table: Table,
  { rows, weights }: UsableRows,
  positions: TablePoints | undefined,
  { id, weight }: Roles = {},
): Subject {
  const absent = absentRows(table, rows);
  const coordinateColumns = positions?.columnIndices ?? [];
  const axes = axesOf(positions, rows);
  const lacksPositions = positions !== undefined && axes.length === 0;
  return {
    // A report is passed on, and the folders above the file are nobody else's business.
    title: table.name.replace(/^.*[\\/]/s, ""),
    axes,
    geographic: axes.length > 0 && positions?.geographic === true,
    coordinateColumns,
    nameColumn: findNameColumn(table, { id, taken: [...coordinateColumns, weight] }),
    weightColumn: weight,
    weightName: weight === undefined ? undefined : table.columns[weight],
    weights,
    rowNumbers: rows.map((row) => table.lineOf(row)),
    rowNoun: table.lineNoun,
    absent: { rowNumbers: absent.map((row) => table.lineOf(row)), onIsland: new Int32Array(absent.length) },
    unit: "",
    remarks: lacksPositions ? ["There is no map, because some rows have no coordinates."] : [],
  };
}

/** What a report shows of connected clusters. `positions` stand in if the regions have no places of their own. */
export function subjectOfRegions(
  table: Table,
  { points, places, areas, islandRows }: Regions,
  roles: Roles,
  positions?: TablePoints,
): Subject {
  const subject = subjectOf(table, points, drawnPositions(places) ?? positions, roles);
  const listed = listedRows(table, points.rows);
  const onIsland = listed.subarray(points.rows.length).map((row) => Number(islandRows.has(row)));
  const borders = areas && subject.axes.length > 0 ? bordersOf(areas, listed, subject.geographic) : undefined;
  return { ...subject, absent: { ...subject.absent, onIsland }, borders };
}

export function settingsOf(options: Options): Settings {
  const { minSize, maxSize, maxClusters, outliers, maxRadius, objective, centers } = options;
  return {
    ...{ minSize, maxSize, maxClusters, outliers, maxRadius, objective, centers },
    balance: options.balance === undefined ? undefined : shareOf(options.balance),
    clusters: countOf(options)?.goal ?? options.clusters,
    siteMinSizes: options.siteMinSizes && Float64Array.from(options.siteMinSizes),
    siteMaxSizes: options.siteMaxSizes && Float64Array.from(options.siteMaxSizes),
    requiredSites: options.openSites?.length,
    isConnected: options.adjacency !== undefined,
    quotas: options.quotas?.map(({ min, name }) => ({ min, name })),
  };
}

export function rowsOf(table: Table, { rows }: UsableRows): Rows {
  const listed = listedRows(table, rows);
  const fieldsOf = (row: number) =>
    table.columns.map((_, column) => shorten(table.text(row, column), MOST_FIELD_CHARACTERS));
  return {
    columns: [...table.columns],
    slice: async (start, end) => Array.from(listed.subarray(start, end), fieldsOf),
  };
}
