/** From any layer to the shapes that a report draws beneath the clusters. */
import { InputError } from "../errors.js";
import { positionKind } from "../io/columns/detect.js";
import { columnHandle } from "../io/columns/lookup.js";
import { locatePoints } from "../io/columns/points.js";
import { placeOnEarth } from "../io/columns/system.js";
import { type Crs, describeCrs, isSameCrs, WGS84 } from "../io/crs/crs.js";
import { findTransform, type Transform } from "../io/crs/transform.js";
import { type Geometry, geometryIn } from "../io/geo/geometry.js";
import type { OnNotice, Table, TablePoints } from "../io/types.js";
import { counted } from "../io/wording.js";
import { type Background, SHAPE } from "./model.js";
import { findNameColumn, nameAt } from "./names.js";

/** Beyond this, a page would be slow to open, and lines lose some of their corners. */
const MOST_CORNERS = 1_000_000;
const LEAST_THINNED = 8;
const MOST_NAMED_POINTS = 5000;

interface Part {
  shape: number;
  row: number;
  positions: number[][];
}

function partsOf({ type, coordinates = [], geometries }: Geometry, row: number): Part[] {
  if (geometries) return geometries.flatMap((geometry) => partsOf(geometry, row));
  if (type.startsWith("Multi")) {
    return (coordinates as number[][]).flatMap((part) => partsOf({ type: type.slice(5), coordinates: part }, row));
  }
  if (type === "Point") return [{ shape: SHAPE.point, row, positions: [coordinates as number[]] }];
  if (type === "LineString") return [{ shape: SHAPE.line, row, positions: coordinates as number[][] }];
  return (coordinates as number[][][]).map((positions, i) => ({ shape: i ? SHAPE.hole : SHAPE.ring, row, positions }));
}

/** In the file's own coordinates. */
function readParts(table: Table, { rows, coords, fileCoords = coords, dims, columnIndices }: TablePoints): Part[] {
  return Array.from(rows).flatMap((row, point) => {
    const geometry = columnIndices.length === 1 ? geometryIn(table.value(row, columnIndices[0])) : undefined;
    const position = [fileCoords[point * dims], fileCoords[point * dims + 1]];
    return partsOf(geometry ?? { type: "Point", coordinates: position }, row);
  });
}

/** The map that a layer goes on. */
export interface MapSystem {
  inDegrees: boolean;
  /** That of the clustered file, which is also taken for a layer that names none. */
  crs?: Crs;
}

function transformFor(table: Table, layer: TablePoints, { inDegrees, crs }: MapSystem): Transform {
  const from = placeOnEarth(layer) ?? (crs?.kind === "projected" ? crs : undefined);
  const to = inDegrees ? WGS84 : crs;
  const isAsItIs = to ? from && isSameCrs(from, to) : !from?.geographic;
  const transform = isAsItIs
    ? (x: number, y: number): [number, number] => [x, y]
    : from && to && findTransform(from, to);
  if (transform) return transform;
  const [layerIs, mapIs] = [from, to].map((system) => (system ? describeCrs(system) : "plain coordinates"));
  throw new InputError(
    `${table.name} is in ${layerIs}, and cannot be drawn on a map in ${mapIs}. ` +
      "Bring both files into one system, as ogr2ogr -t_srs does.",
  );
}

export function backgroundOf(table: Table, map: MapSystem, onNotice: OnNotice): Background {
  const shapeColumn = table.position ? -1 : table.columns.findIndex((_, i) => positionKind(table, i) === "geometry");
  const columns = shapeColumn < 0 ? undefined : [columnHandle(table, shapeColumn)];
  const layer = locatePoints(table, { columns, centroids: true, onNotice });
  if (layer.dims < 2) throw new InputError(`${table.name} needs shapes, or two columns of coordinates.`);
  const transform = transformFor(table, layer, map);
  const parts = readParts(table, layer);
  const thinning = Math.ceil(parts.reduce((sum, { positions }) => sum + positions.length, 0) / MOST_CORNERS);
  const [xs, ys, starts]: number[][] = [[], [], [0]];
  let lost = 0;
  for (const { positions } of parts) {
    for (const [i, position] of positions.entries()) {
      if (positions.length >= LEAST_THINNED && i % thinning !== 0 && i < positions.length - 1) continue;
      const [x, y] = transform(position[0], position[1]);
      if (!Number.isFinite(x + y)) lost++;
      else {
        xs.push(x);
        ys.push(y);
      }
    }
    starts.push(xs.length);
  }
  if (thinning > 1) onNotice(`To keep the report small, it draws 1 in ${thinning} corners of ${table.name}.`);
  if (lost > 0) onNotice(`The map has no place for ${counted(lost, "position")} of ${table.name}.`);
  const points = parts.filter(({ shape }) => shape === SHAPE.point);
  const nameColumn = findNameColumn(table, { taken: layer.columnIndices });
  return {
    title: table.name.replace(/^.*[\\/]/s, ""),
    xs: new Float64Array(xs),
    ys: new Float64Array(ys),
    starts: new Int32Array(starts),
    shapes: Int32Array.from(parts, ({ shape }) => shape),
    pointNames: points.length > MOST_NAMED_POINTS ? [] : points.map(({ row }) => nameAt(table, row, nameColumn)),
  };
}
