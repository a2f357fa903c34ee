// Reads a large file a row group at a time, in any number of processes: `planParquet` once, then `readParquet`.
import { openOnDisk } from "../../files/source.js";
import { countRows, readMetadata } from "./read.js";

/** Plain data. A piece is the row groups `start` to `end − 1`. */
export interface ParquetPlan {
  path: string;
  pieces: { start: number; end: number; rowCount: number }[];
}

/** Joins small row groups until a piece has `pieceRows` rows. */
export async function planParquet(path: string, pieceRows = 1): Promise<ParquetPlan> {
  const { row_groups: groups } = await readMetadata(openOnDisk(path), path);
  const pieces = [{ start: 0, end: 0, rowCount: 0 }];
  for (const [index, group] of groups.entries()) {
    if (pieces[pieces.length - 1].rowCount >= pieceRows) pieces.push({ start: index, end: index, rowCount: 0 });
    pieces[pieces.length - 1].end++;
    pieces[pieces.length - 1].rowCount += countRows([group]);
  }
  return { path, pieces };
}
