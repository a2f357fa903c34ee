// How far the datum of a system lies from WGS 84, and how well that is known.
import { type Crs, definitionOf } from "./crs.js";
import { type Registered, registeredAs, registeredOnDatum } from "./registry.js";

export interface DatumShift {
  /** The same for systems that differ only in their projection or prime meridian. Undefined if it is not known. */
  identity?: string;
  /** To WGS 84, as PROJ's `towgs84`. Undefined if there is none to apply. */
  parameters?: number[];
  /** "none" is a datum within metres of WGS 84. An "average" fits some part of the datum's area, and not all of it. */
  kind: "none" | "average" | "unknown";
}

/** The major axis of WGS 84 and GRS 80. */
const MODERN_AXIS = 6_378_137;
const NEGLIGIBLE_METRES = 5;

export function datumShift(crs: Crs): DatumShift {
  const { datum, shift: own } = definitionOf(crs) ?? {};
  const entry = crs.registered ?? (datum && registeredOnDatum(datum.name, datum.semiMajorAxis));
  const listed = entry && listedShift(entry);
  // A file that spells out a shift may have been fitted to its own area.
  const parameters = crs.registered ? (listed ?? own) : (own ?? listed);
  const identity = crs.registered || !own ? entry && definitionOf({ registered: entry })?.datum?.name : own.join();
  const isModern = datum?.semiMajorAxis === MODERN_AXIS;
  if (!parameters) return { identity, kind: entry && isModern ? "none" : "unknown" };
  const isSmall = isModern && Math.hypot(...parameters.slice(0, 3)) < NEGLIGIBLE_METRES;
  return {
    identity,
    parameters: parameters.some(Boolean) ? parameters : undefined,
    kind: isSmall ? "none" : "average",
  };
}

/** A system that only Esri lists has the shift of the geographic one that it is based on. */
function listedShift({ proj, base }: Registered): number[] | undefined {
  const numbers = /\+towgs84=(\S+)/.exec(proj || (base && registeredAs(base)?.proj) || "")?.[1];
  return numbers?.split(",").map(Number);
}

export function isSameDatum(a: DatumShift, b: DatumShift): boolean {
  return a.identity !== undefined && a.identity === b.identity;
}

/** What to tell a user whose positions are moved from one system to the other; "" if they land within metres. */
export function doubtAboutShift(from: Crs, to: Crs): string {
  const [source, target] = [from, to].map(datumShift);
  const kinds = isSameDatum(source, target) ? [] : [source.kind, target.kind];
  if (kinds.includes("unknown")) {
    return "The shift between their datums is not known here, and may be as much as a few hundred metres.";
  }
  return kinds.includes("average")
    ? "The shift between their datums is uncertain: mostly by a few metres, but in places by a few hundred."
    : "";
}
