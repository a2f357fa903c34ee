/** Colours for the clusters, such that neighbours differ. */
import Delaunator from "delaunator";
import { sortIntoBuckets } from "../../arrays.js";
import { scramble } from "../../random.js";
import { LIGHT } from "../theme.js";

const COLOURS = LIGHT.clusters.length;

/** Pairs of clusters, one after the other. */
export type Pairs = number[];

/** The clusters of each two positions that have no other between them, which are the edges of a triangulation. */
export function adjoiningPairs(coords: Float64Array, clusterOf: (position: number) => number): Pairs {
  const { triangles, halfedges, hull } = new Delaunator(coords);
  const pairs: Pairs = [];
  const link = (from: number, to: number) => {
    const [a, b] = [clusterOf(from), clusterOf(to)];
    if (a !== b) pairs.push(a, b);
  };
  for (let edge = 0; edge < triangles.length; edge++) {
    if (edge > halfedges[edge]) link(triangles[edge], triangles[edge % 3 === 2 ? edge - 2 : edge + 1]);
  }
  // Positions on one line have no triangles, and the hull lists them in order.
  if (triangles.length === 0) for (let i = 1; i < hull.length; i++) link(hull[i - 1], hull[i]);
  return pairs;
}

/** The neighbours of cluster c are `others[offsets[c]]` up to `others[offsets[c + 1]]`, each once. */
interface Graph {
  offsets: Int32Array;
  others: Int32Array;
}

function graphOf(pairs: Pairs, count: number): Graph {
  const ends = sortIntoBuckets(new Int32Array(pairs), count);
  const [offsets, others] = [new Int32Array(count + 1), new Int32Array(pairs.length)];
  const lastSeenBy = new Int32Array(count).fill(-1);
  let length = 0;
  for (let cluster = 0; cluster < count; cluster++) {
    for (let at = ends.offsets[cluster]; at < ends.offsets[cluster + 1]; at++) {
      const other = pairs[ends.order[at] ^ 1];
      if (lastSeenBy[other] !== cluster) others[length++] = other;
      lastSeenBy[other] = cluster;
    }
    offsets[cluster + 1] = length;
  }
  return { offsets, others };
}

/** Each center with its three nearest. In the triangulation `adjoining`, the next nearest adjoins it or a nearer one. */
export function nearestPairs(coords: Float64Array, adjoining: Pairs): Pairs {
  const count = coords.length / 2;
  const { offsets, others } = graphOf(adjoining, count);
  const pairs: Pairs = [];
  const lastSeenBy = new Int32Array(count).fill(-1);
  for (let center = 0; center < count; center++) {
    lastSeenBy[center] = center;
    const gap = (other: number) =>
      (coords[2 * other] - coords[2 * center]) ** 2 + (coords[2 * other + 1] - coords[2 * center + 1]) ** 2;
    const frontier: number[] = [];
    for (let rank = 0, last = center; rank < 3; rank++) {
      for (let at = offsets[last]; at < offsets[last + 1]; at++) {
        if (lastSeenBy[others[at]] !== center) frontier.push(others[at]);
        lastSeenBy[others[at]] = center;
      }
      if (frontier.length === 0) break;
      last = frontier.reduce((a, b) => (gap(b) < gap(a) ? b : a));
      frontier.splice(frontier.indexOf(last), 1);
      pairs.push(center, last);
    }
  }
  return pairs;
}

/**
 * Sets aside, again and again, a cluster that has fewer neighbours left than there are colours. In the reverse order,
 * each of those finds a free colour. A flat map always has such a cluster, so only clusters that lie on top of each
 * other can remain; they come first.
 */
function colouringOrder({ offsets, others }: Graph, count: number): number[] {
  const left = Int32Array.from({ length: count }, (_, cluster) => offsets[cluster + 1] - offsets[cluster]);
  const all = [...left.keys()];
  const setAside = all.filter((cluster) => left[cluster] < COLOURS);
  for (const cluster of setAside) {
    for (let at = offsets[cluster]; at < offsets[cluster + 1]; at++) {
      if (left[others[at]]-- === COLOURS) setAside.push(others[at]);
    }
  }
  return all.filter((cluster) => left[cluster] >= COLOURS).concat(setAside.reverse());
}

/** Clusters that are `touching` get different colours. So, where possible, do those that are `near` or share a neighbour. */
export function chooseColours(count: number, touching: Pairs, near: Pairs): Uint8Array {
  const [touches, nears] = [graphOf(touching, count), graphOf(near, count)];
  // Until it is coloured, a cluster has a colour beyond the palette.
  const colours = new Uint8Array(count).fill(COLOURS);
  const costs = new Float64Array(COLOURS + 1);
  const charge = ({ offsets, others }: Graph, cluster: number, cost: number) => {
    for (let at = offsets[cluster]; at < offsets[cluster + 1]; at++) costs[colours[others[at]]] += cost;
  };
  for (const cluster of colouringOrder(touches, count)) {
    costs.fill(0);
    charge(touches, cluster, 1e9);
    charge(nears, cluster, 1e3);
    for (let at = nears.offsets[cluster]; at < nears.offsets[cluster + 1]; at++) charge(nears, nears.others[at], 1);
    // Ties go a different way for each cluster, so that all colours are used alike.
    const first = (scramble(cluster) >>> 0) % COLOURS;
    let best = first;
    for (let step = 1; step < COLOURS; step++) {
      const colour = (first + step) % COLOURS;
      if (costs[colour] < costs[best]) best = colour;
    }
    colours[cluster] = best;
  }
  return colours;
}
