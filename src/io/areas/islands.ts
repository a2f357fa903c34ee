// An island is a set of rows that neighbours connect, and that has no other neighbour.
import type { Mesh } from "./mesh.js";
import { type Crossing, NearestAreas } from "./nearest.js";
import type { Links } from "./neighbours.js";

/** Chooses the islands that are too small, from all of one set of rows. */
export type FindSmall = (islands: number[][]) => number[][];

export function islandsOf(rows: readonly number[], links: Links): number[][] {
  const unseen = new Set(rows);
  const islands: number[][] = [];
  for (const start of unseen) {
    unseen.delete(start);
    const island = [start];
    for (const row of island) for (const other of links.of(row)) if (unseen.delete(other)) island.push(other);
    islands.push(island);
  }
  return islands;
}

/** Links each small island to the nearest of the other `rows`, until none is left that could be. Returns the links. */
export function joinIslands(rows: readonly number[], links: Links, mesh: Mesh, findSmall: FindSmall): Crossing[] {
  const joined: Crossing[] = [];
  let nearest: NearestAreas | undefined;
  for (;;) {
    const islands = islandsOf(rows, links);
    const small = islands.length > 1 ? findSmall(islands) : [];
    if (small.length === 0) return joined;
    nearest ??= new NearestAreas(mesh, rows);
    const crossings = small.flatMap((island) => nearest?.crossingFrom(island) ?? []).sort((a, b) => a.gap - b.gap);
    if (crossings.length === 0) return joined;
    const islandAt = new Map(islands.flatMap((island) => island.map((row) => [row, island])));
    // An island that has just been joined to may be large enough now, so it waits for the next round.
    const grown = new Set<number[] | undefined>();
    for (const crossing of crossings) {
      if (grown.has(islandAt.get(crossing.from))) continue;
      grown.add(islandAt.get(crossing.to));
      links.add(crossing.from, crossing.to);
      joined.push(crossing);
    }
  }
}
