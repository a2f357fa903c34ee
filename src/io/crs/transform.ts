// Moves positions from one coordinate system to another.
import type { Converter } from "proj4";
import { type Crs, definitionOf } from "./crs.js";
import { datumShift, isSameDatum } from "./datum.js";
import type { Datum, Definition } from "./definition.js";
import { loadProj4 } from "./load.js";
import { ellipsoidSteps, printSteps, projectionSteps, type Steps } from "./steps.js";

/** Gives NaN for a position that lies outside what either system can express. */
export type Transform = (x: number, y: number) => [x: number, y: number];

const DEGREES = { proj: "longlat" };
/** Far from their central meridian, these are inverted wrongly. A position that does not come back is given up. */
const SERIES: unknown[] = ["poly", "cass"];
const ROUND_TRIP_METRES = 20;

/** How a system's coordinates stand for places on its own datum. */
interface Placement {
  steps: Steps;
  datum: Datum;
  /** proj4 takes metres and degrees, whatever the system's unit. */
  unit: number;
}

/** A code outranks the text beside it. A name does not, since the text may be an edited copy. */
function placementOf(crs: Crs): Placement | undefined {
  const { registered, wkt, projjson } = crs;
  const own = definitionOf({ wkt, projjson });
  if (!registered || (own && own.number === undefined)) return own && placementBy(own);
  const listed = definitionOf({ registered });
  // Esri's text, which most codes have here, cannot say that axes point west or south.
  return listed && placementBy(listed, /\+axis=(\w+)/.exec(registered.proj)?.[1]);
}

function placementBy(definition: Definition, axis?: string): Placement | undefined {
  const { kind, datum, unit } = definition;
  const own = kind === "geographic" ? DEGREES : kind === "projected" && projectionSteps(definition);
  if (!own || !datum || !unit) return undefined;
  const figure = "R" in own ? {} : ellipsoidSteps(datum);
  const steps = { ...own, ...figure, ...(axis && { axis }), pm: datum.meridian.longitude || undefined };
  return { steps, datum, unit: unit.size };
}

/** South Africa's grids count west and south, and the old Czech one south and west. Each turn is its own inverse. */
function turned({ steps: { axis } }: Placement, x: number, y: number): [number, number] {
  if (axis === "wsu") return [-x, -y];
  return axis === "swu" ? [-y, -x] : [x, y];
}

function comesBack(toDegrees: Converter, position: [number, number]): boolean {
  const place = toDegrees.forward(position);
  const [x, y] = toDegrees.inverse(place);
  return Math.abs(place[1]) <= 90 && Math.hypot(x - position[0], y - position[1]) < ROUND_TRIP_METRES;
}

/** Undefined if either system is not tied to the earth, or has a projection that proj4 cannot be trusted with. */
export function findTransform(from: Crs, to: Crs, { shiftsDatum = true } = {}): Transform | undefined {
  const [source, target] = [from, to].map(placementOf);
  if (!source || !target) return undefined;
  const stages: [Steps, Steps][] = [[source.steps, target.steps]];
  const [before, after] = shiftsDatum ? [from, to].map(datumShift) : [];
  if (before && (before.parameters || after.parameters) && !isSameDatum(before, after)) {
    // The shift is a stage of its own, since some projections are on another figure than their datum's ellipsoid.
    const onDatum = ({ datum }: Placement, parameters?: number[]): Steps =>
      parameters
        ? { ...DEGREES, ...ellipsoidSteps(datum), towgs84: parameters.join() }
        : { ...DEGREES, datum: "WGS84" };
    stages[0][1] = DEGREES;
    stages.push([onDatum(source, before.parameters), onDatum(target, after.parameters)], [DEGREES, target.steps]);
  }
  try {
    const converters = stages.map(([one, other]) => loadProj4()(printSteps(one), printSteps(other)));
    const check = SERIES.includes(source.steps.proj) && loadProj4()(printSteps(source.steps), printSteps(DEGREES));
    return (x, y) => {
      try {
        let moved = turned(source, x * source.unit, y * source.unit);
        if (check && !comesBack(check, moved)) return [Number.NaN, Number.NaN];
        for (const converter of converters) moved = converter.forward(moved);
        if (Number.isFinite(moved[0] + moved[1])) return turned(target, moved[0] / target.unit, moved[1] / target.unit);
      } catch {
        // proj4 throws for some positions that are off the map, and returns null or NaN for others.
      }
      return [Number.NaN, Number.NaN];
    };
  } catch {
    // The parameters make no such projection, as when a cone's parallels are opposite.
    return undefined;
  }
}

/** The first two of every `dims` coordinates, moved. Any others are kept. */
export function transformAll(coords: Float64Array, transform: Transform, dims = 2): Float64Array {
  const moved = coords.slice();
  for (let at = 0; at < coords.length; at += dims) [moved[at], moved[at + 1]] = transform(coords[at], coords[at + 1]);
  return moved;
}
