// Which rows of a table are neighbours.
import { InputError } from "../../errors.js";
import type { Table, TablePoints, UsableRows } from "../types.js";
import { type AreaOptions, type Areas, findPlaces, placeOf, readAreas } from "./areas.js";
import { type Contiguity, type Link, linkLoose, linkTouching } from "./contacts.js";
import { linkDelaunay } from "./delaunay.js";

export interface NeighbourOptions extends AreaOptions {
  /** For polygons: whether neighbours share a stretch of border (the default), or at least a point. */
  contiguity?: Contiguity;
}

/** Links between rows. Each holds both ways. */
export class Links {
  private readonly lists: Set<number>[];

  readonly add: Link = (row, other) => {
    if (row === other || this.lists[row]?.has(other)) return;
    for (const end of [row, other]) {
      this.lists[end] ??= new Set();
      this.lists[end].add(row + other - end);
    }
  };

  constructor(private readonly rowCount: number) {
    this.lists = new Array(rowCount);
  }

  of(row: number): Iterable<number> {
    return this.lists[row] ?? [];
  }

  /** As the option `adjacency` takes them, for the points at these rows. */
  among(rows: Int32Array): number[][] {
    const pointAt = new Int32Array(this.rowCount).fill(-1);
    for (const [point, row] of rows.entries()) pointAt[row] = point;
    return Array.from(rows, (row) => Array.from(this.of(row), (other) => pointAt[other]).filter((point) => point >= 0));
  }
}

export function linkAreas({ exact, mesh, tolerance }: Areas, contiguity: Contiguity, link: Link): void {
  // Snapping may shrink a short stretch of shared border to a point.
  for (const borders of new Set([exact, mesh])) linkTouching(borders, contiguity, link);
  linkLoose(mesh, contiguity, tolerance, link);
}

/** Triangulates each set of rows on its own, since a row of another set could be no bridge between them. */
export function linkPlaces(places: TablePoints, sets: Iterable<Iterable<number>>, link: Link): void {
  const pointAt = new Map(Array.from(places.rows, (row, point) => [row, point]));
  for (const set of sets) {
    const rows = [...set].filter((row) => pointAt.has(row));
    const positions = rows.map((row) => placeOf(places, pointAt.get(row) as number));
    if (rows.length > 1) linkDelaunay(rows, positions, places.geographic, link);
  }
}

export function requirePlaces(table: Table, places: TablePoints | undefined, options: NeighbourOptions): TablePoints {
  if (options.contiguity === "queen" || options.tolerance !== undefined) {
    const option = options.contiguity === "queen" ? "--contiguous queen" : "--tolerance";
    throw new InputError(`${option} is for polygons, and ${table.name} has none.`);
  }
  if (places) return places;
  throw new InputError(
    `--contiguous needs polygons or positions, and ${table.name} has neither. List the neighbours with --neighbours.`,
  );
}

/**
 * For each of the table's `points`, the indices of its neighbours, as the option `adjacency` takes them. They come from
 * the table's polygons, or else from the Delaunay triangulation of its positions.
 */
export function tableNeighbours(
  table: Table,
  points: UsableRows | TablePoints,
  options: NeighbourOptions = {},
): number[][] {
  const { contiguity = "rook", tolerance = 0 } = options;
  if (contiguity !== "rook" && contiguity !== "queen") throw new InputError('contiguity must be "rook" or "queen".');
  if (!(Number.isFinite(tolerance) && tolerance >= 0)) throw new InputError("tolerance must be a number, 0 or more.");
  const links = new Links(table.rowCount);
  const areas = readAreas(table, points, options);
  if (areas) linkAreas(areas, contiguity, links.add);
  else linkPlaces(requirePlaces(table, findPlaces(table, points, options), options), [points.rows], links.add);
  return links.among(points.rows);
}
