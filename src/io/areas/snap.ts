// Makes borders that run along each other share their nodes, so that all later steps can be exact.
import { BoxIndex, boxOfArea, boxOfEdge, widened } from "./boxes.js";
import { assemble, footOn, looseEdges, type Mesh } from "./mesh.js";

/** Of a typical area's width. It covers coordinates that were rounded, and is far less than any street or river. */
const USUAL_TOLERANCE = 1e-4;
const SAMPLED_AREAS = 1000;

const [NOBODY, SEVERAL] = [-1, -2];

export function usualTolerance(mesh: Mesh): number {
  const count = mesh.areaStarts.length - 1;
  const widths: number[] = [];
  for (let area = 0; area < count; area += Math.ceil(count / SAMPLED_AREAS)) {
    const [left, bottom, right, top] = boxOfArea(mesh, area);
    if (left <= right) widths.push(Math.min(right - left, top - bottom));
  }
  return USUAL_TOLERANCE * (widths.sort((a, b) => a - b)[widths.length >> 1] ?? 0);
}

/**
 * Along loose edges, nodes of different areas that are within `tolerance` become one, and a node that is as near to
 * another area's edge is put into that edge. Nothing moves by more than the tolerance, which is in units of y.
 */
export function snap(mesh: Mesh, tolerance: number): Mesh {
  const { xs, from, to, owners, ringStarts, areaStarts } = mesh;
  const loose = looseEdges(mesh);
  const ownerOf = new Int32Array(xs.length).fill(NOBODY);
  const nodes: number[] = [];
  for (const edge of loose) {
    for (const node of [from[edge], to[edge]]) {
      if (ownerOf[node] === NOBODY) nodes.push(node);
      ownerOf[node] = ownerOf[node] === NOBODY || ownerOf[node] === owners[edge] ? owners[edge] : SEVERAL;
    }
  }
  const index = new BoxIndex(nodes, (node) => boxOfEdge(mesh, node, node));
  const near = (a: number, b: number): number[] =>
    index
      .meeting(widened(mesh, boxOfEdge(mesh, a, b), tolerance))
      .filter((node) => node !== a && node !== b && footOn(mesh, a, b, node).gap <= tolerance);
  // A map whose borders all match has only coasts, and is done after this one pass.
  if (loose.every((edge) => near(from[edge], to[edge]).length === 0)) return mesh;

  const movedTo = new Int32Array(xs.length).map((_, node) => node);
  const isSettled = new Uint8Array(xs.length);
  let hasMoved = false;
  for (const node of nodes) {
    if (isSettled[node]) continue;
    isSettled[node] = 1;
    const others = near(node, node).filter((other) => !isSettled[other]);
    if (others.every((other) => ownerOf[other] === ownerOf[node] && ownerOf[node] !== SEVERAL)) continue;
    for (const other of others) [movedTo[other], isSettled[other]] = [node, 1];
    ownerOf[node] = SEVERAL;
    hasMoved = true;
  }

  const inserted = new Map<number, number[]>();
  for (const edge of loose) {
    const [a, b] = [movedTo[from[edge]], movedTo[to[edge]]];
    const stops = near(a, b)
      .filter((node) => movedTo[node] === node && ownerOf[node] !== owners[edge])
      .map((node) => ({ node, along: footOn(mesh, a, b, node).along }))
      .filter(({ along }) => along > 0 && along < 1)
      .sort((one, other) => one.along - other.along)
      .map(({ node }) => node);
    if (stops.length > 0) inserted.set(edge, stops);
  }
  if (!hasMoved && inserted.size === 0) return mesh;

  let ring = 0;
  return assemble(mesh, areaStarts.length - 1, (area) => {
    const rings: number[][] = [];
    for (; ringStarts[ring] < areaStarts[area + 1]; ring++) {
      const corners: number[] = [];
      for (let edge = ringStarts[ring]; edge < ringStarts[ring + 1]; edge++) {
        corners.push(movedTo[from[edge]]);
        for (const node of inserted.get(edge) ?? []) corners.push(node);
      }
      rings.push(corners);
    }
    return rings;
  });
}
