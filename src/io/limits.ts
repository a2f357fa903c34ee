import { InputError } from "../errors.js";

/** Each is well above what real files need, and turns a damaged or hostile file into a quick, clear refusal. */
export const LIMITS = {
  dimensions: 4096,
  columns: 100_000,
  /** Bytes in one CSV row or JSON item, and so in any one field. */
  recordBytes: 64 * 2 ** 20,
  /** Levels of JSON arrays and objects. */
  nesting: 100,
  /** Bytes of an input that is held whole: compressed, piped, or in an encoding other than UTF-8. */
  heldBytes: 2 * 2 ** 30,
  /** Past `expansionFloor` bytes, compressed input may grow to this many times its size. */
  expansion: 200,
  expansionFloor: 256 * 2 ** 20,
  /** Bytes of a TSPLIB file or of a workbook's XML, which are parsed as strings. */
  stringBytes: 500 * 2 ** 20,
  /** The rectangle that a sheet's values span. */
  sheetCells: 50_000_000,
  /** JSON and Parquet are held as JavaScript values, for which Node has a few gigabytes. */
  jsonBytes: 2 ** 30,
  parquetValues: 60_000_000,
  /** Characters of well-known text that define a coordinate system. */
  crsCharacters: 100_000,
} as const;

export function mebibytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20).toLocaleString("en-US")} MiB`;
}

/** The most that this many compressed bytes may become. */
export function decompressedLimit(compressedBytes: number): number {
  return Math.min(LIMITS.heldBytes, Math.max(LIMITS.expansionFloor, compressedBytes * LIMITS.expansion));
}

/** Refuses a file that is too large for a format that is held whole. */
export function checkSize(name: string, bytes: number, limit: number, format: string): void {
  if (bytes > limit) throw new InputError(`${name} is over the limit of ${mebibytes(limit)} for ${format}. Use CSV.`);
}
