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
  /** The directions of a map's two axes, such as "west south". Undefined if they are east and north, in any order. */
  axes?: string;
  /** From its datum to WGS 84, as PROJ's `towgs84`, if it says. */
  shift?: number[];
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
export const CUSTOM_METHOD = "custom_proj4";
const NOT_OF_METHOD =
  /^(?:(?:towgs84|nadgrids|geoidgrids|ellps|datum|a|b|rf|f|R|pm|v?units|to_meter|type)=|no_defs$|wktext$|$)/;
const GREENWICH = { name: "Greenwich", longitude: 0 };

/** Files round π / 180 in many ways, and a degree must come out as exactly 1. */
function angleUnit(name: string, radians: number): CrsUnit {
  return { name, size: Number(((radians * 180) / Math.PI).toPrecision(9)) };
}

/** At a pole, both axes are said to point north or south, along different meridians. */
function unusualAxes(directions: readonly string[]): string | undefined {
  const axes = directions.slice(0, 2).join(" ").toLowerCase();
  return /west|^(?:east south|south east)$/.test(axes) ? axes : undefined;
}

/** Three translations, and perhaps three rotations in seconds and a scale in millionths. */
function helmertShift(target: string, method: string, values: readonly number[]): number[] | undefined {
  const isHelmert = (values.length === 3 || values.length === 7) && values.every(Number.isFinite);
  if (!isHelmert || !/^WGS[ _]?(?:19)?84$/i.test(target)) return undefined;
  return values.map((value, i) => (i >= 3 && i < 6 && /coordinate.frame/i.test(method) ? -value : value));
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
    if (!horizontal) return undefined;
    return { ...horizontal, number: number ?? horizontal.number, shift: boundShift(node) ?? horizontal.shift };
  }
  let kind = WKT_KINDS.find(([keywords]) => keywords.test(node.keyword))?.[1];
  if (kind === "geographic" && /^cartesian$/i.test(child(node, /^CS$/)?.texts[0] ?? "")) kind = "geocentric";
  if (!kind) return undefined;

  const base = child(node, /^(?:GEOGCS|BASEGEO[GD]CRS)$/) ?? node;
  const unit = wktUnit(node, kind === "geographic");
  const conversion = child(node, /^CONVERSION$/) ?? node;
  const method = extendedMethod(node) ?? child(conversion, /^(?:PROJECTION|METHOD)$/)?.texts[0];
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
  const directions = node.children.filter(({ keyword }) => keyword === "AXIS").map(({ texts }) => texts[1] ?? "");
  const axes = projection && unusualAxes(directions);
  const shift = helmertShift("WGS 84", "", child(child(base, /^DATUM$/), /^TOWGS84$/)?.numbers ?? []);
  return { kind, name: node.texts[0] ?? "", number, unit, datum: wktDatum(base), projection, axes, shift };
}

/** What the first version cannot say, GDAL adds as a PROJ string: a rare method, or that Mercator is the web's. */
function extendedMethod(node: WktNode): string | undefined {
  const [kind, proj = ""] = child(node, /^EXTENSION$/)?.texts ?? [];
  if (kind !== "PROJ4") return undefined;
  if (child(node, /^PROJECTION$/)?.texts[0] === CUSTOM_METHOD) return projMethod(proj);
  return /\+proj=merc \+(?:a=(\S+) \+b=\1 |R=)/.test(proj) ? "Popular Visualisation Pseudo Mercator" : undefined;
}

/** A PROJ string, less what it says of the datum and the unit, as the name of a method. PROJ reads it in that form. */
export function projMethod(proj: string): string {
  const own = proj
    .split(/\s+/)
    .map((step) => step.replace(/^\+/, ""))
    .filter((step) => !NOT_OF_METHOD.test(step));
  const name = own.find((step) => step.startsWith("proj=")) ?? "";
  return ["PROJ", name.slice("proj=".length), ...own.filter((step) => step !== name)].join(" ");
}

function boundShift(node: WktNode): number[] | undefined {
  const transformation = child(node, /^ABRIDGEDTRANSFORMATION$/);
  const values = (transformation?.children ?? [])
    .filter(({ keyword }) => keyword === "PARAMETER")
    .map(({ numbers: [value] }, i) => (i === 6 ? (value - 1) * 1e6 : value));
  const target = child(node, /^TARGETCRS$/)?.children[0]?.texts[0] ?? "";
  return helmertShift(target, child(transformation, /^METHOD$/)?.texts[0] ?? "", values);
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
    axes:
      method === undefined
        ? undefined
        : unusualAxes([0, 1].map((i) => textOf(at(crs, "coordinate_system", "axis", i).direction))),
    shift: jsonShift(at(whole)),
  };
}

function jsonShift({ target_crs, transformation }: Json): number[] | undefined {
  const { method, parameters } = at(transformation);
  const values = (Array.isArray(parameters) ? parameters : []).map((parameter) => numberOf(at(parameter).value));
  return helmertShift(textOf(at(target_crs).name), textOf(at(method).name), values);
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
