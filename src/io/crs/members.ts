// Systems that are named inside GeoJSON, and inside the geometries that a database exports.
import { sridIn } from "../geo/geometry.js";
import type { Cell } from "../types.js";
import { type Crs, findCrs, WGS84 } from "./crs.js";
import { crsAsWkt } from "./print.js";

/** Coordinates that are tied to no place and no unit. */
export const PLANE: Crs = { name: "plane", kind: "local", geographic: false, wkt: 'LOCAL_CS["plane"]' };

/** GeoJSON has been in degrees since 2016. Its older `crs` member is the way to say otherwise that GIS programs obey. */
export function crsOfMember(member: Cell): Crs | undefined {
  const { name, code } = (member as { properties?: Record<string, Cell> } | undefined)?.properties ?? {};
  const given = name ?? code;
  if (given === PLANE.wkt) return PLANE;
  return given === undefined || given === null ? undefined : findCrs(String(given));
}

/** Undefined for WGS 84, which needs none. */
export function memberOfCrs(crs: Crs): object | undefined {
  if (crs.code === WGS84.code) return undefined;
  const name = crs.code ? `urn:ogc:def:crs:${crs.code.replace(":", "::")}` : (crsAsWkt(crs) ?? crs.name);
  return { type: "name", properties: { name } };
}

/** What a geometry in a cell says of its own system, as PostGIS writes it in text, in hex or in GeoJSON. */
export function systemNamedIn(cell: Cell): string | undefined {
  const srid = sridIn(cell);
  // PostGIS has 0 for no system.
  if (srid) return `EPSG:${srid}`;
  return typeof cell === "string" ? /"crs"\s*:.{0,80}"(EPSG:\d+)"/.exec(cell)?.[1] : undefined;
}
