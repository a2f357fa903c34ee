import type { Metric } from "../types.js";
import type { Crs } from "./crs/crs.js";

export type OutputFormat =
  "csv" | "tsv" | "json" | "geojson" | "jsonl" | "parquet" | "xlsx" | "geopackage" | "shapefile";
export type InputFormat = OutputFormat | "tsplib" | "flatgeobuf" | "kml" | "kmz" | "gpx" | "topojson" | "esrijson";
export type DecimalMark = "." | ",";

/** Receives one sentence for each thing that was skipped, guessed or changed. */
export type OnNotice = (message: string) => void;

/** A value as its format typed it. `undefined` is a missing member; objects are dates, bytes and nested values. */
export type Cell = string | number | bigint | boolean | object | null | undefined;

/** The rows of a file, less its title, empty rows and totals. Rows and columns count from 0. */
export interface Table {
  /** What messages call the file. */
  readonly name: string;
  readonly format: InputFormat;
  /** As written, so a name may be empty or repeated. Without a header: `column_1`, `column_2` and so on. */
  readonly columns: readonly string[];
  readonly hasHeader: boolean;
  readonly rowCount: number;
  /** Whether the format has no types, so that every cell is text. */
  readonly untyped?: boolean;
  /** What `lineOf` counts. */
  readonly lineNoun: "line" | "row" | "feature" | "item";
  /** The decimal mark of numbers stored as text, if it was given or the file shows it. */
  readonly decimal?: { mark: DecimalMark; given: boolean };
  /** Set if the format itself says where each row lies. */
  readonly position?: Position;
  /** Where a person finds the row in the file, from 1. */
  lineOf(row: number): number;
  value(row: number, column: number): Cell;
  /** The cell as exact text; "" if it is empty. */
  text(row: number, column: number): string;
  /** One array for each of `columns`, with NaN wherever a cell is not a plainly written, finite number. */
  plainNumbers(columns: readonly number[]): Float64Array[];
}

export interface Position {
  /** One column for each coordinate, longitude first, or a single column of geometries. */
  columns: number[];
  /** Whether the file had a geometry for each row, which these columns only stand for. */
  isGeometry?: boolean;
  /** Whether they are degrees, if the format says. */
  geographic?: boolean;
  /** The coordinate system, if the file names one. */
  crs?: Crs;
  /** A column with a third coordinate that is carried along but not measured. */
  altitude?: number;
  /** Columns that hold the position again in another form, such as a bounding box. */
  derived?: number[];
}

export interface ReadOptions {
  /** `--input-format`. By default the content and the extension decide. */
  format?: InputFormat;
  /** `--sheet`: a name, or a number from 1. */
  sheet?: string | number;
  /** `--layer`: one of a file's layers or lists, or of an archive's files. A name, or a number from 1. */
  layer?: string | number;
  /** `--encoding`: any label that `TextDecoder` knows. */
  encoding?: string;
  /** `--delimiter`: one character, or `tab`, `space`, `comma`, `semicolon` or `pipe`. */
  delimiter?: string;
  /** `--decimal` */
  decimal?: DecimalMark;
  /** `--header`, `--no-header` */
  header?: boolean;
  /** `--no-quotes` makes `"` an ordinary character. */
  quotes?: boolean;
  /** `--ragged` pads short rows and puts the extra cells of long rows in new columns. */
  ragged?: boolean;
  /** Takes no row for a title, for totals or for notes. */
  everyRow?: boolean;
  /** `--threads`: the most that read a large CSV. By default all cores. */
  threads?: number;
  onNotice?: OnNotice;
}

/** What the command knows besides, when it reads several files with one set of flags. */
export interface Reading extends ReadOptions {
  /** Set for a file beside the main one. No flag picks its layer or its header, so no message may advise one. */
  sideFile?: "distances" | "other";
  /** Options that may be meant for another file, and so are not refused if this one has no use for them. */
  shared?: readonly (keyof ReadOptions)[];
}

export interface PointOptions {
  /** `--columns`: names, or positions from 1. By default they are detected. */
  columns?: readonly string[];
  /** `--weight` */
  weight?: string;
  /** Columns with another job, such as ids and groups, which detection must pass over. */
  exclude?: readonly string[];
  /** `--metric`. `"haversine"` says that the columns are degrees, and the others that they are not. */
  metric?: Metric;
  /** `--crs`: the system of a file that names none, as a code such as `"EPSG:25832"` or as well-known text. */
  crs?: string | Crs;
  /** `--centroids` stands each line or polygon at its centroid. */
  centroids?: boolean;
  /** `--strict` refuses a row without usable coordinates or weight. */
  strict?: boolean;
  /** Accepts a table in which no row is usable, as one piece of a larger file may be. */
  allowEmpty?: boolean;
  onNotice?: OnNotice;
}

/** The rows of a table that have every value needed. Point `i` is row `rows[i]`. */
export interface UsableRows {
  rows: Int32Array;
  weights?: Float64Array;
  /** How many rows are not usable, and the first few of their line numbers. */
  skipped: { count: number; lines: number[] };
}

/** Can be passed to `cluster` as its points. */
export interface TablePoints extends UsableRows {
  coords: Float64Array;
  dims: number;
  /** The columns used, longitude first. A single one may hold whole positions. */
  columns: string[];
  columnIndices: number[];
  /** Whether `coords` are longitudes and latitudes in degrees. */
  geographic: boolean;
  metric: Metric;
  /** The system that the file's coordinates are in, if it is known. */
  crs?: Crs;
  /** The file's own coordinates, if `coords` had to be turned into degrees to be measured on the ground. */
  fileCoords?: Float64Array;
}

/** A column to write, with one value for each row of the table. NaN and null are empty cells. */
export interface Column {
  name: string;
  values: ArrayLike<Cell>;
  /** For numeric `values`: that all are 32-bit integers, or that 0 and 1 mean false and true. */
  type?: "integer" | "boolean";
}

export interface WriteOptions {
  /** `--format`. By default the extension decides; without one it is CSV. */
  format?: OutputFormat;
  /** Appended. A name that is taken gets the prefix `quorate_`. */
  add?: readonly Column[];
  /** New values for the columns of these names. */
  replace?: readonly Column[];
  drop?: readonly string[];
  /** Where the rows lie, for formats with a geometry. By default it is detected. */
  points?: TablePoints;
  /** `--no-formula-guard` writes text that a spreadsheet would run as it is. */
  formulaGuard?: boolean;
  onNotice?: OnNotice;
}
