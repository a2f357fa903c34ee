// A Shapefile lists a polygon's rings in any order: outer ones run clockwise, and holes the other way.
import { LIMITS } from "../../limits.js";

type Ring = number[][];

interface Measured {
  ring: Ring;
  area: number;
  box: number[];
}

/** Positive for a ring that runs anticlockwise. */
export function signedArea(ring: Ring): number {
  const [originX, originY] = ring[0];
  let twice = 0;
  for (let i = 2; i < ring.length; i++) {
    twice += (ring[i - 1][0] - originX) * (ring[i][1] - originY) - (ring[i][0] - originX) * (ring[i - 1][1] - originY);
  }
  return twice / 2;
}

function measure(ring: Ring): Measured {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of ring) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return { ring, area: signedArea(ring), box };
}

function surrounds(ring: Ring, x: number, y: number): boolean {
  let isInside = false;
  for (let i = 0, before = ring.length - 1; i < ring.length; before = i++) {
    const [[fromX, fromY], [toX, toY]] = [ring[before], ring[i]];
    if (fromY > y !== toY > y && x < fromX + ((toX - fromX) * (y - fromY)) / (toY - fromY)) isInside = !isInside;
  }
  return isInside;
}

/**
 * Each outer ring with its holes. A hole that lies in no outer ring was drawn the wrong way round, and stands alone.
 * Undefined if finding out would pass the limit on work.
 */
export function assemblePolygons(rings: Ring[]): Ring[][] | undefined {
  if (rings.length === 1) return [rings];
  const all = rings.map(measure);
  const polygons = new Map(all.filter(({ area }) => !(area > 0)).map((outer) => [outer, [outer.ring]]));
  // An island in a lake may have a lake of its own, so the smallest that fits is the one.
  const outers = [...polygons.keys()].sort((a, b) => b.area - a.area);
  let steps: number = LIMITS.ringSteps;
  for (const hole of all.filter(({ area }) => area > 0)) {
    const { ring, box } = hole;
    const around = outers.filter(
      ({ box: outer }) => outer[0] <= box[0] && outer[1] <= box[1] && outer[2] >= box[2] && outer[3] >= box[3],
    );
    // A hole may touch its outer ring at a corner, but not along an edge.
    const [x, y] = [0, 1].map((axis) => (ring[0][axis] + ring[1][axis]) / 2);
    steps -= outers.length;
    const home = around.find((outer, i) => {
      if (i === around.length - 1) return true;
      steps -= outer.ring.length;
      return steps < 0 || surrounds(outer.ring, x, y);
    });
    if (steps < 0) return undefined;
    if (home) polygons.get(home)?.push(ring);
    else polygons.set(hole, [ring]);
  }
  return [...polygons.values()];
}
