// GeoParquet's metadata (version 1.1), and Parquet's own geometry types.
import type { FileMetaData, SchemaTree } from "hyparquet";
import { type Crs, findCrs, WGS84 } from "../../crs/crs.js";
import { crsAsProjjson } from "../../crs/print.js";
import type { Cell, Position } from "../../types.js";

export interface GeoColumn {
  encoding: string;
  geometry_types: string[];
  /** PROJJSON. If absent it is longitude and latitude; if null it is unknown. */
  crs?: object | string | null;
  covering?: { bbox?: Record<string, string[]> };
}

export interface GeoMetadata {
  version: string;
  primary_column: string;
  columns: Record<string, GeoColumn>;
}

export function geoMetadata({ key_value_metadata }: FileMetaData): GeoMetadata | undefined {
  const geo = JSON.parse(key_value_metadata?.find(({ key }) => key === "geo")?.value ?? "null");
  return geo?.columns ? geo : undefined;
}

export function geoColumn(geo: GeoMetadata | undefined, name: string): GeoColumn | undefined {
  return geo && Object.hasOwn(geo.columns, name) ? geo.columns[name] : undefined;
}

export function findPosition(fields: readonly SchemaTree[], geo: GeoMetadata | undefined): Position | undefined {
  const names = fields.map(({ element }) => element.name);
  const primary = geoColumn(geo, geo?.primary_column ?? "");
  if (geo && primary && names.includes(geo.primary_column)) {
    const boxes = Object.values(primary.covering?.bbox ?? {}).map(([name]) => name);
    const derived = [...new Set([...boxes, "bbox"].map((name) => names.indexOf(name)))].filter((column) => column >= 0);
    return { columns: [names.indexOf(geo.primary_column)], ...systemIn(primary.crs), derived };
  }
  for (const [column, { element }] of fields.entries()) {
    const type = element.logical_type;
    if (type?.type === "GEOGRAPHY" || type?.type === "GEOMETRY") {
      const system = systemIn(type.crs?.replace(/^srid:/, ""));
      return { columns: [column], ...system, geographic: type.type === "GEOGRAPHY" || system.geographic };
    }
  }
  return undefined;
}

function systemIn(given: GeoColumn["crs"]): Pick<Position, "crs" | "geographic"> {
  if (given === undefined) return { geographic: true };
  const crs = given === null ? undefined : findCrs(given);
  return { crs, geographic: crs?.geographic };
}

/** The `crs` member for geometries in this system. */
export function geoCrs(crs: Crs): GeoColumn["crs"] {
  return crs.code === WGS84.code ? undefined : (crsAsProjjson(crs) ?? null);
}

const NATIVE_TYPES = ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"];

/** For the encodings that store positions as `{ x, y, z }` in nested lists. */
export function nativeConverter(column: GeoColumn | undefined): ((cell: Cell) => Cell) | undefined {
  const type = NATIVE_TYPES.find((name) => name.toLowerCase() === column?.encoding);
  const positions = (cell: Cell): Cell => {
    if (Array.isArray(cell)) return cell.map(positions);
    const { x, y, z } = cell as Record<string, number>;
    return z === undefined ? [x, y] : [x, y, z];
  };
  return type === undefined ? undefined : (cell) => ({ type, coordinates: positions(cell) });
}
