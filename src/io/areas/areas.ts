// The polygons of a table, and the places of rows that have none.
import { unlessRefused } from "../../errors.js";
import { positionKind, sampleRows } from "../columns/detect.js";
import { columnHandle } from "../columns/lookup.js";
import { coordinateName } from "../columns/names.js";
import { tablePoints } from "../columns/points.js";
import { type Geometry, geometryIn } from "../geo/geometry.js";
import type { PointOptions, Table, TablePoints, UsableRows } from "../types.js";
import { buildMesh, type Mesh, type Polygon } from "./mesh.js";
import { snap, usualTolerance } from "./snap.js";

export interface Areas {
  /** As the file has the borders, and after snapping with `tolerance`. Both are in the file's coordinates. */
  exact: Mesh;
  mesh: Mesh;
  tolerance: number;
  centroids: TablePoints;
}

export interface AreaOptions extends Pick<PointOptions, "crs"> {
  /** Borders this near each other touch. In metres, or in the coordinates' own unit if that is not known. */
  tolerance?: number;
}

const METRES_PER_DEGREE = 111_195;
/** In a wider table, only the format's own geometry counts. */
const WIDEST_SEARCH = 1000;

function polygonsOf(geometry: Geometry | undefined): Polygon[] {
  const { type, coordinates = [], geometries = [] } = geometry ?? {};
  if (type === "MultiPolygon") return coordinates as Polygon[];
  return type === "Polygon" ? [coordinates as Polygon] : geometries.flatMap(polygonsOf);
}

/** The column of geometries in which polygons outnumber the other shapes, if there is one. */
export function findAreaColumn(table: Table, preferred: readonly number[] = []): number | undefined {
  const others = table.columns.length > WIDEST_SEARCH ? [] : table.columns.keys();
  const rows = sampleRows(table, 50);
  return [...new Set([...preferred, ...(table.position?.columns ?? []), ...others])].find((column) => {
    const shapes = rows.flatMap((row) => geometryIn(table.value(row, column)) ?? []);
    return shapes.length > 0 && 2 * shapes.filter((shape) => polygonsOf(shape).length > 0).length >= shapes.length;
  });
}

/** `points` are those that distances are measured on, and may be the centroids already. */
export function readAreas(table: Table, points: UsableRows | TablePoints, options: AreaOptions): Areas | undefined {
  const measured = "coords" in points ? points : undefined;
  const column = findAreaColumn(table, measured?.columnIndices.length === 1 ? measured.columnIndices : []);
  if (column === undefined) return undefined;
  const centroids =
    measured?.columnIndices[0] === column
      ? measured
      : tablePoints(table, { columns: [columnHandle(table, column)], centroids: true, crs: options.crs });
  const { crs } = centroids;
  const inDegrees = crs?.kind ? crs.geographic === true && (crs.unit?.size ?? 1) === 1 : centroids.geographic;
  const polygons = Array.from({ length: table.rowCount }, (_, row) => polygonsOf(geometryIn(table.value(row, column))));
  const exact = buildMesh(polygons, inDegrees);
  const metresPerUnit = (crs?.unit?.size ?? 1) * (inDegrees || crs?.geographic ? METRES_PER_DEGREE : 1);
  const tolerance = options.tolerance === undefined ? usualTolerance(exact) : options.tolerance / metresPerUnit;
  return { exact, mesh: snap(exact, tolerance), tolerance, centroids };
}

export function hasPolygon({ exact: { areaStarts } }: Areas, row: number): boolean {
  return areaStarts[row] < areaStarts[row + 1];
}

/** Where rows without polygons lie: at the points, unless those are attributes and the table has positions too. */
export function findPlaces(
  table: Table,
  points: UsableRows | TablePoints,
  { crs }: AreaOptions,
): TablePoints | undefined {
  const measured = "coords" in points ? points : undefined;
  const isPosition = ({ geographic, dims, columns, columnIndices }: TablePoints): boolean =>
    geographic ||
    (dims >= 2 && columns.every((name, i) => coordinateName(name)?.rank || positionKind(table, columnIndices[i])));
  if (measured && isPosition(measured)) return measured;
  const detected = unlessRefused(() => tablePoints(table, { crs }));
  if (detected && isPosition(detected)) return detected;
  return measured && measured.dims <= 2 ? measured : undefined;
}

/** A third coordinate is a height, and plays no part. */
export function placeOf({ coords, dims }: TablePoints, point: number): [x: number, y: number] {
  return [coords[point * dims], dims > 1 ? coords[point * dims + 1] : 0];
}

/** Each place as an area of one vertex. */
export function meshOfPlaces(table: Table, places: TablePoints): Mesh {
  const polygons = Array.from({ length: table.rowCount }, (): Polygon[] => []);
  for (const [point, row] of places.rows.entries()) polygons[row] = [[[placeOf(places, point)]]];
  return buildMesh(polygons, places.geographic);
}
