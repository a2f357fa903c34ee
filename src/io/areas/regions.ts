// From a table to the points and the graph on which connected clusters are drawn.
import { InputError } from "../../errors.js";
import { withoutRows } from "../columns/subset.js";
import type { OnNotice, Table, TablePoints, UsableRows } from "../types.js";
import { counted, listedLines } from "../wording.js";
import { type Areas, hasPolygon, meshOfPlaces } from "./areas.js";
import { type FindSmall, islandsOf, joinIslands } from "./islands.js";
import { listSome, nameIslands } from "./names.js";
import { findNeighbours, type NeighbourOptions } from "./neighbours.js";

export interface RegionOptions extends NeighbourOptions {
  /** Pairs of rows that are neighbours, besides those that `contiguity` finds if it is given. */
  listed?: number[][];
  /** The rows of each group. Clusters never mix groups. */
  groups: number[][];
  islands?: { treatment: "join" | "leave"; findSmall: FindSmall; nameRow(row: number): string };
  strict?: boolean;
  onNotice: OnNotice;
}

export interface Regions<Points = UsableRows | TablePoints> {
  /** Without the rows that lack a polygon, which are skipped, and without those on islands that are left out. */
  points: Points;
  leftOut: number;
  /** The rows that `leftOut` counts. */
  islandRows: ReadonlySet<number>;
  adjacency: number[][];
  areas?: Areas;
  /** Where the rows lie, if that is known. */
  places?: TablePoints;
  /** Whether the neighbours are the links that the file itself lists. */
  hasOwnLinks: boolean;
}

export function planRegions<Points extends UsableRows>(
  table: Table,
  all: Points,
  options: RegionOptions,
): Regions<Points> {
  const { contiguity, islands, onNotice } = options;
  const { links, areas, places, hasOwnLinks } = findNeighbours(table, all, options, options.groups);
  for (const [row, other] of options.listed ?? []) links.add(row, other);

  const placed = new Set(places?.rows);
  const isNowhere = (row: number): boolean => (areas ? !hasPolygon(areas, row) : !placed.has(row));
  const nowhere = new Set(
    contiguity && !hasOwnLinks ? all.rows.filter((row) => isNowhere(row) && links.isAlone(row)) : [],
  );
  const usable = skipRows(table, all, nowhere, areas ? "polygon" : "position", options);
  const groups = options.groups.map((rows) => rows.filter((row) => !nowhere.has(row)));

  if (islands?.treatment === "join") {
    const { findSmall, nameRow } = islands;
    const mesh = areas?.mesh ?? (places && meshOfPlaces(table, places));
    if (!mesh) throw new InputError(`--islands join needs polygons or positions, and ${table.name} has neither.`);
    const joined = groups.flatMap((rows) => joinIslands(rows, links, mesh, findSmall));
    const names = listSome(joined, ({ from, to }) => `${nameRow(from)} to ${nameRow(to)}`);
    if (joined.length > 0) onNotice(`Joined ${counted(joined.length, "island")}: ${names}.`);
  }
  const small =
    islands?.treatment === "leave" ? groups.flatMap((rows) => islands.findSmall(islandsOf(rows, links))) : [];
  // If that is all of them, the library says best what size could work.
  const stranded = new Set(small.flat().length < usable.rows.length ? small.flat() : []);
  if (islands && stranded.size > 0)
    onNotice(`Left out ${counted(small.length, "island")}: ${nameIslands(small, islands.nameRow)}.`);
  const points = withoutRows(usable, stranded);
  return {
    points,
    leftOut: stranded.size,
    islandRows: stranded,
    adjacency: links.among(points.rows),
    areas,
    places,
    hasOwnLinks,
  };
}

function skipRows<Points extends UsableRows>(
  table: Table,
  points: Points,
  rows: ReadonlySet<number>,
  lack: string,
  { strict, onNotice }: RegionOptions,
): Points {
  if (rows.size === 0) return points;
  const lines = [...rows].slice(0, 5).map((row) => table.lineOf(row));
  const problem = `${counted(rows.size, "row")} with no ${lack} (${listedLines(table.lineNoun, lines, rows.size)})`;
  if (strict) throw new InputError(`--strict refuses ${problem}.`);
  onNotice(`Skipped ${problem}.`);
  return { ...withoutRows(points, rows), skipped: { ...points.skipped, count: points.skipped.count + rows.size } };
}
