// What well-known text and PROJJSON say of a system's horizontal part, in one form.
import { child, type WktNode } from "./wkt.js";

export type CrsKind = "geographic" | "projected" | "geocentric" | "local";

export interface CrsUnit {
  name: string;
  /** In metres, or for an angle in degrees. */
  size: number;
}

export interface Definition {
  kind: CrsKind;
  name: string;
  /** The number that EPSG or Esri gave it, if it says. */
  number?: number;
  unit?: CrsUnit;
  datum?: Datum;
  /** Angles are in degrees and lengths in metres. */
  projection?: { method: string; parameters: Parameter[] };
}

export interface Datum {
  name: string;
  ellipsoid: string;
  semiMajorAxis: number;
  /** 0 for a sphere. */
  inverseFlattening: number;
  meridian: { name: string; longitude: number };
}

export interface Parameter {
  name: string;
  value: number;
}

export const DEGREE: CrsUnit = { name: "degree", size: 1 };
export const METRE: CrsUnit = { name: "metre", size: 1 };
const GREENWICH = { name: "Greenwich", longitude: 0 };

/** Files round π / 180 in many ways, and a degree must come out as exactly 1. */
function angleUnit(name: string, radians: number): CrsUnit {
  return { name, size: Number(((radians * 180) / Math.PI).toPrecision(9)) };
}

export function quantityOf(parameter: string): "length" | "scale" | "angle" {
  if (/easting|northing|height/i.test(parameter)) return "length";
  return /scale|type|option|rotation_of/i.test(parameter) ? "scale" : "angle";
}

const UNIT = /^(?:LENGTH|ANGLE|SCALE)?UNIT$/;
const WKT_KINDS: [RegExp, CrsKind][] = [
  [/^(?:PROJCS|PROJCRS|PROJECTEDCRS)$/, "projected"],
  [/^(?:GEOGCS|GEO[GD]CRS|GEOGRAPHICCRS|GEODETICCRS)$/, "geographic"],
  [/^GEOCCS$/, "geocentric"],
  [/^(?:LOCAL_CS|ENGCRS|ENGINEERINGCRS)$/, "local"],
];

function wktUnit(node: WktNode | undefined, isAngle: boolean): CrsUnit | undefined {
  const unit = child(node, UNIT) ?? child(child(node, /^AXIS$/), UNIT);
  if (!unit || !(unit.numbers[0] > 0)) return undefined;
  const [name = "", size] = [unit.texts[0], unit.numbers[0]];
  return isAngle ? angleUnit(name, size) : { name, size };
}

export function wktDefinition(node: WktNode | undefined): Definition | undefined {
  if (!node) return undefined;
  const id = child(node, /^(?:AUTHORITY|ID)$/);
  const number = /^(?:EPSG|ESRI)$/i.test(id?.texts[0] ?? "") ? Number(id?.texts[1] ?? id?.numbers[0]) : undefined;
  if (/^(?:COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/.test(node.keyword)) {
    const horizontal = wktDefinition(node.children[0]);
    return horizontal && { ...horizontal, number: number ?? horizontal.number };
  }
  let kind = WKT_KINDS.find(([keywords]) => keywords.test(node.keyword))?.[1];
  if (kind === "geographic" && /^cartesian$/i.test(child(node, /^CS$/)?.texts[0] ?? "")) kind = "geocentric";
  if (!kind) return undefined;

  const base = child(node, /^(?:GEOGCS|BASEGEO[GD]CRS)$/) ?? node;
  const unit = wktUnit(node, kind === "geographic");
  const conversion = child(node, /^CONVERSION$/) ?? node;
  const method = child(conversion, /^(?:PROJECTION|METHOD)$/)?.texts[0];
  const usual = { length: unit, angle: wktUnit(base, true), scale: undefined };
  const parameters = conversion.children
    .filter(({ keyword }) => keyword === "PARAMETER")
    .map((parameter) => {
      const name = parameter.texts[0] ?? "";
      const quantity = quantityOf(name);
      const size = (wktUnit(parameter, quantity === "angle") ?? usual[quantity])?.size ?? 1;
      return { name, value: parameter.numbers[0] * size };
    });
  const projection = method === undefined ? undefined : { method, parameters };
  return { kind, name: node.texts[0] ?? "", number, unit, datum: wktDatum(base), projection };
}

function wktDatum(base: WktNode): Datum | undefined {
  const datum = child(base, /^(?:DATUM|GEODETICDATUM|TRF|ENSEMBLE)$/);
  const ellipsoid = child(datum, /^(?:SPHEROID|ELLIPSOID)$/);
  if (!datum || !ellipsoid) return undefined;
  const meridian = child(base, /^PRIMEM(?:ERIDIAN)?$/);
  return {
    name: datum.texts[0] ?? "",
    ellipsoid: ellipsoid.texts[0] ?? "",
    semiMajorAxis: ellipsoid.numbers[0] * (wktUnit(ellipsoid, false)?.size ?? 1),
    inverseFlattening: ellipsoid.numbers[1],
    // Without a unit of its own it is in degrees, as GDAL and Esri write it, even in a system of grads.
    meridian: meridian
      ? { name: meridian.texts[0] ?? "", longitude: meridian.numbers[0] * (wktUnit(meridian, true)?.size ?? 1) }
      : GREENWICH,
  };
}

type Json = Record<string, unknown>;

/** The object at a path of members, or an empty one: a file's PROJJSON may hold anything. */
function at(value: unknown, ...path: (string | number)[]): Json {
  const object = typeof value === "object" && value !== null ? (value as Json) : {};
  return path.length === 0 ? object : at(object[path[0]], ...path.slice(1));
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}

function numberOf(value: unknown): number {
  return typeof value === "number" ? value : Number.NaN;
}

function jsonUnit(unit: unknown): CrsUnit | undefined {
  if (unit === "metre" || unit === "degree") return unit === "metre" ? METRE : DEGREE;
  const { type, name, conversion_factor } = at(unit);
  const size = numberOf(conversion_factor);
  if (!(size > 0)) return undefined;
  return type === "AngularUnit" ? angleUnit(textOf(name), size) : { name: textOf(name), size };
}

/** A plain number, or a value with its unit. */
function jsonQuantity(quantity: unknown): number {
  const { value = quantity, unit } = at(quantity);
  return numberOf(value) * (jsonUnit(unit)?.size ?? 1);
}

const JSON_KINDS = new Map<unknown, CrsKind>([
  ["ProjectedCRS", "projected"],
  ["GeographicCRS", "geographic"],
  ["GeodeticCRS", "geographic"],
  ["EngineeringCRS", "local"],
]);

export function projjsonDefinition(whole: object): Definition | undefined {
  const bound = at(at(whole).source_crs ?? whole);
  const crs = at(at(bound, "components")[0] ?? bound);
  const { authority, code } = at(bound.id ?? crs.id);
  const number = /^(?:EPSG|ESRI)$/i.test(textOf(authority)) ? Number(textOf(code) || numberOf(code)) : undefined;
  const kind = JSON_KINDS.get(crs.type) ?? (number === undefined ? undefined : "local");
  if (!kind) return undefined;
  const { method, parameters } = at(crs.conversion);
  const listed = (Array.isArray(parameters) ? parameters : []).map((parameter) => ({
    name: textOf(at(parameter).name),
    value: jsonQuantity(parameter),
  }));
  return {
    kind: kind === "geographic" && at(crs.coordinate_system).subtype === "Cartesian" ? "geocentric" : kind,
    name: textOf(crs.name),
    number,
    unit: jsonUnit(at(crs, "coordinate_system", "axis", 0).unit),
    datum: jsonDatum(at(crs.base_crs ?? crs)),
    projection: method === undefined ? undefined : { method: textOf(at(method).name), parameters: listed },
  };
}

function jsonDatum(base: Json): Datum | undefined {
  const datum = at(base.datum ?? base.datum_ensemble);
  const { name, radius, semi_major_axis = radius, semi_minor_axis, inverse_flattening } = at(datum.ellipsoid);
  if (semi_major_axis === undefined) return undefined;
  const major = jsonQuantity(semi_major_axis);
  const flattening = 1 - jsonQuantity(semi_minor_axis ?? major) / major;
  const meridian = at(datum.prime_meridian ?? GREENWICH);
  return {
    name: textOf(datum.name),
    ellipsoid: textOf(name),
    semiMajorAxis: major,
    inverseFlattening: numberOf(inverse_flattening ?? (flattening > 0 ? 1 / flattening : 0)),
    meridian: { name: textOf(meridian.name), longitude: jsonQuantity(meridian.longitude ?? 0) },
  };
}
