import type { Rule } from "../rule/rule.js";
import type { Space } from "../space/space.js";
import type { Certificate } from "../types.js";

/** A checked request. All indices are in the space's order. Groups are gone: each group is a problem of its own. */
export interface Problem<S extends Space = Space> {
  readonly space: S;
  readonly rule: Rule;
  /** Sites that must open. */
  readonly openSites: Int32Array;
  /** How many points may be left out. With `maxRadius` alone, all of them. */
  readonly outliers: number;
  /** Serve as many points as possible within this distance. Absent if all but `outliers` must be served. */
  readonly maxRadius?: number;
  readonly seed: number;
}

/** No valid clustering has a smaller radius. See `Certificate` for the kinds of evidence. */
export interface Bound {
  readonly kind: Certificate["kind"];
  /** In the space's unit. */
  readonly distance: number;
  /** The same in the user's unit, kept apart so that no conversion rounds a proved factor away. */
  readonly length: number;
  readonly points: number[];
  readonly sites?: number[];
}

export const NO_BOUND: Bound = { kind: "none", distance: 0, length: 0, points: [] };

export const LEFT_OUT = -1;

export interface Solution {
  /** The site that serves each point, or LEFT_OUT. A cluster is the set of points with one site. */
  readonly centerOf: Int32Array;
  readonly bound: Bound;
  /** Points that the search tried and failed to bring nearer, hardest first: where a proof should look. */
  readonly stuck?: number[];
  /** With `maxRadius`: it is proved that no clustering serves more points. */
  readonly servesMost?: boolean;
  /** Points of which no clustering serves more, if it took a subproblem to prove `servesMost`. */
  readonly contested?: number[];
  /** With the objective "variance": it is proved that no clustering has less. */
  readonly isBest?: boolean;
}

export function strongerBound(a: Bound, b: Bound): Bound {
  return b.length > a.length ? b : a;
}

/** The largest distance from a served point to its site. */
export function radiusOf(space: Space, centerOf: Int32Array): number {
  let radius = 0;
  for (let point = 0; point < centerOf.length; point++) {
    const distance = centerOf[point] === LEFT_OUT ? 0 : space.distance(point, centerOf[point]);
    if (distance > radius) radius = distance;
  }
  return radius;
}

export function countLeftOut(centerOf: Int32Array): number {
  let count = 0;
  for (let point = 0; point < centerOf.length; point++) count += +(centerOf[point] === LEFT_OUT);
  return count;
}

/** Whether a solution serves enough points, near enough, and opens the sites that must open. */
export function isComplete({ space, outliers, openSites, maxRadius }: Problem, { centerOf }: Solution): boolean {
  if (countLeftOut(centerOf) > outliers) return false;
  if (maxRadius !== undefined && radiusOf(space, centerOf) > maxRadius) return false;
  const closed = new Set(openSites);
  for (let point = 0; closed.size > 0 && point < centerOf.length; point++) closed.delete(centerOf[point]);
  return closed.size === 0;
}
