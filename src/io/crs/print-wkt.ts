// A definition as well-known text of the first version.
import { RADIANS } from "../../space/degrees.js";
import { CUSTOM_METHOD, DEGREE, type Definition, quantityOf } from "./definition.js";
import { wktProjection } from "./methods.js";
import { ellipsoidSteps, parseSteps, printSteps } from "./steps.js";
import { wktNode } from "./wkt.js";

export function printWkt({ kind, name, unit, datum, projection, axes, shift }: Definition): string {
  const length = unit && wktNode("UNIT", unit.name, unit.size);
  if (!datum || kind === "local") return wktNode("LOCAL_CS", name, length);
  const spheroid = wktNode("SPHEROID", datum.ellipsoid, datum.semiMajorAxis, datum.inverseFlattening);
  const frame = [
    wktNode("DATUM", datum.name, spheroid, shift && `TOWGS84[${[...shift, 0, 0, 0, 0].slice(0, 7)}]`),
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
  const directions = axes?.split(" ").map((way) => wktNode("AXIS", `${way}ing`, way.toUpperCase())) ?? [];
  if (!method.startsWith("PROJ ")) {
    return wktNode("PROJCS", name, base, wktNode("PROJECTION", method), ...printed, length, ...directions);
  }
  const proj = printSteps({
    ...parseSteps(method.replace("PROJ ", "proj=")),
    ...ellipsoidSteps(datum),
    ...{ towgs84: shift?.join(), pm: datum.meridian.longitude || undefined, to_meter: unit?.size },
  });
  const extension = wktNode("EXTENSION", "PROJ4", `"${proj.replaceAll('"', "")}"`);
  return wktNode("PROJCS", name, base, wktNode("PROJECTION", CUSTOM_METHOD), length, ...directions, extension);
}
