// Which rows of a table are neighbours.
import { InputError } from "../../errors.js";
import { GraphTable } from "../table/graph.js";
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

  isAlone(row: number): boolean {
    return this.lists[row] === undefined;
  }

  /** As the option `adjacency` takes them, for the points at these rows. */
  among(rows: Int32Array): number[][] {
    const pointAt = new Int32Array(this.rowCount).fill(-1);
    for (const [point, row] of rows.entries()) pointAt[row] = point;
    return Array.from(rows, (row) => Array.from(this.of(row), (other) => pointAt[other]).filter((point) => point >= 0));
  }
}

/** What a table says of where its rows lie, and the links between them. */
export interface Neighbours {
  links: Links;
  areas?: Areas;
  places?: TablePoints;
  /** Whether the links are those that the file itself lists. */
  hasOwnLinks: boolean;
}

/** Without a `contiguity` nothing is linked. `groups` are sets of rows that no cluster mixes. */
export function findNeighbours(
  table: Table,
  points: UsableRows | TablePoints,
  options: NeighbourOptions,
  groups: Iterable<Iterable<number>>,
): Neighbours {
  const { contiguity } = options;
  const links = new Links(table.rowCount);
  const areas = readAreas(table, points, options);
  const places = areas?.centroids ?? findPlaces(table, points, options);
  // Only a request that speaks of borders has a graph's polygons looked at.
  const hasOwnLinks = table instanceof GraphTable && contiguity === "rook" && options.tolerance === undefined;
  if (hasOwnLinks) for (const [row, other] of table.links()) links.add(row, other);
  else if (contiguity && areas) {
    // Snapping may shrink a short stretch of shared border to a point.
    for (const mesh of new Set([areas.exact, areas.mesh])) linkTouching(mesh, contiguity, links.add);
    linkLoose(areas.mesh, contiguity, areas.tolerance, links.add);
  } else if (contiguity) linkPlaces(requirePlaces(table, places, options), groups, links.add);
  return { links, areas, places, hasOwnLinks };
}

/** Triangulates each set of rows on its own, since a row of another set could be no bridge between them. */
function linkPlaces(places: TablePoints, sets: Iterable<Iterable<number>>, link: Link): void {
  const pointAt = new Map(Array.from(places.rows, (row, point) => [row, point]));
  for (const set of sets) {
    const rows = [...set].filter((row) => pointAt.has(row));
    const positions = rows.map((row) => placeOf(places, pointAt.get(row) as number));
    if (rows.length > 1) linkDelaunay(rows, positions, places.geographic, link);
  }
}

function requirePlaces(table: Table, places: TablePoints | undefined, options: NeighbourOptions): TablePoints {
  if (options.contiguity === "queen" || options.tolerance !== undefined) {
    const option = options.contiguity === "queen" ? "--contiguous queen" : "--tolerance";
    throw new InputError(`${option} is for polygons, and ${table.name} has none.`);
  }
  if (places) return places;
  throw new InputError(
    `--contiguous needs polygons or positions, and ${table.name} has neither. List the neighbours with --neighbours.`,
  );
}
