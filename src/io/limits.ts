import { InputError } from "../errors.js";
import { counted } from "./wording.js";

/** Each is well above what real files need, and turns a damaged or hostile file into a quick, clear refusal. */
export const LIMITS = {
  dimensions: 4096,
  columns: 100_000,
  /** Keys of JSON or XML that get a column each however few rows have them. */
  sparseColumns: 2500,
  /** Bytes in one CSV row, JSON item or XML element, and so in any one field. */
  recordBytes: 64 * 2 ** 20,
  /** Levels of JSON arrays and objects, or of XML elements. */
  nesting: 100,
  /** Positions that the arcs of a TopoJSON layer add up to. */
  positions: 20_000_000,
  /** Rows of a sheet, placemarks or GPX points, which cost far more memory than the least bytes that spell them. */
  xmlRows: 2_000_000,
  /** XML elements within one row or feature. */
  xmlElements: 1_000_000,
  /** Sheets in a workbook. */
  layers: 1000,
  /** Bytes of an input that is held whole: compressed, piped, or in an encoding other than UTF-8. */
  heldBytes: 2 * 2 ** 30,
  /** Past `expansionFloor` bytes, compressed input may grow to this many times its size. */
  expansion: 200,
  expansionFloor: 256 * 2 ** 20,
  /** Bytes of a TSPLIB file or of a file of XML. */
  stringBytes: 500 * 2 ** 20,
  /** A sheet's rows that are not empty, times its width. */
  sheetCells: 50_000_000,
  /** JSON and Parquet are held as JavaScript values, for which Node has a few gigabytes. */
  jsonBytes: 2 ** 30,
  parquetValues: 60_000_000,
  /** Characters of well-known text that define a coordinate system. */
  crsCharacters: 100_000,
  /** The cells of a Shapefile, GeoPackage or FlatGeobuf, with 3 for each corner of its lines and polygons. */
  layerValues: 60_000_000,
  /** Comparisons to find the outer ring of each hole, in one shape of a Shapefile. */
  ringSteps: 200_000_000,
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

export function checkXmlRows(name: string, rows: number): void {
  if (rows > LIMITS.xmlRows) {
    throw new InputError(`${name} is over the limit of ${counted(LIMITS.xmlRows, "row")} for its format. Use CSV.`);
  }
}
