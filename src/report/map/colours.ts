import { scramble } from "../../random.js";
import { buildTree } from "../../space/kd-build.js";
import { KdTree } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import { LIGHT } from "../theme.js";

const COLOURS = LIGHT.clusters.length;
const NEIGHBOURS = 12;

/**
 * Gives each center in turn the colour that is farthest from it so far. Nearness is a rank, in the list of
 * neighbours of either center, which keeps a wide cluster distinct from the small ones at its edge.
 */
export function chooseColours(xs: Float64Array, ys: Float64Array): Uint8Array {
  const colours = new Uint8Array(xs.length);
  // The palette starts with the colours that are easiest to tell apart.
  if (xs.length <= COLOURS) return colours.map((_, center) => center);
  const coords = new Float64Array(2 * xs.length);
  for (let i = 0; i < xs.length; i++) [coords[2 * i], coords[2 * i + 1]] = [xs[i], ys[i]];
  const tree = new KdTree(buildTree(coords, 2), false);
  const { order } = tree.data;
  const found = new Neighbours();
  /** For each center and colour, the rank of the nearest neighbour known to have that colour. */
  const gaps = new Uint8Array(xs.length * COLOURS).fill(NEIGHBOURS + 1);
  const note = (center: number, colour: number, rank: number) => {
    gaps[center * COLOURS + colour] = Math.min(gaps[center * COLOURS + colour], rank);
  };
  for (let center = 0; center < order.length; center++) {
    tree.aim(coords, center).nearest(Infinity, NEIGHBOURS + 1, found);
    found.sort();
    const { ids, length } = found;
    for (let i = 0; i < length; i++) if (ids[i] < center) note(center, colours[order[ids[i]]], i);
    // Ties go a different way for each center, so that all colours are used alike.
    const first = (scramble(center) >>> 0) % COLOURS;
    let best = first;
    for (let step = 1; step < COLOURS; step++) {
      const colour = (first + step) % COLOURS;
      if (gaps[center * COLOURS + colour] > gaps[center * COLOURS + best]) best = colour;
    }
    colours[order[center]] = best;
    for (let i = 0; i < length; i++) if (ids[i] > center) note(ids[i], best, i);
  }
  return colours;
}
