// A system that is given as a PROJ string, such as `+proj=aeqd +lat_0=49 +lon_0=9 +datum=WGS84`.
import { RADIANS } from "../../space/degrees.js";
import { DEGREE, type Definition, METRE, projMethod } from "./definition.js";
import { loadProj4 } from "./load.js";
import { parseSteps, printSteps, type Steps } from "./steps.js";

/** The methods that get their names in well-known text, so that programs without PROJ can read what we write. */
const METHODS = new Map([
  ["tmerc", "Transverse_Mercator"],
  ["lcc", "Lambert_Conformal_Conic_2SP"],
  ["aea", "Albers_Conic_Equal_Area"],
  ["laea", "Lambert_Azimuthal_Equal_Area"],
  ["aeqd", "Azimuthal_Equidistant"],
  ["sterea", "Oblique_Stereographic"],
]);

const PARAMETERS = new Map([
  ["lat_0", "latitude_of_origin"],
  ["lon_0", "central_meridian"],
  ["lat_1", "standard_parallel_1"],
  ["lat_2", "standard_parallel_2"],
  ["k", "scale_factor"],
  ["x_0", "false_easting"],
  ["y_0", "false_northing"],
]);

const DATUMS = new Map([
  ["WGS84", "WGS_1984"],
  ["NAD83", "North_American_Datum_1983"],
  ["NAD27", "North_American_Datum_1927"],
]);

/** The members of proj4's `Proj` that say how it understood the ellipsoid, the unit and the datum. */
interface Understood {
  a: number;
  b: number;
  to_meter?: number;
  from_greenwich?: number;
  datum_params?: (number | string)[];
}

/** Undefined if it names an ellipsoid, a datum, a meridian or a unit that proj4 does not know. */
export function projDefinition(text: string): Definition | undefined {
  const steps = parseSteps(text);
  const { proj, ellps, datum, units = "m", pm, towgs84 } = steps;
  const { a, b, rf, f, R, to_meter } = steps;
  const flattening = Number(f) > 0 ? 1 / Number(f) : rf;
  const figure = { ellps, datum, a, b: b ?? (flattening || ellps ? undefined : a), rf: flattening, R };
  const known = understood({ ...figure, units, pm, to_meter, towgs84 });
  if (!known || !proj || /^(?:pipeline|geocent|cart)$/.test(String(proj))) return undefined;
  // proj4 takes a name that it does not know for WGS 84, metres or Greenwich.
  const isDefault = known.a === 6_378_137 && Math.abs(known.b - 6_356_752.314245) < 1e-5;
  if (isDefault && [ellps, datum].some((name) => name !== undefined && !/^WGS84$/i.test(String(name))))
    return undefined;
  if ((units !== "m" && !known.to_meter) || Number.isNaN(known.from_greenwich)) return undefined;

  const isGeographic = /^(?:longlat|lonlat|latlong|latlon)$/.test(String(proj));
  const size = known.to_meter ?? 1;
  const longitude = (known.from_greenwich ?? 0) / RADIANS;
  return {
    kind: isGeographic ? "geographic" : "projected",
    name: text.replace(/\s+/g, " "),
    unit: isGeographic ? DEGREE : size === 1 ? METRE : { name: to_meter ? "unit" : String(units), size },
    datum: {
      name: DATUMS.get(String(datum)) ?? "unknown",
      ellipsoid: String(ellps ?? datum ?? "unknown"),
      semiMajorAxis: known.a,
      inverseFlattening: known.b < known.a ? Number((known.a / (known.a - known.b)).toPrecision(12)) : 0,
      meridian: { name: longitude === 0 ? "Greenwich" : String(pm), longitude },
    },
    projection: isGeographic ? undefined : projectionOf(text),
    shift: DATUMS.has(String(datum)) ? undefined : known.datum_params?.map(Number),
  };
}

/** As it was written before it had a code: Mercator, on a sphere with the major axis of WGS 84. */
export function isWebMercator({ projection, datum, unit }: Definition): boolean {
  const isPlain = /^PROJ merc(?: (?:k=1|(?!k)\w+=0)(?:\.0*)?| over)*$/.test(projection?.method ?? "");
  const isSphere = datum?.semiMajorAxis === 6_378_137 && datum.inverseFlattening === 0;
  return isPlain && isSphere && datum.meridian.longitude === 0 && unit?.size === 1;
}

function understood(steps: Steps): Understood | undefined {
  try {
    const read = new (loadProj4().Proj)(printSteps({ proj: "longlat", ...steps })) as unknown as Understood;
    return read.a > 0 && read.b > 0 ? read : undefined;
  } catch {
    return undefined;
  }
}

function projectionOf(text: string): Definition["projection"] {
  const method = projMethod(text);
  const { proj, ...given } = withoutZone(parseSteps(method.replace("PROJ ", "proj=")));
  const name = METHODS.get(String(proj));
  const isScaled = proj === "tmerc" || proj === "sterea";
  const isCone = proj === "lcc" || proj === "aea";
  const values: Steps = { lat_0: 0, lon_0: 0, ...(isScaled && { k: 1 }), x_0: 0, y_0: 0, ...given };
  const parameters = Object.entries(values).map(([key, value]) => ({
    name: PARAMETERS.get(key) ?? "",
    value: Number(value),
  }));
  const isUsual = parameters.every((own) => own.name && Number.isFinite(own.value)) && isScaled === "k" in values;
  const hasParallels = "lat_1" in values && "lat_2" in values;
  return name && isUsual && isCone === hasParallels ? { method: name, parameters } : { method, parameters: [] };
}

function withoutZone(steps: Steps): Steps {
  const { proj, zone, south, ...others } = steps;
  if (proj !== "utm" || Object.keys(others).length > 0 || !/^(?:0?[1-9]|[1-5]\d|60)$/.test(String(zone))) return steps;
  return { proj: "tmerc", lon_0: 6 * Number(zone) - 183, k: 0.9996, x_0: 500_000, y_0: south === undefined ? 0 : 1e7 };
}
