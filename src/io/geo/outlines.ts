// The convex hull of each cluster, as a GeoJSON geometry (RFC 7946).

import { nearLongitude } from "../../space/degrees.js";
import type { Geometry } from "./geometry.js";

type Point = [x: number, y: number];

/** Anticlockwise and not closed (Andrew's monotone chain). Points in a line give its two ends. */
function convexHull(points: readonly Point[]): Point[] {
  const sorted = points
    .toSorted((a, b) => a[0] - b[0] || a[1] - b[1])
    .filter(([x, y], i, all) => i === 0 || x !== all[i - 1][0] || y !== all[i - 1][1]);
  if (sorted.length < 3) return sorted;
  const half = (ordered: readonly Point[]): Point[] => {
    const chain: Point[] = [];
    for (const next of ordered) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], next) <= 0) chain.pop();
      chain.push(next);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.toReversed())];
}

function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** A polygon, or a line or point if the cluster has no area. One across the date line is cut there (section 3.1.9). */
export function outline(points: readonly Point[], geographic: boolean): Geometry {
  if (!geographic) return shape([convexHull(points)]);
  const { west, span } = longitudeRange(points);
  if (span > 180) {
    const cap = polarCap(points);
    if (cap) return shape([cap]);
  }
  const shifted = points.map(([x, y]): Point => [nearLongitude(x, west + span / 2), y]);
  // Adding 360 rounds, so each corner is written with the longitude that it came with.
  const original = new Map(shifted.map((point, i) => [point, points[i][0]]));
  const hull = convexHull(shifted);
  const back = (point: Point): Point => [point[0] === 180 ? -180 : (original.get(point) ?? point[0] - 360), point[1]];
  if (hull.every(([x]) => x <= 180)) return shape([hull]);
  if (hull.every(([x]) => x >= 180)) return shape([hull.map(back)]);
  return shape([clip(hull, -1), clip(hull, 1).map(back)]);
}

/** The narrowest band of longitudes that holds the points: all but the widest gap between them. */
function longitudeRange(points: readonly Point[]): { west: number; span: number } {
  const sorted = Float64Array.from(points, ([x]) => x).sort();
  let west = sorted[0];
  let gap = sorted[0] + 360 - sorted[sorted.length - 1];
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] - sorted[i - 1] > gap) [west, gap] = [sorted[i], sorted[i] - sorted[i - 1]];
  }
  return { west, span: 360 - gap };
}

/** Points on all sides of a pole enclose it, which on a flat map is a band from edge to edge. */
function polarCap(points: readonly Point[]): Point[] | undefined {
  const isNorth = points[0][1] > 0;
  if (!points.every(([, y]) => (isNorth ? y > 60 : y < -60))) return undefined;
  const edge = points.reduce((lowest, [, y]) => Math.min(lowest, Math.abs(y)), 90);
  const [south, north] = isNorth ? [edge, 90] : [-90, -edge];
  const corners = [-180, 180].flatMap((x) => [south, north].map((y): Point => [x, y]));
  return convexHull(corners);
}

/** The part of a hull west (−1) or east (1) of 180°. */
function clip(hull: readonly Point[], side: number): Point[] {
  const kept = hull.filter(([x]) => side * (x - 180) >= 0);
  const edges = hull.length === 2 ? 1 : hull.length;
  for (let i = 0; i < edges; i++) {
    const [[x, y], [nextX, nextY]] = [hull[i], hull[(i + 1) % hull.length]];
    if ((x - 180) * (nextX - 180) < 0) kept.push([180, y + ((nextY - y) * (180 - x)) / (nextX - x)]);
  }
  return convexHull(kept);
}

function shape(allParts: readonly Point[][]): Geometry {
  const corners = Math.min(3, Math.max(...allParts.map((part) => part.length)));
  if (corners === 1) return { type: "Point", coordinates: allParts[0][0] };
  const parts = allParts.filter((part) => part.length >= corners);
  const type = corners === 2 ? "LineString" : "Polygon";
  const coordinates = parts.map((part) => (corners === 2 ? part : [[...part, part[0]]]));
  return parts.length === 1 ? { type, coordinates: coordinates[0] } : { type: `Multi${type}`, coordinates };
}
