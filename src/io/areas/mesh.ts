// The borders of all areas, as edges between numbered nodes. Areas that have a vertex in common have a node in common.
import { nearLongitude } from "../../space/degrees.js";

/** Edge e runs from node `from[e]` to node `to[e]`, with the area `owners[e]` on its left. An area is a table's row. */
export interface Mesh {
  xs: Float64Array;
  ys: Float64Array;
  from: Int32Array;
  to: Int32Array;
  owners: Int32Array;
  /** The first edge of each ring and of each area, and then the number of edges. */
  ringStarts: Int32Array;
  areaStarts: Int32Array;
  /** Whether positions are longitudes and latitudes. */
  geographic: boolean;
}

export interface Nodes extends Pick<Mesh, "geographic"> {
  xs: ArrayLike<number>;
  ys: ArrayLike<number>;
}

/** Rings of positions: the shell, and then the holes. */
export type Polygon = number[][][];

/** Rings need not be closed, and may turn either way. Positions that are not numbers are passed over. */
export function buildMesh(areas: readonly Polygon[][], geographic: boolean): Mesh {
  let count = 0;
  for (const polygons of areas) for (const polygon of polygons) for (const ring of polygon) count += ring.length;
  const numbering = new Numbering(count);
  const nodes = { xs: numbering.xs, ys: numbering.ys, geographic };
  const mesh = assemble(nodes, areas.length, (area) =>
    areas[area].flatMap((polygon) =>
      polygon.map((positions, i) => {
        const ring: number[] = [];
        for (const [x, y] of positions) if (Number.isFinite(x) && Number.isFinite(y)) ring.push(numbering.nodeAt(x, y));
        return signedArea(nodes, ring) < 0 === (i === 0) ? ring.reverse() : ring;
      }),
    ),
  );
  return { ...mesh, xs: nodes.xs.slice(0, numbering.count), ys: nodes.ys.slice(0, numbering.count) };
}

/** Repeats of a node are dropped. A ring of one node has one edge, from that node to itself. */
export function assemble(
  nodes: Pick<Mesh, keyof Nodes>,
  areaCount: number,
  ringsOf: (area: number) => number[][],
): Mesh {
  const [from, ringStarts, areaStarts]: number[][] = [[], [0], [0]];
  for (let area = 0; area < areaCount; area++) {
    for (const ring of ringsOf(area)) {
      const start = from.length;
      for (let i = 0; i < ring.length; i++) if (ring[i] !== ring[i + 1 < ring.length ? i + 1 : 0]) from.push(ring[i]);
      if (from.length === start && ring.length > 0) from.push(ring[0]);
      if (from.length > start) ringStarts.push(from.length);
    }
    areaStarts.push(from.length);
  }
  const [to, owners] = [new Int32Array(from.length), new Int32Array(from.length)];
  for (let edge = 1; edge < from.length; edge++) to[edge - 1] = from[edge];
  for (let ring = 1; ring < ringStarts.length; ring++) to[ringStarts[ring] - 1] = from[ringStarts[ring - 1]];
  for (let area = 0; area < areaCount; area++) owners.fill(area, areaStarts[area], areaStarts[area + 1]);
  const starts = { ringStarts: new Int32Array(ringStarts), areaStarts: new Int32Array(areaStarts) };
  return {
    xs: nodes.xs,
    ys: nodes.ys,
    geographic: nodes.geographic,
    from: new Int32Array(from),
    to,
    owners,
    ...starts,
  };
}

/** Gives equal positions equal numbers. A `Map` would need a string for each of millions of vertices. */
class Numbering {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  count = 0;
  private readonly slots: Int32Array;
  private readonly position = new Float64Array(2);
  private readonly words = new Int32Array(this.position.buffer);

  constructor(most: number) {
    [this.xs, this.ys] = [new Float64Array(most), new Float64Array(most)];
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 1))).fill(-1);
  }

  nodeAt(x: number, y: number): number {
    const { xs, ys, slots, position, words } = this;
    // Adding 0 turns −0 into 0.
    position[0] = x + 0;
    position[1] = y + 0;
    let hash = 0;
    for (let i = 0; i < 4; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i] ^ (words[i] >>> 16), 0x9e3779b1);
    let slot = (hash ^ (hash >>> 16)) & (slots.length - 1);
    for (; slots[slot] >= 0; slot = (slot + 1) & (slots.length - 1)) {
      if (xs[slots[slot]] === x && ys[slots[slot]] === y) return slots[slot];
    }
    xs[this.count] = x;
    ys[this.count] = y;
    slots[slot] = this.count;
    return this.count++;
  }
}

/** From one x to the next. An edge may leap the date line, but one from −180° to 180° goes round the globe. */
export function stepEast(from: number, to: number, geographic: boolean): number {
  const step = to - from;
  return geographic && Math.abs(step) < 360 ? nearLongitude(step, 0) : step;
}

/** Twice the area of a ring of nodes; positive if it runs anticlockwise. */
export function signedArea({ xs, ys, geographic }: Nodes, ring: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < ring.length; i++) {
    const [a, b] = [ring[i], ring[(i + 1) % ring.length]];
    sum -= stepEast(xs[a], xs[b], geographic) * (ys[a] - ys[ring[0]] + (ys[b] - ys[ring[0]]));
  }
  return sum;
}

/** Whether the edge from a to b crosses the ray that runs east from a position. */
export function crossesRay({ xs, ys, geographic }: Nodes, a: number, b: number, x: number, y: number): boolean {
  if (ys[a] > y === ys[b] > y) return false;
  return xs[a] + (stepEast(xs[a], xs[b], geographic) * (y - ys[a])) / (ys[b] - ys[a]) > x;
}

/** How long a unit of x is at this y, in units of y. */
export function widthAt({ geographic }: Nodes, y: number): number {
  return geographic ? Math.max(1e-6, Math.cos((y * Math.PI) / 180)) : 1;
}

/** Where along the edge from a to b a node is nearest, from 0 to 1, and how far it is from there in units of y. */
export function footOn(nodes: Nodes, a: number, b: number, node: number): { along: number; gap: number } {
  const { xs, ys, geographic } = nodes;
  const width = widthAt(nodes, ys[node]);
  const [edgeX, edgeY] = [width * stepEast(xs[a], xs[b], geographic), ys[b] - ys[a]];
  const [x, y] = [width * (geographic ? nearLongitude(xs[node] - xs[a], 0) : xs[node] - xs[a]), ys[node] - ys[a]];
  const along = Math.max(0, Math.min(1, (x * edgeX + y * edgeY) / (edgeX ** 2 + edgeY ** 2) || 0));
  return { along, gap: Math.sqrt((x - along * edgeX) ** 2 + (y - along * edgeY) ** 2) };
}

/** Calls back for every two edges with the same key, a node. */
function forEachPair(keys: Int32Array, nodeCount: number, visit: (edge: number, other: number) => void): void {
  const latest = new Int32Array(nodeCount).fill(-1);
  const earlier = new Int32Array(keys.length);
  for (let edge = 0; edge < keys.length; edge++) {
    for (let other = latest[keys[edge]]; other >= 0; other = earlier[other]) visit(edge, other);
    earlier[edge] = latest[keys[edge]];
    latest[keys[edge]] = edge;
  }
}

/** Calls back for every two edges that start at one node. */
export function forEachMeeting({ from, xs }: Mesh, visit: (edge: number, other: number) => void): void {
  forEachPair(from, xs.length, visit);
}

/** Calls back for every two edges between the same two nodes, in either direction. */
export function forEachTwin({ from, to, xs }: Mesh, visit: (edge: number, other: number) => void): void {
  const lower = from.map((node, edge) => Math.min(node, to[edge]));
  forEachPair(lower, xs.length, (edge, other) => {
    if (from[edge] + to[edge] === from[other] + to[other] && from[edge] !== to[edge]) visit(edge, other);
  });
}

/** For each edge, the area on its right; −1 if there is none. */
export function areasAcross(mesh: Mesh): Int32Array {
  const { from, owners } = mesh;
  const across = new Int32Array(from.length).fill(-1);
  forEachTwin(mesh, (edge, other) => {
    if (from[edge] !== from[other]) [across[edge], across[other]] = [owners[other], owners[edge]];
  });
  return across;
}

/** The edges with no area on their right: coasts, and borders whose two sides were drawn with different vertices. */
export function looseEdges(mesh: Mesh): number[] {
  const { xs, from, to, geographic } = mesh;
  const across = areasAcross(mesh);
  const loose: number[] = [];
  for (let edge = 0; edge < across.length; edge++) {
    // The box of an edge that leaps the date line would span the globe.
    if (across[edge] < 0 && !(geographic && Math.abs(xs[from[edge]] - xs[to[edge]]) > 180)) loose.push(edge);
  }
  return loose;
}
