import { gatherRows } from "../../arrays.js";
import type { TablePoints, UsableRows } from "../types.js";

/** The same points, less those at some rows. */
export function withoutRows<Points extends UsableRows & Partial<TablePoints>>(
  points: Points,
  dropped: ReadonlySet<number>,
): Points {
  if (dropped.size === 0) return points;
  const { rows, weights, coords, fileCoords, dims = 0 } = points;
  const kept = Int32Array.from(rows.keys()).filter((point) => !dropped.has(rows[point]));
  return {
    ...points,
    rows: kept.map((point) => rows[point]),
    ...(weights && { weights: gatherRows(weights, 1, kept) }),
    ...(coords && { coords: gatherRows(coords, dims, kept) }),
    ...(fileCoords && { fileCoords: gatherRows(fileCoords, dims, kept) }),
  };
}
