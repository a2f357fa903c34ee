// Which areas are neighbours.
import { BoxIndex, boxOfArea, boxOfEdge } from "./boxes.js";
import { crossesRay, footOn, forEachMeeting, forEachTwin, looseEdges, type Mesh } from "./mesh.js";

/** Rook neighbours share a stretch of border, and queen neighbours at least a point. Areas that overlap are both. */
export type Contiguity = "rook" | "queen";

/** May be called for a pair more than once, and for a row with itself. */
export type Link = (row: number, other: number) => void;

export function linkTouching(mesh: Mesh, contiguity: Contiguity, link: Link): void {
  const { owners } = mesh;
  (contiguity === "rook" ? forEachTwin : forEachMeeting)(mesh, (edge, other) => link(owners[edge], owners[other]));
}

/** The contacts that shared nodes do not show, in a mesh that has been snapped with this tolerance. */
export function linkLoose(mesh: Mesh, contiguity: Contiguity, tolerance: number, link: Link): void {
  const loose = looseEdges(mesh);
  linkCrossing(mesh, loose, tolerance, link);
  linkEnclosed(mesh, loose, link);
  if (mesh.geographic) linkOverDateLine(mesh, loose, contiguity, link);
}

function linkCrossing(mesh: Mesh, loose: number[], tolerance: number, link: Link): void {
  const { xs, ys, from, to, owners } = mesh;
  const boxOf = (edge: number) => boxOfEdge(mesh, from[edge], to[edge]);
  const sideOf = (edge: number, node: number): number => {
    const [a, b] = [from[edge], to[edge]];
    if (footOn(mesh, a, b, node).gap <= tolerance) return 0;
    return Math.sign((xs[b] - xs[a]) * (ys[node] - ys[a]) - (ys[b] - ys[a]) * (xs[node] - xs[a]));
  };
  const straddles = (edge: number, other: number) => sideOf(edge, from[other]) * sideOf(edge, to[other]) < 0;
  const index = new BoxIndex(loose, boxOf);
  for (const edge of loose) {
    for (const other of index.meeting(boxOf(edge))) {
      if (owners[other] > owners[edge] && straddles(edge, other) && straddles(other, edge)) {
        link(owners[edge], owners[other]);
      }
    }
  }
}

/** An enclave may be drawn on top of the area around it, with no hole cut for it. */
function linkEnclosed(mesh: Mesh, loose: number[], link: Link): void {
  const { xs, ys, from, to, owners, areaStarts } = mesh;
  const firstLoose = new Map(loose.toReversed().map((edge) => [owners[edge], edge]));
  const areas = [...new Set(owners)];
  const index = new BoxIndex(areas, (area) => boxOfArea(mesh, area));
  for (const [area, edge] of firstLoose) {
    const [x, y] = [xs, ys].map((values) => (values[from[edge]] + values[to[edge]]) / 2);
    for (const other of index.meeting([x, y, x, y])) {
      if (other === area || leapsDateLine(mesh, other)) continue;
      let isInside = false;
      for (let side = areaStarts[other]; side < areaStarts[other + 1]; side++) {
        if (crossesRay(mesh, from[side], to[side], x, y)) isInside = !isInside;
      }
      if (isInside && from[edge] !== to[edge]) link(area, other);
    }
  }
}

function leapsDateLine({ xs, from, to, areaStarts, geographic }: Mesh, area: number): boolean {
  for (let edge = areaStarts[area]; geographic && edge < areaStarts[area + 1]; edge++) {
    if (Math.abs(xs[from[edge]] - xs[to[edge]]) > 180) return true;
  }
  return false;
}

/** GeoJSON cuts areas at the date line, where 180° and −180° are one meridian. */
function linkOverDateLine(mesh: Mesh, loose: number[], contiguity: Contiguity, link: Link): void {
  const { xs, from, to, owners } = mesh;
  const boxOf = (edge: number) => boxOfEdge(mesh, from[edge], to[edge]);
  const along = (longitude: number) =>
    loose.filter((edge) => xs[from[edge]] === longitude && xs[to[edge]] === longitude);
  const index = new BoxIndex(along(-180), boxOf);
  for (const edge of along(180)) {
    const [, bottom, , top] = boxOf(edge);
    for (const other of index.meeting([-180, bottom, -180, top])) {
      const [, otherBottom, , otherTop] = boxOf(other);
      if (contiguity === "queen" || (otherBottom < top && otherTop > bottom)) link(owners[edge], owners[other]);
    }
  }
}
