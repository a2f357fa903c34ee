// The usual projections have one set of names in EPSG's dataset, and others in well-known text's first version.
import { type Definition, type Parameter, projMethod } from "./definition.js";

type Projection = NonNullable<Definition["projection"]>;
/** EPSG's name for a parameter, the name in well-known text, and any other that Esri uses. */
type Names = readonly [epsg: string, wkt: string, ...others: string[]];

const ORIGIN: Names[] = [
  ["Latitude of natural origin", "latitude_of_origin", "latitude_of_center"],
  ["Longitude of natural origin", "central_meridian", "longitude_of_center"],
];
const SCALE: Names = ["Scale factor at natural origin", "scale_factor"];
const OFFSETS: Names[] = [
  ["False easting", "false_easting"],
  ["False northing", "false_northing"],
];
const PARALLEL: Names = ["Latitude of 1st standard parallel", "standard_parallel_1"];
const CONE: Names[] = [
  ["Latitude of false origin", "latitude_of_origin", "latitude_of_center"],
  ["Longitude of false origin", "central_meridian", "longitude_of_center"],
  PARALLEL,
  ["Latitude of 2nd standard parallel", "standard_parallel_2"],
  ["Easting at false origin", "false_easting"],
  ["Northing at false origin", "false_northing"],
];
const SCALED = [...ORIGIN, SCALE, ...OFFSETS];
const UNSCALED = [...ORIGIN, ...OFFSETS];

/** Where two methods share a name of Esri's, the parameters tell them apart. */
const METHODS: [Names, Names[]][] = [
  [["Transverse Mercator", "Transverse_Mercator", "Gauss_Kruger"], SCALED],
  [["Lambert Conic Conformal (2SP)", "Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic"], CONE],
  [["Lambert Conic Conformal (1SP)", "Lambert_Conformal_Conic_1SP", "Lambert_Conformal_Conic"], SCALED],
  [["Albers Equal Area", "Albers_Conic_Equal_Area", "Albers"], CONE],
  [["Lambert Azimuthal Equal Area", "Lambert_Azimuthal_Equal_Area"], UNSCALED],
  [["Oblique Stereographic", "Oblique_Stereographic", "Double_Stereographic"], SCALED],
  [["Cassini-Soldner", "Cassini_Soldner", "Cassini"], UNSCALED],
  [["American Polyconic", "Polyconic"], UNSCALED],
  [["Mercator (variant A)", "Mercator_1SP"], SCALED],
  [
    ["Mercator (variant B)", "Mercator_2SP", "Mercator"],
    [PARALLEL, ORIGIN[1], ...OFFSETS],
  ],
  [
    ["Popular Visualisation Pseudo Mercator", "Mercator_Auxiliary_Sphere"],
    [["Latitude of natural origin", "standard_parallel_1"], ORIGIN[1], ...OFFSETS],
  ],
];

function isAmong(name: string, names: Names): boolean {
  return names.some((known) => known.toLowerCase() === name.toLowerCase());
}

function translate({ method, parameters }: Projection, language: 0 | 1): Projection | undefined {
  for (const [names, wanted] of METHODS.filter(([names]) => isAmong(method, names))) {
    const found = wanted.flatMap((spellings): Parameter[] => {
      const parameter = parameters.find(({ name }) => isAmong(name, spellings));
      return parameter ? [{ name: spellings[language], value: parameter.value }] : [];
    });
    // Esri turns a grid round by a negative scale, for which EPSG has other methods.
    const isTurned = found.some(({ name, value }) => isAmong(name, SCALE) && value < 0);
    if (found.length === wanted.length && !isTurned) return { method: names[language], parameters: found };
  }
  return undefined;
}

/** A rarer method is named by its PROJ string, which PROJ accepts in that place, or else keeps its names. */
export function epsgProjection(projection: Projection, proj?: string): Projection {
  const byProj = proj && { method: projMethod(proj), parameters: [] };
  return translate(projection, 0) ?? (byProj || projection);
}

export function wktProjection(projection: Projection): Projection {
  return translate(projection, 1) ?? projection;
}
