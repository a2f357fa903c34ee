// A system in the language that an output format asks for, when the input gave it in another.

import { RADIANS } from "../../space/degrees.js";
import { type Crs, definitionOf, findCrs, WGS84 } from "./crs.js";
import { type CrsUnit, METRE, quantityOf } from "./definition.js";
import { epsgProjection } from "./methods.js";
import { printWkt } from "./print-wkt.js";

const ARC_SECOND = { type: "AngularUnit", name: "arc-second", conversion_factor: RADIANS / 3600 };
/** The names and units of a datum shift's seven numbers. */
const HELMERT = [
  ...[..."XYZ"].map((axis) => [`${axis}-axis translation`, "metre"]),
  ...[..."XYZ"].map((axis) => [`${axis}-axis rotation`, ARC_SECOND]),
  ["Scale difference", { type: "ScaleUnit", name: "parts per million", conversion_factor: 1e-6 }],
];

/** Well-known text of the first version, which is all that a .prj and a GeoPackage's definition may hold. */
export function crsAsWkt(crs: Crs): string | undefined {
  const isFirstVersion = (wkt = ""): boolean => /^(?:PROJCS|GEOGCS|GEOCCS|COMPD_CS|LOCAL_CS)\b/i.test(wkt);
  const text = [crs.wkt, crs.registered?.wkt].find(isFirstVersion);
  const definition = definitionOf(crs);
  return text ?? (definition && printWkt(definition));
}

/** PROJJSON (version 0.7), as GeoParquet holds it. */
export function crsAsProjjson(crs: Crs): object | undefined {
  const own = plainProjjson(crs);
  // A code says what the datum is. Without one, only the shift ties it to the earth.
  const shift = crs.projjson || crs.code ? undefined : definitionOf(crs)?.shift;
  if (!own || !shift?.some(Boolean)) return own;
  const parameters = HELMERT.map(([name, unit], i) => ({ name, value: shift[i] ?? 0, unit }));
  const transformation = {
    name: "To WGS 84",
    method: { name: "Position Vector transformation (geog2D domain)" },
    parameters,
  };
  return { type: "BoundCRS", source_crs: own, target_crs: plainProjjson(WGS84), transformation };
}

function plainProjjson(crs: Crs): object | undefined {
  const definition = definitionOf(crs.registered ?? crs);
  if (crs.projjson || !definition?.datum) return crs.projjson;
  const { kind, unit, datum, projection } = definition;
  const [authority, code] = crs.code?.split(":") ?? [];
  const id = code === undefined ? undefined : { authority, code: Number(code) };
  const { ellipsoid, semiMajorAxis, inverseFlattening, meridian } = datum;
  const shape =
    inverseFlattening > 0
      ? { semi_major_axis: semiMajorAxis, inverse_flattening: inverseFlattening }
      : { radius: semiMajorAxis };
  const frame = {
    type: "GeodeticReferenceFrame",
    name: crs.registered?.datum || datum.name,
    ellipsoid: { name: ellipsoid, ...shape },
    prime_meridian: meridian,
  };
  if (kind === "geocentric") {
    const axes = axesOf("Cartesian", ["geocentricX", "geocentricY", "geocentricZ"], jsonUnit("LinearUnit", unit));
    return { type: "GeodeticCRS", name: crs.name, datum: frame, coordinate_system: axes, id };
  }
  const angles = axesOf("ellipsoidal", ["north", "east"], projection ? "degree" : jsonUnit("AngularUnit", unit));
  const base = { type: "GeographicCRS", name: crs.name.split(" / ")[0], datum: frame, coordinate_system: angles };
  if (!projection) return { ...base, name: crs.name, id };

  const { method, parameters } = epsgProjection(projection, crs.registered?.proj);
  const directions = ((parameters.length > 0 && crs.registered?.axes) || definition.axes || "east north").split(" ");
  const units = { length: "metre", angle: "degree", scale: "unity" };
  return {
    type: "ProjectedCRS",
    name: crs.name,
    base_crs: (crs.registered?.base && crsAsProjjson(findCrs(crs.registered.base))) || base,
    conversion: {
      name: crs.name.split(" / ").at(-1),
      method: { name: method },
      parameters: parameters.map((parameter) => ({ ...parameter, unit: units[quantityOf(parameter.name)] })),
    },
    coordinate_system: axesOf("Cartesian", directions, jsonUnit("LinearUnit", unit)),
    id,
  };
}

function jsonUnit(type: "LinearUnit" | "AngularUnit", { name, size }: CrsUnit = METRE): string | object {
  if (size === 1) return type === "LinearUnit" ? "metre" : "degree";
  return { type, name, conversion_factor: type === "LinearUnit" ? size : size * RADIANS };
}

function axesOf(subtype: string, directions: readonly string[], unit: string | object): object {
  const axis = directions.map((direction) => {
    const angle = direction === "north" ? "Latitude" : "Longitude";
    const name = subtype === "ellipsoidal" ? angle : `${direction[0].toUpperCase()}${direction.slice(1)}ing`;
    return { name: direction.startsWith("geo") ? direction : name, abbreviation: "", direction, unit };
  });
  return { subtype, axis };
}
