// The outline of several areas: their edges, less those that two of them share.
import type { Geometry } from "../geo/geometry.js";
import { crossesRay, type Mesh, type Nodes, signedArea, stepEast } from "./mesh.js";
import { type Edge, unionBorder } from "./union.js";

/** For each node, the nodes to which an edge of the outline leads. */
type Exits = Map<number, number[]>;

/** Shells run anticlockwise and holes clockwise (RFC 7946). Null if the areas enclose nothing. */
export function mergeAreas(mesh: Mesh, areas: readonly number[]): Geometry | null {
  const { nodes: plane, edges } = unionBorder(mesh, edgesOf(mesh, areas));
  const exits: Exits = new Map();
  for (const [from, to] of edges) if (!exits.get(from)?.push(to)) exits.set(from, [to]);
  const rings = traceRings(plane, exits).map((nodes) => ({ nodes, size: signedArea(plane, nodes) }));
  const shells = rings.filter(({ size }) => size > 0).sort((a, b) => a.size - b.size);
  const polygons = shells.map(({ nodes }) => [nodes]);
  for (const { nodes: hole, size } of rings) {
    if (size >= 0) continue;
    const around = shells.findIndex((shell) => shell.size > -size && encloses(plane, shell.nodes, hole));
    // Over the date line a ring may still cross itself, which leaves a loop that is no hole in anything.
    if (around < 0) polygons.push([hole.reverse()]);
    else polygons[around].push(hole);
  }
  const closed = (ring: number[]) => [...ring, ring[0]].map((node) => [plane.xs[node], plane.ys[node]]);
  const coordinates = polygons.reverse().map((polygon) => polygon.map(closed));
  if (coordinates.length === 0) return null;
  return coordinates.length > 1
    ? { type: "MultiPolygon", coordinates }
    : { type: "Polygon", coordinates: coordinates[0] };
}

function edgesOf({ from, to, areaStarts }: Mesh, areas: readonly number[]): Edge[] {
  const edges: Edge[] = [];
  const shapes = new Set<string>();
  for (const area of areas) {
    // Rows that repeat an area count once.
    const shape = from.slice(areaStarts[area], areaStarts[area + 1]).sort();
    if (shapes.size === shapes.add(shape.join()).size) continue;
    for (let edge = areaStarts[area]; edge < areaStarts[area + 1]; edge++) edges.push([from[edge], to[edge]]);
  }
  return edges;
}

/**
 * The sharpest left turn keeps parts that touch at a point apart. Cutting off a loop wherever a walk meets itself does
 * the same for holes, so no ring touches itself.
 */
function traceRings(nodes: Nodes, exits: Exits): number[][] {
  const rings: number[][] = [];
  for (const [start, firstExits] of exits) {
    while (firstExits.length > 0) {
      const path = [start];
      const placeOf = new Map([[start, 0]]);
      let [previous, node] = [start, firstExits.pop() as number];
      for (;;) {
        const place = placeOf.get(node);
        if (place === undefined) placeOf.set(node, path.push(node) - 1);
        else {
          const loop = path.splice(place + 1);
          for (const passed of loop) placeOf.delete(passed);
          rings.push([node, ...loop]);
          if (place === 0) break;
        }
        const onward = exits.get(node) ?? [];
        if (onward.length === 0) break;
        [previous, node] = [node, takeLeftmost(nodes, previous, node, onward)];
      }
    }
  }
  return rings;
}

function takeLeftmost({ xs, ys, geographic }: Nodes, previous: number, node: number, exits: number[]): number {
  if (exits.length === 1) return exits.pop() as number;
  const bearing = (to: number) => Math.atan2(ys[to] - ys[node], stepEast(xs[node], xs[to], geographic));
  const turns = exits.map((exit) => (bearing(previous) - bearing(exit) + 4 * Math.PI) % (2 * Math.PI));
  return exits.splice(turns.indexOf(Math.min(...turns)), 1)[0];
}

/** A hole may touch its shell at a node, but not in the middle of an edge. */
function encloses(nodes: Nodes, shell: readonly number[], [a, b]: readonly number[]): boolean {
  const { xs, ys, geographic } = nodes;
  const [x, y] = [xs[a] + stepEast(xs[a], xs[b], geographic) / 2, (ys[a] + ys[b]) / 2];
  return shell.filter((node, i) => crossesRay(nodes, node, shell[(i + 1) % shell.length], x, y)).length % 2 === 1;
}
