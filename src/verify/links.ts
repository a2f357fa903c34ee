import { InputError } from "../errors.js";
import type { Options } from "../types.js";
import { isIndex } from "./distances.js";

/** The neighbours of each point. */
export type Links = readonly number[][];

/** A link that is listed one way holds both ways, and one between groups is of no use. */
export function readLinks(adjacency: NonNullable<Options["adjacency"]>, groups: Options["groups"]): Links {
  const links = Array.from(adjacency, (): number[] => []);
  for (let point = 0; point < links.length; point++) {
    for (const other of Array.from(adjacency[point] ?? [])) {
      if (!isIndex(other, links.length)) throw new InputError(`The neighbour ${other} of point ${point} is no point.`);
      if (other === point || groups?.[other] !== groups?.[point]) continue;
      links[point].push(other);
      links[other].push(point);
    }
  }
  return links;
}

/** All that can be reached from a point by entering only points that `mayEnter`. */
export function flood(links: Links, start: number, mayEnter: (point: number) => boolean): number[] {
  const reached = new Set([start]);
  for (const point of reached) {
    for (const next of links[point]) if (!reached.has(next) && mayEnter(next)) reached.add(next);
  }
  return [...reached];
}

/** The connected pieces of some points. Without links they are all one piece. */
export function piecesOf(links: Links | undefined, points: readonly number[]): (readonly number[])[] {
  if (!links) return [points];
  const rest = new Set(points);
  const pieces: number[][] = [];
  for (const start of rest) {
    rest.delete(start);
    pieces.push(flood(links, start, (point) => rest.delete(point)));
  }
  return pieces;
}
