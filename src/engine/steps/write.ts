// Joins a piece's rows with their results.
import { gzipSync } from "node:zlib";
import { gatherRows } from "../../arrays.js";
import { pointsAgain } from "../../io/columns/points.js";
import { csvChunks } from "../../io/formats/csv/write.js";
import { centersTable, resultColumns } from "../../io/output/added.js";
import { type Output, planOutput } from "../../io/output/plan.js";
import { createTable } from "../../io/table/memory-table.js";
import type { Cell, Column, OnNotice, Table, TablePoints } from "../../io/types.js";
import { identity } from "../../space/kd-build.js";
import type { Result } from "../../types.js";
import { joinArrays } from "../batch.js";
import type { Partition } from "../datasets.js";
import { type Layout, type Piece, readPiece } from "../pieces.js";
import type { Job } from "../setup.js";
import { CENTER_FIELDS } from "./label.js";

/** One file to write. */
export interface Product {
  content: "table" | "centers";
  format: "csv" | "tsv" | "parquet";
  /** Lengths are divided by this. */
  unit: number;
  formulaGuard?: boolean;
  allowMark: boolean;
  gzip: boolean;
  /** Makes a Parquet file GeoParquet. */
  addGeometry: boolean;
  /** Columns to add that have one value throughout. */
  constants: Record<string, string>;
}

export interface PieceResults {
  piece: Piece;
  index: number;
  firstRow: number;
  /** The file that names the tiles' files of labels. */
  list: string;
  layout: Layout;
  clusterCount: number;
  isWeighted: boolean;
}

type Reader = Pick<Job, "folder">;

/** Writes one piece's run of a CSV or TSV file. Gzip members may be joined just as text may. */
export async function write(job: Job, { results, product }: { results: PieceResults; product: Product }) {
  const notices: string[] = [];
  const output = await outputOf(job, results, product, (text) => notices.push(text));
  const chunks = csvChunks(output, { header: results.index === 0, allowMark: product.allowMark });
  const file = `${job.key}.text`;
  await job.folder.write(file, product.gzip ? gzipEach(chunks) : chunks);
  return { file, rows: output.table.rowCount, notices };
}

function* gzipEach(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  for (const chunk of chunks) if (chunk.length > 0) yield gzipSync(chunk);
}

export async function outputOf(
  job: Reader,
  results: PieceResults,
  product: Product,
  onNotice: OnNotice,
): Promise<Output> {
  const { format, formulaGuard, unit } = product;
  const table = await readPiece(job.folder, results.piece);
  const layout = { ...results.layout, rows: new Int32Array(0), coords: new Float64Array(0), skipped: NONE_SKIPPED };
  // Only a geometry needs the positions themselves.
  const points = product.addGeometry && table.rowCount > 0 ? pointsAgain(table, layout, layout.columnIndices) : layout;
  const stored = readResults(job, results);
  const partition = results.piece.partition.filter(({ name }) => !table.columns.includes(name));
  const numbered = (column: Column): Column => ({
    ...column,
    type: results.clusterCount < 2 ** 31 ? "integer" : undefined,
  });
  const rows = new Int32Array(stored.ids.map((id) => id - results.firstRow));
  const centerRows = new Int32Array(stored.field(0).map((id) => id - results.firstRow));
  if (product.content === "table") {
    const distances = stored.lengths.map((length) => length / unit);
    const [cluster, isCenter, distance] = resultColumns(table, { rows }, { ...stored, distances, centers: [] });
    for (const row of centerRows) (isCenter.values as Float64Array)[row] = 1;
    const add = [...constantColumns(partition, table.rowCount), numbered(cluster), isCenter, distance];
    return planOutput(table, format, { add, points, formulaGuard, onNotice });
  }

  // Each center stands in for its cluster, as a lone member at the cluster's radius.
  const each = identity(new Int32Array(centerRows.length));
  const { dims } = results.layout;
  const distances = stored.field(3).map((length) => length / unit);
  const result = { labels: each, centers: each, distances, sizes: stored.field(2), centerCoords: stored.coords, dims };
  const fileCoords = layout.isConverted ? coordsInFile(table, layout, centerRows) : undefined;
  const centers = centersTable(table, { ...layout, rows: centerRows, fileCoords }, result as Partial<Result> as Result);
  const columns = columnsOf(centers).with(0, { name: centers.columns[0], values: stored.field(1) });
  const constants = Object.entries(product.constants).map(([name, value]) => ({ name, value }));
  const add = constantColumns([...partition, ...constants], each.length);
  const output = planOutput(createTable(columns, centers.position), format, { add, formulaGuard, onNotice });
  // Sizes, radii and coordinates may happen to be whole in the first piece, which sets a Parquet file's types.
  for (let column = 1; column < 3 + dims; column++) {
    const isCount = column === 1 && !results.isWeighted;
    if (!isCount) output.columns[column].numbers = Float64Array.from(columns[column].values as ArrayLike<number>);
  }
  return output;
}

const NONE_SKIPPED = { count: 0, lines: [] };

/** These rows' positions as the file has them, which a trip through degrees would round. */
function coordsInFile(table: Table, layout: TablePoints, rows: Int32Array): Float64Array {
  if (rows.length === 0) return new Float64Array(0);
  const all = pointsAgain(table, layout, layout.columnIndices);
  const pointAt = new Int32Array(table.rowCount);
  for (const [point, row] of all.rows.entries()) pointAt[row] = point;
  const points = rows.map((row) => pointAt[row]);
  return gatherRows(all.fileCoords ?? all.coords, all.dims, points);
}

function constantColumns(constants: Partition, rowCount: number): Column[] {
  return constants.map(({ value, ...column }) => ({ ...column, values: new Array<Cell>(rowCount).fill(value) }));
}

function columnsOf(table: Table): Column[] {
  return table.columns.map((name, column) => ({
    name,
    values: Array.from({ length: table.rowCount }, (_, row) => table.value(row, column)),
  }));
}

/** A piece's results from all tiles. Tile by tile, its centers come in the order of their numbers. */
function readResults({ folder }: Reader, { list, index, layout: { dims } }: PieceResults) {
  const width = CENTER_FIELDS + dims;
  const parts = folder.readJson<string[]>(list).map((file) =>
    folder.readArrays(file, (read) => {
      const [start, end] = read("offsets", index, index + 2);
      const [first, last] = read("centerOffsets", index, index + 2);
      const points = ["ids", "labels", "lengths"].map((name) => read(name, start, end));
      return [...points, read("centers", first * width, last * width)];
    }),
  );
  const [ids, labels, lengths, centers] = parts[0].map((_, i) => joinArrays(parts.map((part) => part[i])));
  const count = centers.length / width;
  const field = (at: number) => new Float64Array(count).map((_, center) => centers[center * width + at]);
  const coords = new Float64Array(count * dims).map(
    (_, i) => centers[Math.floor(i / dims) * width + CENTER_FIELDS + (i % dims)],
  );
  return { ids, labels, lengths, field, coords };
}
