// How lengths on a map relate to lengths on the ground.

import { RADIANS } from "../../space/degrees.js";
import { type Crs, definitionOf } from "./crs.js";
import type { CrsUnit } from "./definition.js";
import type { Transform } from "./transform.js";

/** Projections that are made to show the world, and stretch most of it. */
const WORLD_METHODS =
  /^(?:popular.*)?mercator|(?<!oblique.)cylindrical|plate.carr|equirect|miller|robinson|mollweide|sinusoidal|eckert|equal.earth|grinten|winkel|gall|behrmann|natural.earth|aitoff|wagner|goode|patterson/i;
const WORLD_PROJ_NAMES =
  /^PROJ (?:(?:web)?merc|eqc|cea|mill|robin|moll|sinu|eck\d|eqearth|vandg|win|gall|natearth|aitoff|wag|igh|goode|patterson)/;

export function isWorldMap(crs: Crs): boolean {
  const method = (crs.kind === "projected" && definitionOf(crs)?.projection?.method) || "";
  return WORLD_METHODS.test(method) || WORLD_PROJ_NAMES.test(method);
}

/** Kilometres in each. `us-ft` is the survey foot of many American state planes. */
export const UNITS = { km: 1, m: 0.001, mi: 1.609344, ft: 0.0003048, "us-ft": 1.2 / 3937 };

/** The length on the ground that a step of 1 in this system's coordinates stands for, by its short name if it has one. */
export function groundUnit(crs: Crs | undefined): CrsUnit | undefined {
  if (crs?.geographic !== false || !crs.unit || isWorldMap(crs)) return undefined;
  const { name, size } = crs.unit;
  const [usual] = Object.entries(UNITS).find(([, kilometres]) => Math.abs((1000 * kilometres) / size - 1) < 1e-7) ?? [];
  return {
    name:
      usual ??
      name
        .replace(/[^a-z\d']+/gi, " ")
        .trim()
        .slice(0, 40),
    size,
  };
}

/** Of WGS 84. */
const [EQUATORIAL_METRES, ECCENTRICITY_SQUARED] = [6_378_137, 0.00669437999014];
const STEP_METRES = 10;

/** The map's length over the ground's at a position, along x and along y. */
export function stretchAt(x: number, y: number, { size }: CrsUnit, toDegrees: Transform): number[] {
  const [longitude, latitude] = toDegrees(x, y);
  const flatness = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude * RADIANS) ** 2;
  const eastRadius = (EQUATORIAL_METRES / Math.sqrt(flatness)) * Math.cos(latitude * RADIANS);
  const northRadius = (EQUATORIAL_METRES * (1 - ECCENTRICITY_SQUARED)) / flatness ** 1.5;
  // Degrees are no even measure right at a pole.
  if (eastRadius < 1000 * STEP_METRES) return [];
  const step = STEP_METRES / size;
  return [toDegrees(x + step, y), toDegrees(x, y + step)].map(([nextLongitude, nextLatitude]) => {
    const east = Math.sin((nextLongitude - longitude) * RADIANS) * eastRadius;
    return STEP_METRES / Math.hypot(east, (nextLatitude - latitude) * RADIANS * northRadius);
  });
}
