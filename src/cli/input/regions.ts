// --contiguous, --neighbours and --islands.
import { smallIslandChooser } from "../../api/islands.js";
import { groupBy } from "../../arrays.js";
import { rowNamer } from "../../io/areas/names.js";
import { planRegions, type Regions } from "../../io/areas/regions.js";
import type { Table, UsableRows } from "../../io/types.js";
import type { Options } from "../../types.js";
import type { RequestFlags } from "../flags/groups.js";
import { notice } from "../terminal/print.js";
import { readNeighbours } from "./neighbours.js";

/** `options` are those for all of `points`. */
export async function readRegions<Points extends UsableRows>(
  table: Table,
  points: Points,
  options: Options,
  flags: RequestFlags,
): Promise<Regions<Points>> {
  const { contiguous: contiguity, neighbours, tolerance, islands, crs, strict } = flags;
  const listed = neighbours === undefined ? undefined : await readNeighbours(neighbours, table, flags);
  const { rows } = points;
  const byGroup = groupBy(rows.keys(), (point) => options.groups?.[point]);
  const groups = Array.from(byGroup.values(), (members) => members.map((point) => rows[point]));
  return planRegions(table, points, {
    ...{ contiguity, tolerance, crs, strict, listed, groups },
    islands: islands && {
      treatment: islands,
      findSmall: smallIslandChooser(options, rows, islands),
      nameRow: rowNamer(table, flags.id),
    },
    onNotice: notice,
  });
}
