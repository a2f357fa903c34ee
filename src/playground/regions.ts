/** Connected clusters. Which islands are too small depends on the limits, so they are joined anew for each run. */
import { smallIslandChooser } from "../api/islands.js";
import { joinIslands } from "../io/areas/islands.js";
import { Links } from "../io/areas/neighbours.js";
import type { Options } from "../types.js";
import type { Dataset } from "./dataset.js";

export function adjacencyFor({ table, points: { rows }, regions }: Dataset, options: Options): Options["adjacency"] {
  // A triangulation has no islands.
  if (!regions?.areas) return regions?.adjacency;
  const links = new Links(table.rowCount);
  for (const [point, others] of regions.adjacency.entries())
    for (const other of others) links.add(rows[point], rows[other]);
  joinIslands([...rows], links, regions.areas.mesh, smallIslandChooser(options, rows));
  return links.among(rows);
}
