/** From the polygons of a table to those that a report draws. */
import type { Areas } from "../io/areas/areas.js";
import { areasAcross } from "../io/areas/mesh.js";
import { WGS84 } from "../io/crs/crs.js";
import { findTransform } from "../io/crs/transform.js";
import { scramble } from "../random.js";
import type { Borders } from "./model.js";

/** Beyond this, a page would be slow to open, and borders lose some of their corners. */
const MOST_CORNERS = 2_000_000;
/** A ring with fewer corners keeps them all. */
const LEAST_THINNED = 16;

/** `order` lists all rows of the table. Undefined if the map is in degrees, and the polygons cannot be put on it. */
export function bordersOf(
  { mesh, centroids: { crs } }: Areas,
  order: Int32Array,
  inDegrees: boolean,
): Borders | undefined {
  const { from, owners, ringStarts, areaStarts } = mesh;
  const transform = inDegrees && !mesh.geographic ? crs && findTransform(crs, WGS84) : (x: number, y: number) => [x, y];
  if (!transform) return undefined;
  const placeOf = new Int32Array(areaStarts.length);
  for (const [place, row] of order.entries()) placeOf[row] = place;
  const firstRingOf = new Int32Array(areaStarts.length);
  for (let ring = ringStarts.length - 2; ring >= 0; ring--) firstRingOf[owners[ringStarts[ring]]] = ring;

  const neighbours = areasAcross(mesh);
  const thinning = Math.ceil(from.length / MOST_CORNERS);
  const [xs, ys, across, starts, firstRings]: number[][] = [[], [], [], [0], [0]];
  for (const row of order) {
    const hasRings = areaStarts[row] < areaStarts[row + 1];
    for (let ring = firstRingOf[row]; hasRings && ringStarts[ring] < areaStarts[row + 1]; ring++) {
      const [start, end] = [ringStarts[ring], ringStarts[ring + 1]];
      for (let edge = start; edge < end; edge++) {
        const isJunction = edge === start || neighbours[edge] !== neighbours[edge - 1];
        // Choosing by the node keeps the same corners on both sides of a border.
        if (!isJunction && end - start >= LEAST_THINNED && scramble(from[edge]) % thinning !== 0) continue;
        const [x, y] = transform(mesh.xs[from[edge]], mesh.ys[from[edge]]);
        if (!Number.isFinite(x + y)) continue;
        xs.push(x);
        ys.push(y);
        across.push(neighbours[edge] < 0 ? -1 : placeOf[neighbours[edge]]);
      }
      starts.push(xs.length);
    }
    firstRings.push(starts.length - 1);
  }
  return {
    ...{ xs: new Float64Array(xs), ys: new Float64Array(ys), across: new Int32Array(across) },
    ...{ ringStarts: new Int32Array(starts), firstRings: new Int32Array(firstRings) },
  };
}
