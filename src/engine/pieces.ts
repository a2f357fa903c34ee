// The input, as pieces that any job can read on its own.
import { InputError } from "../errors.js";
import { openOnDisk } from "../io/files/source.js";
import type { CsvHead } from "../io/formats/csv/head.js";
import { readCsvPiece } from "../io/formats/csv/pieces.js";
import type { CsvRange } from "../io/formats/csv/walk.js";
import type { GeoMetadata } from "../io/formats/parquet/geo.js";
import type { OnNotice, ReadOptions, Table, TablePoints } from "../io/types.js";
import type { Partition } from "./datasets.js";
import type { RunFolder } from "./folder.js";

/** An input file: its name in the run's folder, and what the user calls it. */
export interface Source {
  file: string;
  name: string;
  format: "csv" | "parquet";
  /** The encoding of the user's file, if the stand-in is a conversion to UTF-8. */
  convertedFrom?: string;
  partition: Partition;
}

export type Piece = Source &
  (
    | { format: "csv"; skip: number; head: CsvHead; range: CsvRange }
    | { format: "parquet"; groups: { start: number; end: number }; decimal: ReadOptions["decimal"]; geo?: GeoMetadata }
  );

/** Which columns hold the points, and how they are measured. It is settled once, for all pieces. */
export type Layout = Pick<TablePoints, "columns" | "columnIndices" | "dims" | "geographic" | "metric" | "crs"> & {
  /** The points are measured in degrees, and the file holds them in another system. */
  isConverted: boolean;
};

/** A Parquet piece is read faster with just the `columns` that are needed. */
export async function readPiece(
  folder: RunFolder,
  piece: Piece,
  { columns, onNotice }: { columns?: string[]; onNotice?: OnNotice } = {},
): Promise<Table> {
  const path = folder.path(piece.file);
  return underOwnName(folder, piece, async () => {
    if (piece.format === "csv") return readCsvPiece({ ...piece, path, pieces: [piece.range] }, 0, onNotice);
    const { readParquet } = await import("../io/formats/parquet/read.js");
    const table = await readParquet(
      { name: piece.name, bytes: openOnDisk(path) },
      { decimal: piece.decimal },
      { ...piece.groups, columns },
    );
    // The writer takes the metadata of the whole output from its first piece.
    table.source.geo = piece.geo ?? table.source.geo;
    return table;
  });
}

export function withOwnName(text: string, folder: RunFolder, { file, name }: Source): string {
  return text.replaceAll(folder.path(file), () => name);
}

/** Has errors name the user's file, and not its stand-in in the run's folder. */
export async function underOwnName<T>(folder: RunFolder, source: Source, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof InputError) error.message = withOwnName(error.message, folder, source);
    throw error;
  }
}
