import { InputError } from "../errors.js";
import type { NeighbourOptions } from "./areas/neighbours.js";
import type { Table, TablePoints } from "./types.js";

export type { NeighbourOptions };

/**
 * For each of a table's `points`, the indices of its neighbours, as the option `adjacency` takes them. They come from
 * the links of a graph's file, from the table's polygons, or else from the Delaunay triangulation of its positions.
 */
export async function tableNeighbours(
  table: Table,
  points: TablePoints,
  options: NeighbourOptions = {},
): Promise<number[][]> {
  const { contiguity = "rook", tolerance = 0 } = options;
  if (contiguity !== "rook" && contiguity !== "queen") throw new InputError('contiguity must be "rook" or "queen".');
  if (!(Number.isFinite(tolerance) && tolerance >= 0)) throw new InputError("tolerance must be a number, 0 or more.");
  const { findNeighbours } = await import("./areas/neighbours.js");
  return findNeighbours(table, points, { ...options, contiguity }, [points.rows]).links.among(points.rows);
}
