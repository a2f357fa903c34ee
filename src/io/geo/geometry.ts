import { nearLongitude } from "../../space/degrees.js";
import { tryJson } from "../files/bytes.js";
import { LIMITS } from "../limits.js";
import { plainNumber } from "../numbers/written.js";
import type { Cell } from "../types.js";
import type { Geometry, Nested } from "./types.js";
import { readWkb } from "./wkb.js";

export type { Geometry };

/** How many arrays enclose a position in each type. */
const DEPTHS = new Map([
  ["Point", 0],
  ["MultiPoint", 1],
  ["LineString", 1],
  ["MultiLineString", 2],
  ["Polygon", 2],
  ["MultiPolygon", 3],
]);
/** The usual case, which needs none of the general parser. */
const SIMPLE_POINT = /^POINT ?\((-?\d+(?:\.\d+)?) (-?\d+(?:\.\d+)?)\)$/;
const WKT =
  /^\s*(?:SRID=\d+;\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(ZM|Z|M)?\s*(\(.*\)|EMPTY)\s*$/is;
/** As PostGIS prints a geometry, PostgreSQL a `bytea` and other databases a blob. The first byte is the byte order. */
const HEX = /^\s*(?:\\{1,2}x|0x)?(0[01][\da-f]{16,})\s*$/i;

export function isGeometry(value: Cell): value is Geometry {
  if (typeof value !== "object" || value === null) return false;
  const { type, coordinates, geometries } = value as Geometry;
  if (type === "GeometryCollection") return Array.isArray(geometries) && geometries.every(isGeometry);
  return DEPTHS.has(type) && hasDepth(coordinates, DEPTHS.get(type) ?? 0);
}

function hasDepth(value: unknown, depth: number): boolean {
  return Array.isArray(value) && (depth === 0 || value.every((inner) => hasDepth(inner, depth - 1)));
}

/** The geometry in a cell: an object, GeoJSON text, well-known text, or well-known binary as bytes or in hex. */
export function geometryIn(cell: Cell): Geometry | undefined {
  const binary = binaryIn(cell);
  if (binary) return readWkb(binary)?.geometry;
  if (typeof cell !== "string") return isGeometry(cell) ? cell : undefined;
  const [, x, y] = SIMPLE_POINT.exec(cell) ?? [];
  if (x !== undefined) return { type: "Point", coordinates: [Number(x), Number(y)] };
  const parsed = cell.trimStart().startsWith("{") ? tryJson<Cell>(cell) : parseWkt(cell);
  return isGeometry(parsed) ? parsed : undefined;
}

/** The number of the coordinate system that a geometry names, in PostGIS's binary or text. To PostGIS, 0 is none. */
export function sridIn(cell: Cell): number | undefined {
  const binary = binaryIn(cell);
  const written = typeof cell === "string" ? /^\s*SRID=(\d+);/i.exec(cell)?.[1] : undefined;
  return (binary ? readWkb(binary)?.srid : Number(written)) || undefined;
}

function binaryIn(cell: Cell): Uint8Array | undefined {
  if (cell instanceof Uint8Array) return cell;
  const digits = typeof cell === "string" ? HEX.exec(cell)?.[1] : undefined;
  if (!digits || digits.length % 2 === 1) return undefined;
  const bytes = new Uint8Array(digits.length / 2);
  // The low bits of a digit are its value, and those of a letter, which has bit 6, are 9 less.
  const digitAt = (i: number): number => (digits.charCodeAt(i) & 15) + 9 * (digits.charCodeAt(i) >> 6);
  for (let i = 0; i < bytes.length; i++) bytes[i] = 16 * digitAt(2 * i) + digitAt(2 * i + 1);
  return bytes;
}

/** Measures (M) are not kept. */
function parseWkt(text: string, depth = 0): Geometry | undefined {
  const [, name, axes = "", list] = WKT.exec(text) ?? [];
  if (name === undefined) return undefined;
  const type = [...DEPTHS.keys()].find((known) => known.toUpperCase() === name.toUpperCase());
  if (type === undefined) {
    if (depth > LIMITS.nesting) return undefined;
    const geometries = list.startsWith("(") ? listedParts(list).map((part) => parseWkt(part, depth + 1)) : [];
    return geometries.every((part) => part !== undefined) ? { type: "GeometryCollection", geometries } : undefined;
  }
  if (!list.startsWith("(")) return { type, coordinates: [] };
  const dims = axes.toUpperCase() === "M" ? 2 : 3;
  const toJson = (position: string): string => JSON.stringify(position.trim().split(/\s+/, dims).map(plainNumber));
  const body = list.replace(/[^(),\s][^(),]*/g, toJson);
  const nested = tryJson<Nested[]>(body.replaceAll("(", "[").replaceAll(")", "]"));
  if (!nested) return undefined;
  if (type === "Point") return nested.length === 1 ? { type, coordinates: nested[0] } : undefined;
  // The points of a MULTIPOINT come with or without brackets of their own.
  if (type === "MultiPoint") return { type, coordinates: nested.map((point) => (point as number[][]).flat()) };
  return { type, coordinates: nested };
}

/** The texts between the commas of the outermost brackets. */
function listedParts(list: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 1];
  for (const { 0: mark, index } of list.matchAll(/[(),]/g)) {
    if (mark !== ",") depth += mark === "(" ? 1 : -1;
    if (depth !== (mark === "," ? 1 : 0)) continue;
    parts.push(list.slice(start, index));
    start = index + 1;
  }
  return parts;
}

export function toWkt({ type, coordinates = [], geometries }: Geometry): string {
  const name = type.toUpperCase();
  if ((geometries ?? coordinates).length === 0) return `${name} EMPTY`;
  if (geometries) return `${name} (${geometries.map(toWkt).join(", ")})`;
  const depth = DEPTHS.get(type) ?? 0;
  const print = (nested: Nested, level: number): string => {
    if (level === 0) return type.endsWith("Point") ? `(${nested.join(" ")})` : nested.join(" ");
    return `(${nested.map((inner) => print(inner as Nested, level - 1)).join(", ")})`;
  };
  let first: unknown[] = coordinates;
  for (let level = 0; level < depth; level++) first = (first[0] as unknown[] | undefined) ?? [];
  return `${name}${["", "", "", " Z", " ZM"][first.length] ?? ""} ${print(coordinates, depth)}`;
}

/** The position of a geometry that is one point or empty (`[]`); undefined for anything larger. */
export function solePosition({ type, coordinates = [], geometries }: Geometry): number[] | undefined {
  if (geometries) return geometries.length > 1 ? undefined : geometries.length ? solePosition(geometries[0]) : [];
  if (type === "Point" || coordinates.length === 0) return coordinates as number[];
  return type === "MultiPoint" && coordinates.length === 1 ? (coordinates[0] as number[]) : undefined;
}

/** The planar centroid of the parts of highest dimension, as a GIS computes it, taken across the date line if need be. */
export function centroid(geometry: Geometry, geographic: boolean): number[] {
  // Weight and weighted x and y of the vertices, the segments and the areas, measured from the first vertex.
  const sums = [0, 1, 2].map(() => [0, 0, 0]);
  let origin: number[] | undefined;
  const add = (dimension: number, weight: number, x: number, y: number): void => {
    sums[dimension][0] += weight;
    sums[dimension][1] += weight * x;
    sums[dimension][2] += weight * y;
  };
  const addPath = (positions: number[][], areaSign = 0): void => {
    if (positions.length === 0) return;
    origin ??= positions[0];
    const [originX, originY] = origin;
    const eastOf = (x: number): number => (geographic ? nearLongitude(x, originX) : x) - originX;
    // Twice the ring's signed area, and its moments.
    let [area, areaX, areaY] = [0, 0, 0];
    for (let i = 0; i < positions.length; i++) {
      const next = positions[i + 1 < positions.length ? i + 1 : 0];
      const x = eastOf(positions[i][0]);
      const y = positions[i][1] - originY;
      const nextX = eastOf(next[0]);
      const nextY = next[1] - originY;
      const cross = x * nextY - y * nextX;
      area += cross;
      areaX += (cross * (x + nextX)) / 3;
      areaY += (cross * (y + nextY)) / 3;
      if (hasArea) continue;
      add(0, 1, x, y);
      if (i + 1 < positions.length) add(1, Math.hypot(nextX - x, nextY - y), (x + nextX) / 2, (y + nextY) / 2);
    }
    if (area !== 0) add(2, areaSign * Math.abs(area), areaX / area, areaY / area);
  };
  const visit = ({ type, coordinates = [], geometries }: Geometry): void => {
    if (geometries) geometries.forEach(visit);
    else if (type.startsWith("Multi")) {
      for (const part of coordinates) visit({ type: type.slice(5), coordinates: part as Nested });
    } else if (type === "Polygon") {
      for (const [i, ring] of coordinates.entries()) addPath(ring as number[][], i === 0 ? 1 : -1);
    } else if (coordinates.length > 0) addPath((type === "Point" ? [coordinates] : coordinates) as number[][]);
  };
  // Most shapes have an area, and then their vertices and segments need no adding up.
  let hasArea = true;
  visit(geometry);
  hasArea = sums[2][0] > 0;
  if (!hasArea) visit(geometry);
  const [weight, x, y] = sums.findLast(([total]) => total > 0) ?? [];
  return origin ? [origin[0] + x / weight, origin[1] + y / weight] : [];
}
