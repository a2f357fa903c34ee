import {
  type AsyncBuffer,
  type FileMetaData,
  parquetMetadataAsync,
  parquetRead,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { InputError } from "../../../errors.js";
import type { Bytes } from "../../files/bytes.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { MemoryTable, type TableParts } from "../../table/memory-table.js";
import type { Cell, ReadOptions } from "../../types.js";
import { counted, reasonOf } from "../../wording.js";
import type { Source } from "../format.js";
import { findPosition, type GeoMetadata, geoColumn, geoMetadata, nativeConverter } from "./geo.js";
import { cellConverter, PARSERS, readAs } from "./values.js";

/** What the writer needs to copy columns without decoding them. */
export interface ParquetSource {
  bytes: Bytes;
  metadata: FileMetaData;
  /** The row groups and the top-level fields that the table holds. */
  groups: RowGroup[];
  fields: SchemaTree[];
  geo?: GeoMetadata;
}

export class ParquetTable extends MemoryTable {
  constructor(
    parts: TableParts,
    readonly source: ParquetSource,
    private readonly firstRow: number,
  ) {
    super(parts);
  }

  override lineOf(row: number): number {
    return this.firstRow + row + 1;
  }
}

/** A part of a file: the row groups `start` to `end − 1`, and perhaps only some columns. */
export interface ParquetPart {
  start?: number;
  end?: number;
  columns?: readonly string[];
}

export function readMetadata(bytes: Bytes, name: string): Promise<FileMetaData> {
  // Without `geoparquet` the schema stays as the file has it, which is what the writer copies.
  return asParquet(name, () => parquetMetadataAsync(asFile(bytes), { geoparquet: false }));
}

export async function readParquet(
  { name, bytes }: Source,
  options: ReadOptions,
  { start = 0, end, columns }: ParquetPart = {},
): Promise<ParquetTable> {
  const metadata = await readMetadata(bytes, name);
  return asParquet(name, async () => {
    const fields = parquetSchema(metadata).children.filter(({ element }) => columns?.includes(element.name) ?? true);
    const groups = metadata.row_groups.slice(start, end).filter((group) => group.num_rows > 0n);
    const source = { bytes, metadata, groups, fields, geo: geoMetadata(metadata) };
    checkSize(source, name);
    const parts: TableParts = {
      name,
      format: "parquet",
      columns: fields.map(({ element }) => element.name),
      cells: await readColumns(source),
      rowCount: countRows(groups),
      position: findPosition(fields, source.geo),
      decimal: options.decimal,
    };
    return new ParquetTable(parts, source, countRows(metadata.row_groups.slice(0, start)));
  });
}

export function countRows(groups: readonly RowGroup[]): number {
  return groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
}

async function asParquet<T>(name: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} cannot be read as Parquet (${reasonOf(error)}). It may be damaged or incomplete.`);
  }
}

function asFile(bytes: Bytes): AsyncBuffer {
  return { byteLength: bytes.length, slice: (start, end) => bytes.read(start, end ?? bytes.length).slice().buffer };
}

function checkSize({ groups, fields }: ParquetSource, name: string): void {
  const names = new Set(fields.map(({ element }) => element.name));
  const chunks = groups.flatMap(({ columns }) => columns.flatMap(({ meta_data }) => meta_data ?? []));
  const wanted = chunks.filter((chunk) => names.has(chunk.path_in_schema[0]));
  const size = wanted.reduce((sum, chunk) => sum + Number(chunk.total_uncompressed_size), 0);
  const values = Math.max(
    countRows(groups),
    wanted.reduce((sum, chunk) => sum + Number(chunk.num_values), 0),
  );
  if (size > LIMITS.heldBytes || values > LIMITS.parquetValues) {
    const limits = `${mebibytes(LIMITS.heldBytes)} or ${counted(LIMITS.parquetValues, "value")}`;
    throw new InputError(`${name} unpacks to more than the limit of ${limits}. Keep fewer columns, or use CSV.`);
  }
}

async function readColumns({ bytes, metadata, groups, fields, geo }: ParquetSource): Promise<ArrayLike<Cell>[]> {
  const top = new Set(fields.map(({ element }) => element));
  const schema = metadata.schema.map((element) => {
    if (!top.has(element)) return readAs(element, false);
    const isWkb = geoColumn(geo, element.name)?.encoding === "WKB";
    return isWkb ? { ...element, logical_type: { type: "GEOMETRY" as const } } : readAs(element, true);
  });
  const rowCount = countRows(groups);
  const columns = new Map(fields.map(({ element }) => [element.name, new Array<Cell>(rowCount)]));
  let firstRow = 0;
  // One group at a time, so that only its pages are unpacked at once.
  for (const group of groups) {
    await parquetRead({
      file: asFile(bytes),
      metadata: { ...metadata, schema, row_groups: [group], num_rows: group.num_rows },
      columns: [...columns.keys()],
      compressors,
      parsers: PARSERS as never,
      onChunk({ columnName, columnData, rowStart }) {
        const cells = columns.get(columnName) ?? [];
        for (let i = 0; i < columnData.length; i++) cells[firstRow + rowStart + i] = columnData[i] ?? null;
      },
    });
    firstRow += Number(group.num_rows);
  }
  return fields.map((field) => {
    const { element } = field;
    const cells = columns.get(element.name) ?? [];
    const convert = nativeConverter(geoColumn(geo, element.name)) ?? cellConverter(field);
    return convert ? cells.map((cell) => (cell === null ? null : convert(cell))) : cells;
  });
}
