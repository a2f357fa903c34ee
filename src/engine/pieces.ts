// The input, as pieces that any job can read on its own.
import { InputError } from "../errors.js";
import { openOnDisk } from "../io/files/source.js";
import type { CsvHead } from "../io/formats/csv/head.js";
import { readCsvPiece } from "../io/formats/csv/pieces.js";
import type { CsvRange } from "../io/formats/csv/walk.js";
import type { OnNotice, ReadOptions, Table, TablePoints } from "../io/types.js";
import type { RunFolder } from "./folder.js";

/** An input file: its name in the run's folder, and what the user calls it. */
export interface Source {
  file: string;
  name: string;
  format: "csv" | "parquet";
  /** The encoding of the user's file, if the stand-in is a conversion to UTF-8. */
  convertedFrom?: string;
}

export type Piece = Source &
  (
    | { format: "csv"; skip: number; head: CsvHead; range: CsvRange }
    | { format: "parquet"; groups: { start: number; end: number }; decimal: ReadOptions["decimal"] }
  );

/** Which columns hold the points, and how they are measured. It is settled once, for all pieces. */
export type Layout = Pick<TablePoints, "columns" | "columnIndices" | "dims" | "geographic" | "metric">;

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
    return readParquet(
      { name: piece.name, bytes: openOnDisk(path) },
      { decimal: piece.decimal },
      { ...piece.groups, columns },
    );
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
