// A system in the language that an output format asks for, when the input gave it in another.

import { RADIANS } from "../../space/degrees.js";
import { type Crs, definitionOf, findCrs } from "./crs.js";
import { type CrsUnit, DEGREE, type Definition, METRE, quantityOf } from "./definition.js";
import { epsgProjection, wktProjection } from "./methods.js";
import { wktNode } from "./wkt.js";

/** Well-known text of the first version, which is all that a .prj and a GeoPackage's definition may hold. */
export function crsAsWkt(crs: Crs): string | undefined {
  const isFirstVersion = (wkt = ""): boolean => /^(?:PROJCS|GEOGCS|GEOCCS|COMPD_CS|LOCAL_CS)\b/i.test(wkt);
  const text = [crs.wkt, crs.registered?.wkt].find(isFirstVersion);
  const definition = definitionOf(crs);
  return text ?? (definition && printWkt(definition));
}

function printWkt({ kind, name, unit, datum, projection }: Definition): string {
  const length = unit && wktNode("UNIT", unit.name, unit.size);
  if (!datum || kind === "local") return wktNode("LOCAL_CS", name, length);
  const spheroid = wktNode("SPHEROID", datum.ellipsoid, datum.semiMajorAxis, datum.inverseFlattening);
  const frame = [
    wktNode("DATUM", datum.name, spheroid),
    wktNode("PRIMEM", datum.meridian.name, datum.meridian.longitude),
  ];
  if (kind === "geocentric") return wktNode("GEOCCS", name, ...frame, length);
  const angle = projection ? DEGREE : (unit ?? DEGREE);
  const base = wktNode(
    "GEOGCS",
    projection ? datum.name : name,
    ...frame,
    wktNode("UNIT", angle.name, angle.size * RADIANS),
  );
  if (!projection) return base;
  const { method, parameters } = wktProjection(projection);
  const printed = parameters.map(({ name, value }) =>
    wktNode("PARAMETER", name, quantityOf(name) === "length" ? value / (unit?.size ?? 1) : value),
  );
  return wktNode("PROJCS", name, base, wktNode("PROJECTION", method), ...printed, length);
}

/** PROJJSON (version 0.7), as GeoParquet holds it. */
export function crsAsProjjson(crs: Crs): object | undefined {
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
  const directions = ((parameters.length > 0 && crs.registered?.axes) || "east north").split(" ");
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
