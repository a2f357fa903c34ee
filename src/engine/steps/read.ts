// From the user's files to binary points, a piece at a time.

import { gatherRows, indicesWhere, maxOf, sumOf } from "../../arrays.js";
import { InputError } from "../../errors.js";
import { columnHandle, findColumn, locateRow } from "../../io/columns/lookup.js";
import { tablePoints } from "../../io/columns/points.js";
import { describeCrs, isSameCrs } from "../../io/crs/crs.js";
import { planCsv } from "../../io/formats/csv/pieces.js";
import { checkOptionsApply } from "../../io/formats/parse.js";
import type { PointOptions, Table } from "../../io/types.js";
import { Random } from "../../random.js";
import { readCoordinates } from "../../space/embedding.js";
import { SAMPLES_PER_CELL } from "../cuts.js";
import { geometriesOf } from "../geometries.js";
import { type Layout, type Piece, readPiece, type Source, underOwnName, withOwnName } from "../pieces.js";
import type { Job, Settings } from "../setup.js";

/** A piece of CSV has this many bytes for each point of a tile, so that reading one takes no more memory than solving. */
const BYTES_PER_POINT = 32;
/** Columns are detected on the first piece, which must be large enough to tell. */
const LEAST_PIECE_POINTS = 1024;

/** Cuts one file into pieces. */
export async function scan({ folder }: Job, { source, settings }: { source: Source; settings: Settings }) {
  const { read, tileSize } = settings;
  const path = folder.path(source.file);
  const size = Math.max(tileSize, LEAST_PIECE_POINTS);
  const notices: string[] = [];
  checkOptionsApply(source.format, source.name, read);
  const pieces = await underOwnName(folder, source, async (): Promise<Piece[]> => {
    if (source.format === "parquet") {
      const plan = await (await import("../../io/formats/parquet/pieces.js")).planParquet(path, size / 4);
      return plan.pieces.map((groups) => ({ ...source, format: "parquet", groups, decimal: read.decimal }));
    }
    const onNotice = (text: string) => notices.push(withOwnName(text, folder, source));
    const encoding = source.convertedFrom ? "utf-8" : (read.encoding ?? "utf-8");
    const { skip, head, pieces } = planCsv(path, size * BYTES_PER_POINT, { ...read, encoding, onNotice });
    return pieces.map((range) => ({ ...source, format: "csv", skip, head: { ...head, name: source.name }, range }));
  });
  const head = await readPiece(folder, headOf(pieces[0]));
  return { pieces, columns: head.columns, geometries: geometriesOf(head), notices };
}

/** A piece with the same columns and no rows. */
function headOf(piece: Piece): Piece {
  if (piece.format === "parquet") return { ...piece, groups: { start: 0, end: 0 } };
  return { ...piece, range: { ...piece.range, end: piece.range.start } };
}

export interface Reading {
  layout: Layout;
  options: PointOptions;
  /** The only columns that are needed. */
  needed: string[];
}

/** Settles the columns and the metric on one piece. Null if it has no usable row to tell from. */
export async function detect({ folder }: Job, args: { piece: Piece; settings: Settings; isLast: boolean }) {
  const table = await readPiece(folder, args.piece);
  if (table.rowCount === 0 && !args.isLast) return null;
  const { columns: list, ...given } = args.settings.points;
  const named =
    list !== undefined && table.columns.includes(list) ? [list] : list?.split(",").map((name) => name.trim());
  const notices: string[] = [];
  const onNotice = (text: string) => notices.push(text);
  const found = tablePoints(table, { ...given, columns: named, strict: false, allowEmpty: !args.isLast, onNotice });
  if (found.rows.length === 0) return null;
  const { columns, columnIndices, dims, geographic, metric, crs, fileCoords } = found;
  const handle = (column: number) => columnHandle(table, column);
  const weight = given.weight === undefined ? [] : [findColumn(table, given.weight, "--weight")];
  const { centroids, strict } = given;
  const reading: Reading = {
    layout: { columns, columnIndices, dims, geographic, metric, crs, isConverted: fileCoords !== undefined },
    options: {
      columns: columnIndices.map(handle),
      weight: weight.map(handle)[0],
      metric,
      centroids,
      strict,
      crs: given.crs,
    },
    needed: [...columnIndices, ...weight].map((column) => table.columns[column]),
  };
  return { reading, notices };
}

/** Stores the points of a piece, with their rows within it, and a sample of them. */
export async function read({ folder, key }: Job, args: { piece: Piece; reading: Reading; tileSize: number }) {
  const { piece, reading, tileSize } = args;
  const { layout, options, needed } = reading;
  const notices: string[] = [];
  const onNotice = (text: string) => notices.push(text);
  const table = await readPiece(folder, piece, { columns: needed, onNotice });
  const found = table.rowCount > 0 ? tablePoints(table, { ...options, allowEmpty: true, onNotice }) : undefined;
  const { rows = new Int32Array(0), coords = new Float64Array(0), weights = new Float64Array(0) } = found ?? {};
  const { dims, metric } = layout;
  if (coords.length !== rows.length * dims) {
    throw new InputError(`Points have ${dims} coordinates at first, but ${found?.dims} from ${locateRow(table, 0)}.`);
  }
  if (found?.crs && layout.crs && !isSameCrs(found.crs, layout.crs)) {
    throw new InputError(
      `All points need one coordinate system, but they are in ${describeCrs(layout.crs)} at first, and in ` +
        `${describeCrs(found.crs)} from ${locateRow(table, 0)}. Convert them to one first.`,
    );
  }
  const { least, greatest } = checkedCoordinates(table, rows, () => readCoordinates({ coords, dims }, metric));
  const random = new Random(rows.length + table.lineOf(0));
  const sampled = indicesWhere(rows.length, () => random.fraction() * tileSize < SAMPLES_PER_CELL);
  const file = `${key}.points`;
  const ids = new Float64Array(rows);
  await folder.writeArrays(file, { ids, coords, weights, sample: gatherRows(coords, dims, sampled) });
  const heaviest = maxOf(weights);
  return {
    ...{ file, notices, rows: table.rowCount, points: rows.length, weight: sumOf(weights) },
    ...{ least: Math.min(least, Number.MAX_VALUE), greatest, heaviest },
    heaviestAt: heaviest > 0 ? locateRow(table, rows[weights.indexOf(heaviest)]) : "",
  };
}

/** The library numbers the points of this piece, which would mean nothing to the user. */
function checkedCoordinates<T>(table: Table, rows: Int32Array, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const locate = (_: string, point: string) => `the point at ${locateRow(table, rows[Number(point)])}`;
    throw new InputError(error.message.replace(/\bpoint (\d+)/, locate));
  }
}
