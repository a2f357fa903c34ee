// Finds out which coordinate system a file means by a code, by well-known text or by PROJJSON.
import { InputError } from "../../errors.js";
import { tryJson } from "../files/bytes.js";
import { LIMITS } from "../limits.js";
import { quoted } from "../wording.js";
import { type CrsKind, type CrsUnit, type Definition, projjsonDefinition, wktDefinition } from "./definition.js";
import { printWkt } from "./print-wkt.js";
import { isWebMercator, projDefinition } from "./proj-string.js";
import { type Registered, registeredAs, registeredNamed } from "./registry.js";
import { parseWkt } from "./wkt.js";

/** A coordinate system, as plain data. Positions in it are x or longitude first, whatever order it declares. */
export interface Crs {
  name: string;
  /** Such as "EPSG:25832". */
  code?: string;
  /** Undefined if a file names a system that is not known. */
  kind?: CrsKind;
  /** Whether positions are longitudes and latitudes; undefined if that is not known. */
  geographic?: boolean;
  unit?: CrsUnit;
  /** Its definition as the file gave it, if it did. */
  wkt?: string;
  projjson?: object;
  /** Its entry in the table of codes, if it has one. */
  registered?: Registered;
}

/** Most files are in this one, so it needs no table. */
export const WGS84: Crs = fromEntry({
  code: "EPSG:4326",
  name: "WGS 84",
  wkt:
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
    'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]',
  proj: "+proj=longlat +datum=WGS84",
  datum: "World Geodetic System 1984",
  axes: "north east",
});

/** OGC's names for systems with longitude first. */
const OGC_NUMBERS: Record<string, number> = { 84: 4326, 83: 4269, 27: 4267 };
const CODE = /^(?:(?:.*[:/=])?(?:EPSG|ESRI)(?:\.xml#|[:/ ]+(?:[\d.]+[:/])?)?)?(\d{1,6})$/i;

/** Of several definitions of one system, the first that is known, or else the first. */
export function findAnyCrs(definitions: readonly string[]): Crs | undefined {
  const found = definitions.map((definition) => findCrs(definition));
  // This is what GDAL writes for a layer that has no system.
  if (found.some(({ kind, name }) => kind === "local" && /^Undefined[ _]SRS$/i.test(name))) return undefined;
  return found.find(({ kind }) => kind) ?? found[0];
}

/**
 * The system of a number, a code in any of its spellings (`EPSG:25832`, a URN, a URL), well-known text, PROJJSON
 * or a PROJ string. One that is not known keeps the name that it was given, and has no `kind`.
 */
export function findCrs(given: string | number | object): Crs {
  if (typeof given === "object") return fromDefinition(projjsonDefinition(given), { projjson: given }) ?? { name: "" };
  const text = String(given).trim();
  if (text.startsWith("{")) return findCrs(tryJson<object>(text) ?? {});
  if (/^(?:\+\S+\s+)*\+?proj=/.test(text) && text.length <= LIMITS.crsCharacters) return fromProjString(text);
  if (text.length > 200 || /^\w+\s*[[(]/.test(text)) {
    return fromDefinition(wktDefinition(parseWkt(text)), { wkt: text }) ?? { name: text };
  }
  const ogc = /^(?:\S*[:/])?(?:CRS:?(84|83|27)h?|WGS[ _]?(84))$/i.exec(text);
  // Of a horizontal and a vertical code, the first. QGIS shows a code as "EPSG:4326 - WGS 84".
  const number = ogc
    ? OGC_NUMBERS[ogc[1] ?? ogc[2]]
    : Number(CODE.exec(text.replace(/\+\d+$|(?<=:\d+) - .*|^urn[^,]*,crs:|,crs:.*/gi, ""))?.[1]);
  if (Number.isNaN(number)) return { name: text };
  const code = `EPSG:${number}`;
  return fromNumber(number) ?? { name: code, code };
}

/** The same for a system that the user names, which must be known. */
export function requireCrs(given: string): Crs {
  const crs = findCrs(given);
  if (crs.kind) return crs;
  throw new InputError(
    `--crs ${quoted(given)} is not a known coordinate system. Give a code such as EPSG:25832, the text of a .prj, or a PROJ string.`,
  );
}

function fromProjString(text: string): Crs {
  const definition = projDefinition(text);
  if (!definition) return { name: text };
  const { kind, datum } = definition;
  if (kind === "geographic" && datum?.name === "WGS_1984" && datum.meridian.longitude === 0) return WGS84;
  return findCrs(isWebMercator(definition) ? 3857 : printWkt(definition));
}

function fromNumber(number: number): Crs | undefined {
  if (number === 4326) return WGS84;
  const entry = registeredAs(number);
  return entry && fromEntry(entry);
}

function fromEntry(registered: Registered): Crs {
  const { code, name, wkt } = registered;
  const { kind, unit } = wktDefinition(parseWkt(wkt)) ?? {};
  return { name, code, kind, geographic: kind === "geographic", unit, registered };
}

function fromDefinition(definition: Definition | undefined, given: Pick<Crs, "wkt" | "projjson">): Crs | undefined {
  if (!definition) return undefined;
  const { name, number, kind, unit } = definition;
  const known = (number === undefined ? undefined : fromNumber(number)) ?? recognise(definition);
  if (known) return { ...known, ...given };
  const code = number ? `EPSG:${number}` : undefined;
  return { name, code, kind, geographic: kind === "geographic", unit, ...given };
}

/** A .prj has no code. It is the registered system of its name, unless someone has changed a number in it. */
function recognise(definition: Definition): Crs | undefined {
  const agrees = (known: Partial<Crs>): boolean => haveSameNumbers(definition, definitionOf(known));
  if (/^(?:GCS_)?WGS[ _]?(?:19)?84(?: \(CRS84\))?$/i.test(definition.name) && agrees(WGS84)) return WGS84;
  const entry = definition.kind === "local" ? undefined : registeredNamed(definition.name).find(agrees);
  return entry && fromEntry(entry);
}

/** Dialects name and order parameters in their own ways, repeat some and leave out those that are 0 or 1. */
function haveSameNumbers(a: Definition, b: Definition | undefined): boolean {
  if (a.kind !== b?.kind) return false;
  const numbersOf = ({ unit, datum, projection }: Definition): number[] => [
    ...[unit?.size ?? 1, datum?.semiMajorAxis ?? 0, datum?.meridian.longitude ?? 0],
    ...(projection?.parameters.map(({ value }) => value) ?? []),
  ];
  const covers = (some: number[], others: number[]): boolean =>
    some.every((x) => [0, 1, ...others].some((y) => Math.abs(x - y) <= 1e-7 * Math.abs(x)));
  return covers(numbersOf(a), numbersOf(b)) && covers(numbersOf(b), numbersOf(a));
}

export function definitionOf({ registered, wkt = registered?.wkt, projjson }: Partial<Crs>): Definition | undefined {
  return wkt === undefined ? projjson && projjsonDefinition(projjson) : wktDefinition(parseWkt(wkt));
}

export function isSameCrs(a: Crs, b: Crs): boolean {
  if (a.code && b.code) return a.code === b.code;
  const [first, second] = [a, b].map(definitionOf);
  if (!first || !second) return a.name === b.name;
  const essence = ({ kind, unit, datum, projection, axes }: Definition): string =>
    JSON.stringify([kind, unit?.size, datum, projection, axes]);
  return essence(first) === essence(second);
}

/** For messages: `ETRS89 / UTM zone 32N (EPSG:25832)`. A name that a file made up is quoted. */
export function describeCrs({ name, code, kind, registered }: Crs): string {
  if (code && !kind) return code;
  const shown = registered ? name : quoted(name);
  return code ? `${shown} (${code})` : shown;
}
