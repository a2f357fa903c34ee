// The feature sets that ArcGIS's REST services answer with, as GeoJSON features.
import { InputError } from "../../../errors.js";
import type { Geometry } from "../../geo/types.js";
import { numberOrText } from "../../numbers/written.js";
import { type FieldType, TypedText } from "../../table/cells.js";
import type { Members } from "../../table/features.js";
import { dayCell } from "../../table/layer.js";
import { isRecord } from "../../table/records.js";
import type { Cell, OnNotice } from "../../types.js";
import { assemblePolygons } from "../shapefile/rings.js";

const MEMBERS = ["attributes", "geometry", "centroid", "symbol", "popupInfo"];

/** By Esri's name, less `esriFieldType`. */
const TYPES = new Map<string, FieldType>([
  ["SmallInteger", "integer"],
  ["Integer", "integer"],
  ["OID", "integer"],
  ["BigInteger", "long"],
  ["Single", "real"],
  ["Double", "real"],
  ["String", "text"],
  ["Date", "datetime"],
  ["TimestampOffset", "datetime"],
  ["DateOnly", "date"],
]);

/** The type that the set declares for each field, by its name. */
export function esriTypes({ fields }: Members): Map<Cell, FieldType | undefined> {
  const declared = Array.isArray(fields) ? fields.filter(isRecord) : [];
  return new Map(declared.map(({ name, type }) => [name, TYPES.get(String(type).replace("esriFieldType", ""))]));
}

/** Rows that merely have such members beside others stay ordinary rows, which loses nothing. */
export function isEsriFeature(item: Cell, set: Members | undefined): boolean {
  if (!isRecord(item) || !Object.keys(item).every((key) => MEMBERS.includes(key))) return false;
  const { attributes, geometry } = item;
  const hasShape = isRecord(geometry) && ["x", "points", "paths", "rings"].some((key) => key in geometry);
  return set ? hasShape || isRecord(attributes) : hasShape && isRecord(attributes);
}

/** GeoJSON's member for the system that the set names, or else its first feature does. */
export function esriCrs(set: Members, first: Cell): Cell {
  const own = isRecord(first) && isRecord(first.geometry) ? first.geometry.spatialReference : undefined;
  const reference = set.spatialReference ?? own;
  const name = isRecord(reference) ? (reference.latestWkid ?? reference.wkid ?? reference.wkt) : undefined;
  return name ? { type: "name", properties: { name } } : undefined;
}

export function* esriFeatures(items: Iterable<Cell>, set: Members, name: string, onNotice?: OnNotice): Generator<Cell> {
  if (set.transform) {
    throw new InputError(`${name} has coordinates rounded for a screen. Query it without quantizationParameters.`);
  }
  if (set.exceededTransferLimit === true) {
    onNotice?.(
      `${name} says that its server left features out (exceededTransferLimit). Fetch the rest by resultOffset.`,
    );
  }
  const types = esriTypes(set);
  let count = 0;
  const refuse = (fault: string): never => {
    throw new InputError(`Feature ${count} of ${name} ${fault}.`);
  };
  for (const item of items) {
    count++;
    const { attributes, geometry } = isRecord(item) ? item : refuse("is not an object");
    const properties = isRecord(attributes) ? attributes : {};
    for (const [key, cell] of Object.entries(properties)) {
      if (types.get(key) === "datetime") properties[key] = instant(cell);
      else if (types.get(key) === "date" && typeof cell === "string") properties[key] = dayCell(cell);
    }
    yield { properties, geometry: isRecord(geometry) ? geometryOf(geometry, set, refuse) : null };
  }
}

/** A date is a count of milliseconds, in UTC. */
function instant(cell: Cell): Cell {
  if (typeof cell !== "number" || Number.isNaN(new Date(cell).getTime())) return cell;
  return new TypedText(new Date(cell).toISOString().replace(".000Z", "Z"), false);
}

function geometryOf(shape: Members, set: Members, refuse: (fault: string) => never): Geometry | Members | null {
  const { points, paths, rings } = shape;
  const [x, y, z] = [shape.x, shape.y, shape.z].map((cell) => (typeof cell === "string" ? numberOrText(cell) : cell));
  if (shape.curvePaths || shape.curveRings) refuse("has curves. Query it with returnTrueCurves=false");
  // An x that is null or "NaN" marks an empty point. Any other fault is kept, to be named when its row is skipped.
  if (x !== undefined && x !== null && x !== "NaN") {
    return { type: "Point", coordinates: typeof z === "number" ? [x, y, z] : [x, y] };
  }
  // Without a height, a third number is a measure.
  const axes = (shape.hasZ ?? set.hasZ) ? 3 : 2;
  const list = (cell: Cell): Cell[] => (Array.isArray(cell) ? cell : refuse("has a damaged geometry"));
  const position = (cell: Cell): number[] => {
    const numbers = list(cell)
      .slice(0, axes)
      .filter((value, axis) => axis < 2 || typeof value === "number");
    const isSound = numbers.length > 1 && numbers.every((value) => typeof value === "number");
    return isSound ? numbers : refuse("has a position that is not numbers");
  };
  const path = (cell: Cell): number[][] => list(cell).map(position);
  const lines = list(paths ?? rings ?? [])
    .map(path)
    .filter((line) => line.length > 0);
  const parts = points ? path(points) : paths ? lines : (assemblePolygons(lines) ?? refuse("has too many rings"));
  const type = points ? "Point" : paths ? "LineString" : "Polygon";
  if (parts.length === 0) return null;
  return parts.length === 1 ? { type, coordinates: parts[0] } : { type: `Multi${type}`, coordinates: parts };
}
