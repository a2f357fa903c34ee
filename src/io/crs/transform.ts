// Moves positions from one coordinate system to another.
import { type Crs, definitionOf } from "./crs.js";
import { loadProj4 } from "./load.js";

/** Gives NaN for a position that lies outside what either system can express. */
export type Transform = (x: number, y: number) => [x: number, y: number];

/** proj4 takes angles in degrees, whatever the system's unit. */
function degreesPerUnit({ geographic, unit }: Crs): number {
  return geographic ? (unit?.size ?? 1) : 1;
}

function projectionOf(crs: Crs) {
  if (crs.kind !== "geographic" && crs.kind !== "projected") return undefined;
  const { Proj } = loadProj4();
  for (const definition of [crs.registered?.proj, crs.wkt, crs.projjson, crs.registered?.wkt]) {
    try {
      if (definition) return new Proj(definition as string);
    } catch {
      // proj4 lacks this method, or this spelling of it.
    }
  }
  return undefined;
}

/** South Africa's grids count west and south, and the old Czech one south and west. Each turn is its own inverse. */
function turned(axes: string, x: number, y: number): [number, number] {
  if (axes.startsWith("ws")) return [-x, -y];
  return axes.startsWith("sw") ? [-y, -x] : [x, y];
}

/** Undefined if either system is not tied to the earth, or uses a projection that proj4 lacks. */
export function findTransform(from: Crs, to: Crs): Transform | undefined {
  const [source, target] = [from, to].map(projectionOf);
  if (!source || !target) return undefined;
  const converter = loadProj4()(source, target);
  const [before, after] = [from, to].map(degreesPerUnit);
  return (x, y) => {
    try {
      const moved = converter.forward(turned(source.axis, x * before, y * before));
      if (Number.isFinite(moved[0] + moved[1])) return turned(target.axis, moved[0] / after, moved[1] / after);
    } catch {
      // proj4 throws for some positions that are off the map, and returns null or NaN for others.
    }
    return [Number.NaN, Number.NaN];
  };
}

/** Whether the shift from its datum to WGS 84 is known. Datums on the modern ellipsoids lie within metres of it. */
export function hasKnownDatum(crs: Crs): boolean {
  const text = `${crs.registered?.proj} ${crs.wkt ?? JSON.stringify(crs.projjson)}`;
  return /towgs84|BOUNDCRS|\+datum=|@null/i.test(text) || definitionOf(crs)?.datum?.semiMajorAxis === 6_378_137;
}

/** The first two of every `dims` coordinates, moved. Any others are kept. */
export function transformAll(coords: Float64Array, transform: Transform, dims = 2): Float64Array {
  const moved = coords.slice();
  for (let at = 0; at < coords.length; at += dims) [moved[at], moved[at + 1]] = transform(coords[at], coords[at + 1]);
  return moved;
}
