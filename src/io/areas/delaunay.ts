// Neighbours for plain points: those whose Voronoi cells touch.
import Delaunator from "delaunator";
import { RADIANS } from "../../space/degrees.js";
import type { Link } from "./contacts.js";

type Position = [x: number, y: number];

/** Positions that agree to this share of the data's extent are one. The triangulation would drop some closer ones. */
const GRID = 2 ** 44;
/** Each of the points at one position is linked to this many of the others, which lets them split in many ways. */
const TWIN_LINKS = 8;

/** Links the `rows`, which lie at `positions`, into one connected graph. */
export function linkDelaunay(rows: readonly number[], positions: Position[], geographic: boolean, link: Link): void {
  const { plane, far } = geographic ? flatten(positions) : { plane: positions, far: [] };
  const { sites, members } = distinctSites(plane);
  const linkSites = (ours: readonly number[], theirs: readonly number[]): void => {
    for (let i = 0; i < Math.max(ours.length, theirs.length); i++) {
      link(rows[ours[i % ours.length]], rows[theirs[i % theirs.length]]);
    }
  };
  for (const twins of [...members, far]) {
    for (let i = 1; i < twins.length; i++) {
      for (const other of twins.slice(Math.max(0, i - TWIN_LINKS), i)) link(rows[twins[i]], rows[other]);
    }
  }
  const { triangles, halfedges, hull } = Delaunator.from(sites);
  for (let edge = 0; edge < triangles.length; edge++) {
    const end = edge % 3 === 2 ? edge - 2 : edge + 1;
    if (edge > halfedges[edge]) linkSites(members[triangles[edge]], members[triangles[end]]);
  }
  // Sites on a line have no triangle, and the hull lists them in their order.
  if (triangles.length === 0) for (let i = 1; i < hull.length; i++) linkSites(members[hull[i - 1]], members[hull[i]]);
  if (far.length > 0) for (const site of hull) linkSites(members[site], far.slice(0, TWIN_LINKS));
  const used = new Set(triangles.length > 0 ? triangles : hull);
  for (const [site, [x, y]] of sites.entries()) {
    if (used.has(site)) continue;
    const gapTo = (other: number) => Math.hypot(sites[other][0] - x, sites[other][1] - y);
    const nearest = [...used].reduce((best, other) => (gapTo(other) < gapTo(best) ? other : best), hull[0] ?? 0);
    linkSites(members[site], members[nearest]);
  }
}

/** The positions on a fine grid, and the points at each. Those without a position are passed over. */
function distinctSites(plane: readonly (Position | undefined)[]): { sites: Position[]; members: number[][] } {
  const present = plane.filter((position) => position !== undefined);
  const lows = [0, 1].map((axis) => present.reduce((low, position) => Math.min(low, position[axis]), Infinity));
  const extent = present.reduce((most, [x, y]) => Math.max(most, x - lows[0], y - lows[1]), 0) || 1;
  const siteAt = new Map<string, number>();
  const [sites, members]: [Position[], number[][]] = [[], []];
  for (const [point, position] of plane.entries()) {
    if (!position) continue;
    const site = position.map((value, axis) => Math.round(((value - lows[axis]) / extent) * GRID)) as Position;
    const key = site.join();
    if (!siteAt.has(key)) siteAt.set(key, sites.push(site) - 1);
    const index = siteAt.get(key) as number;
    members[index] ??= [];
    members[index].push(point);
  }
  return { sites, members };
}

/**
 * The stereographic projection keeps circles circles, and so keeps the sphere's triangulation. Points in one hemisphere
 * are seen from behind them, so that no link goes round the back. Others are seen from the first, which is then `far`:
 * it has no place in the plane, and is a neighbour of the whole hull.
 */
function flatten(positions: readonly Position[]): { plane: (Position | undefined)[]; far: number[] } {
  const vectors = positions.map(([longitude, latitude]) => {
    const [turn, tilt] = [longitude * RADIANS, latitude * RADIANS];
    const vector = [Math.cos(tilt) * Math.cos(turn), Math.cos(tilt) * Math.sin(turn), Math.sin(tilt)];
    // A pole is one position whatever its longitude, and so are 180° and −180°.
    return vector.map((value) => (Math.abs(value) < 1e-15 ? 0 : value));
  });
  const sum = [0, 1, 2].map((axis) => vectors.reduce((total, vector) => total + vector[axis], 0));
  const isRegional = vectors.every((vector) => dot(vector, sum) > 1e-6);
  const eye = isRegional ? sum.map((value) => -value / Math.hypot(...sum)) : vectors[0];
  const [turn, tilt] = [Math.atan2(eye[1], eye[0]), Math.atan2(eye[2], Math.hypot(eye[0], eye[1]))];
  const east = [-Math.sin(turn), Math.cos(turn), 0];
  const north = [-Math.sin(tilt) * Math.cos(turn), -Math.sin(tilt) * Math.sin(turn), Math.cos(tilt)];
  const far: number[] = [];
  const plane = vectors.map((vector, point): Position | undefined => {
    const offset = vector.map((value, axis) => value - eye[axis]);
    const squared = dot(offset, offset);
    // Within some metres of the eye, a point would land so far out that the grid could not tell the others apart.
    if (squared < 1e-12) return void far.push(point);
    return [dot(offset, east) / squared, dot(offset, north) / squared];
  });
  return { plane, far };
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
