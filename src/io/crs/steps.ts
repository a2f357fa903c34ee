// A projection in PROJ's own terms. proj4 also reads well-known text, but passes over what it does not understand, and
// then puts positions kilometres off without a word. So it is given only what is listed here, which bench/crs.mjs
// compares with GDAL. A method or a parameter that is not listed makes the whole system one that cannot be placed.
import type { Datum, Definition } from "./definition.js";

/** As in `+proj=tmerc +lon_0=9 +south`. A flag has the value "". */
export type Steps = Record<string, string | number | undefined>;

const ORIGIN = "lat_0 lon_0";

/** The projections that proj4 computes as PROJ does, and the parameters that each heeds besides `x_0` and `y_0`. */
const TRUSTED = new Map(
  Object.entries({
    tmerc: `${ORIGIN} k`,
    utm: "zone south",
    lcc: `${ORIGIN} lat_1 lat_2 k`,
    aea: `${ORIGIN} lat_1 lat_2`,
    eqdc: `${ORIGIN} lat_1 lat_2`,
    laea: ORIGIN,
    aeqd: ORIGIN,
    cass: ORIGIN,
    poly: ORIGIN,
    nzmg: ORIGIN,
    gnom: ORIGIN,
    ortho: ORIGIN,
    sterea: `${ORIGIN} k`,
    stere: `${ORIGIN} k lat_ts`,
    somerc: `${ORIGIN} k`,
    omerc: "lat_0 lonc alpha gamma k no_uoff",
    krovak: `${ORIGIN} k alpha`,
    labrd: `${ORIGIN} k azi`,
    col_urban: `${ORIGIN} h_0`,
    bonne: "lon_0 lat_1",
    merc: "lon_0 lat_ts k",
    eqc: `${ORIGIN} lat_ts`,
    cea: "lon_0 lat_ts",
    sinu: "lon_0",
    eqearth: "lon_0",
    moll: "lon_0",
    mill: "lon_0",
    robin: "lon_0",
    eck6: "lon_0",
    vandg: "lon_0",
  }).map(([name, keys]) => [name, ["proj", "x_0", "y_0", "axis", "R", ...keys.split(" ")]]),
);

/** PROJ has these for a sphere only, and takes the ellipsoid's major axis for its radius. */
const SPHERICAL = /^(?:eqc|moll|mill|robin|eck6|vandg|gnom)$/;

/** Parameters by their names in all dialects, in lower case and with no spaces. */
const PARAMETERS: [key: string, names: RegExp][] = [
  ["lat_0", /^latitudeof(?:(?:natural|false)?origin|center|projectioncentre)$/],
  ["lon_0", /^(?:centralmeridian|longitudeof(?:(?:natural|false)?origin|center|projectioncentre))$/],
  ["lat_1", /^(?:(?:pseudo)?standardparallel1|latitudeof(?:1st|pseudo)?standardparallel)$/],
  ["lat_2", /^(?:standardparallel2|latitudeof2ndstandardparallel)$/],
  ["k", /^scalefactor(?:atnaturalorigin|oninitialline|atprojectioncentre|onpseudostandardparallel)?$/],
  ["x_0", /^(?:falseeasting|eastingat(?:falseorigin|projectioncentre))$/],
  ["y_0", /^(?:falsenorthing|northingat(?:falseorigin|projectioncentre))$/],
  ["alpha", /^(?:azimuth(?:ofinitialline|atprojectioncentre)?|colatitudeofconeaxis)$/],
  ["gamma", /^(?:rectifiedgridangle|anglefromrectifiedtoskewgrid|xyplanerotation)$/],
  ["h_0", /^(?:height|projectionplaneoriginheight)$/],
  ["x_scale", /^xscale$/],
  ["y_scale", /^yscale$/],
];

type Values = Record<string, number | undefined>;
/** The name in PROJ, or else what makes the steps from the values. */
type Method = string | ((values: Values, datum: Datum) => Steps | undefined);

const cylinder =
  (proj: string) =>
  ({ lat_1, ...others }: Values) => ({ proj, ...others, lat_ts: lat_1 });

const METHODS: [names: RegExp, Method][] = [
  [/^(?:transversemercator(?:complex|3d)?|gausskruger)$/, transverseMercator],
  [/^transversemercatorsouthorientated$/, (values) => ({ proj: "tmerc", ...values, axis: "wsu" })],
  [
    /^lambert(?:conformalconic|conicconformal)(?:[12]sp)?$/,
    (values) => ({ proj: "lcc", lat_1: values.lat_0, ...values }),
  ],
  [/^albers(?:(?:conic)?equalarea)?$/, "aea"],
  [/^equidistantconic$/, "eqdc"],
  [/^lambertazimuthalequalarea$/, "laea"],
  [/^(?:modified)?azimuthalequidistant$/, "aeqd"],
  [/^cassini(?:soldner)?$/, "cass"],
  [/^(?:american)?polyconic$/, "poly"],
  [/^newzealandmapgrid$/, "nzmg"],
  [/^gnomonic$/, "gnom"],
  [/^orthographic$/, "ortho"],
  [/^orthographicspherical$/, (values, datum) => ({ proj: "ortho", ...values, R: datum.semiMajorAxis })],
  [/^(?:oblique|double)stereographic$/, "sterea"],
  [/^(?:stereographic|polarstereographicvarianta)$/, "stere"],
  [/^(?:polarstereographic(?:variantb)?|stereographic(?:north|south)pole)$/, polarStereographic],
  [/^swissobliquecylindrical$/, "somerc"],
  [
    /^(?:hotineobliquemercator(?:azimuthcenter|variantb)|rectifiedskeworthomorphiccenter)$/,
    (values) => oblique(values),
  ],
  [
    /^(?:hotineobliquemercator(?:azimuthnaturalorigin|varianta)?|rectifiedskeworthomorphicnaturalorigin)$/,
    (values) => oblique(values, { no_uoff: "" }),
  ],
  [/^krovak(?:northorientated)?$/, krovak],
  [/^labordeobliquemercator$/, ({ alpha, ...others }) => ({ proj: "labrd", ...others, azi: alpha })],
  [/^(?:colombiaurban|igacplanocartesiano)$/, "col_urban"],
  [/^bonne$/, ({ lat_0, lat_1 = lat_0, ...others }) => ({ proj: "bonne", ...others, lat_1 })],
  [/^mercator(?:[12]sp|variant[ab])?$/, cylinder("merc")],
  [
    /^(?:popularvisualisationpseudomercator|mercatorauxiliarysphere)$/,
    (values, datum) => ({ ...cylinder("merc")(values), R: datum.semiMajorAxis }),
  ],
  [/^(?:platecarree|equirectangular|equidistantcylindrical(?:spherical)?)$/, cylinder("eqc")],
  [/^(?:lambert)?cylindricalequalarea$/, cylinder("cea")],
  [/^behrmann$/, (values) => cylinder("cea")({ lat_1: 30, ...values })],
  [/^sinusoidal$/, "sinu"],
  [/^equalearth$/, "eqearth"],
  [/^mollweide$/, "moll"],
  [/^millercylindrical$/, onEqualSphere("mill")],
  [/^robinson$/, "robin"],
  [/^eckertvi$/, "eck6"],
  [/^vandergrinteni?$/, onEqualSphere("vandg")],
];

/** On the sphere that has the ellipsoid's area. */
function onEqualSphere(proj: string): Method {
  return (values, { semiMajorAxis, inverseFlattening }) => {
    if (!(inverseFlattening > 0)) return { proj, ...values };
    const eccentricity = Math.sqrt(2 * inverseFlattening - 1) / inverseFlattening;
    const share = (1 + ((1 - eccentricity ** 2) * Math.atanh(eccentricity)) / eccentricity) / 2;
    return { proj, ...values, R: semiMajorAxis * Math.sqrt(share) };
  };
}

/** Esri turns a grid round by a negative scale. */
function transverseMercator({ k = 1, ...others }: Values): Steps | undefined {
  if (k > 0) return { proj: "tmerc", ...others, k };
  return others.x_0 || others.y_0 ? undefined : { proj: "tmerc", ...others, k: -k, axis: "wsu" };
}

/** The one latitude that is given is where the scale is true, and its sign tells the pole. */
function polarStereographic({ lat_0, lat_1 = lat_0 ?? 90, ...others }: Values): Steps {
  return { proj: "stere", ...others, lat_0: lat_1 < 0 ? -90 : 90, lat_ts: Math.abs(lat_1) === 90 ? undefined : lat_1 };
}

function oblique({ lon_0, alpha = 90, gamma = alpha, ...others }: Values, origin?: Steps): Steps {
  const isSwiss = !origin && [alpha, gamma].every((angle) => Math.abs(angle - 90) < 1e-4);
  return isSwiss
    ? { proj: "somerc", ...others, lon_0 }
    : { proj: "omerc", ...others, lonc: lon_0, alpha, gamma, ...origin };
}

/** Esri gives the directions of the axes as two scales and a rotation. */
function krovak({ x_scale, y_scale, gamma, lat_1 = 78.5, ...others }: Values): Steps | undefined {
  const turn = [x_scale, y_scale, gamma].join();
  if (Math.abs(lat_1 - 78.5) > 1e-6 || ![",,", "-1,1,90", "1,1,0"].includes(turn)) return undefined;
  return { proj: "krovak", ...others, axis: turn === "1,1,0" ? "swu" : undefined };
}

/** The parameters of a PROJ string, with or without their plus signs. */
export function parseSteps(text: string): Steps {
  const pairs = [...text.matchAll(/\+?(\w+)(?:=(\S*))?/g)];
  return Object.fromEntries(pairs.map(([, key, value = ""]) => [key === "k_0" ? "k" : key, value]));
}

export function printSteps(steps: Steps): string {
  const given = Object.entries(steps).filter(([, value]) => value !== undefined);
  // proj4 would split a number such as 1e+21 at its sign.
  return given
    .map(([key, value]) => (value === "" ? `+${key}` : `+${key}=${String(value).replace("+", "")}`))
    .join(" ");
}

export function ellipsoidSteps({ semiMajorAxis, inverseFlattening }: Datum): Steps {
  return inverseFlattening > 0 ? { a: semiMajorAxis, rf: inverseFlattening } : { R: semiMajorAxis };
}

/** Without the ellipsoid, the unit and the meridian. Undefined unless proj4 can be trusted with all of it. */
export function projectionSteps({ projection, datum, axes }: Definition): Steps | undefined {
  if (!projection || !datum) return undefined;
  const steps = stepsOf(projection, datum);
  const keys = TRUSTED.get(String(steps?.proj));
  if (!steps || !keys) return undefined;
  if (axes) steps.axis = `${axes.replace(/(\w)\w* ?/g, "$1")}u`;
  if (!["enu", "wsu", "swu"].includes(String(steps.axis ?? "enu"))) return undefined;
  for (const [key, value] of Object.entries(steps)) {
    if (value === undefined || key === "proj" || key === "axis") continue;
    const isHeeded = keys.includes(key) && (value === "" || Number.isFinite(Number(value)));
    if (isHeeded) continue;
    if (value === "" || Number(value) !== (key === "k" ? 1 : 0)) return undefined;
    delete steps[key];
  }
  return SPHERICAL.test(String(steps.proj)) ? { R: datum.semiMajorAxis, ...steps } : steps;
}

function stepsOf({ method, parameters }: NonNullable<Definition["projection"]>, datum: Datum): Steps | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");
  const values: Values = {};
  for (const { name, value } of parameters) {
    const key = PARAMETERS.find(([, names]) => names.test(plain(name)))?.[0] ?? `unknown_${plain(name)}`;
    if ((values[key] ?? value) !== value) return undefined;
    values[key] = value;
  }
  if (method.startsWith("PROJ ")) return { ...parseSteps(`proj=${method.slice("PROJ ".length)}`), ...values };
  // Esri has no method of this name. Where GDAL writes it in Esri's dialect, it reads it back with the axes swapped.
  if (plain(method) === "polarstereographic" && datum.name.startsWith("D_")) return undefined;
  let name = plain(method);
  // Esri's orthographic is on a sphere, and only its name for the longitude tells it from the other.
  if (name === "orthographic" && parameters.some((own) => plain(own.name) === "longitudeofcenter")) name += "spherical";
  // On a sphere, a method and its spherical form are one.
  if (!(datum.inverseFlattening > 0)) name = name.replace(/spherical$/, "");
  const known = METHODS.find(([names]) => names.test(name))?.[1];
  return typeof known === "string" ? { proj: known, ...values } : known?.(values, datum);
}
