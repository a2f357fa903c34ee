import { InputError } from "../../errors.js";
import type { Result } from "../../types.js";
import type { Areas } from "../areas/areas.js";
import { mergeAreas } from "../areas/merge.js";
import { formatOfExtension } from "../formats/index.js";
import type { Geometry } from "../geo/geometry.js";
import { outline } from "../geo/outlines.js";
import { createTable } from "../table/memory-table.js";
import type { TablePoints } from "../types.js";
import { writeTable } from "../write.js";

type Labelled = Pick<Result, "labels" | "sizes">;

/** Writes the convex hull of each cluster, with its number and size: as GeoJSON, unless the extension asks otherwise. */
export async function writeOutlines(
  points: Pick<TablePoints, "coords" | "dims" | "geographic" | "crs" | "fileCoords">,
  result: Labelled,
  path: string,
): Promise<void> {
  const { dims, crs, fileCoords: coords = points.coords } = points;
  const geographic = points.geographic && !points.fileCoords;
  if (dims !== 2) throw new InputError(`Outlines need points with 2 coordinates, and these have ${dims}.`);
  const position = (point: number): [number, number] => [coords[2 * point], coords[2 * point + 1]];
  const shapeOf = (members: number[]) => outline(members.map(position), geographic);
  await writeShapes(result, shapeOf, { geographic, crs }, path);
}

/** The same with each cluster's areas merged. `labels` are those of the table's rows. */
export async function writeMergedAreas({ mesh, centroids }: Areas, result: Labelled, path: string): Promise<void> {
  await writeShapes(
    result,
    (rows) => mergeAreas(mesh, rows),
    { geographic: mesh.geographic, crs: centroids.crs },
    path,
  );
}

async function writeShapes(
  { labels, sizes }: Labelled,
  shapeOf: (members: number[]) => Geometry | null,
  { geographic, crs }: Pick<TablePoints, "geographic" | "crs">,
  path: string,
): Promise<void> {
  const members = Array.from(sizes, (): number[] => []);
  for (let point = 0; point < labels.length; point++) members[labels[point]]?.push(point);
  const shapes = members.map((own) => (own.length > 0 ? shapeOf(own) : null));
  const columns = [
    { name: "cluster", values: Int32Array.from(sizes.keys()) },
    { name: "size", values: sizes },
    { name: "geometry", values: shapes },
  ];
  const isGeoJson = (formatOfExtension(path) ?? "json") === "json";
  await writeTable(
    createTable(columns, { columns: [2], geographic, crs, isGeometry: true }),
    path,
    isGeoJson ? { format: "geojson" } : {},
  );
}
