import type { ColumnChunk, KeyValue, RowGroup, SchemaElement, SchemaTree } from "hyparquet";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { InputError } from "../../../errors.js";
import { addedName } from "../../output/added.js";
import { rowGeometries, systemOf } from "../../output/geometries.js";
import { distinctNames, type Output, type OutputColumn } from "../../output/plan.js";
import { isEmpty } from "../../table/cells.js";
import { quoted } from "../../wording.js";
import { columnKind, KINDS, type Kind } from "./fields.js";
import { type GeoColumn, geoColumn, geoCrs } from "./geo.js";
import { type ParquetSource, ParquetTable } from "./read.js";

/** A column of the file. It is either encoded from cells, or copied from a Parquet input with its type and bytes. */
interface Field {
  name: string;
  kind: Kind | "copied";
  schema: SchemaElement[];
}

// The writer depends on its own version of the reader, and so has its own copy of these types.
type WriterSchema = ParquetWriter["schema"];
type WriterChunks = ParquetWriter["row_groups"][number]["columns"];

const GROUP_ROWS = 100_000;

export function writeParquet(output: Output, path: string): AsyncIterable<Uint8Array> {
  return parquetChunks([output], { addGeometry: output.table.position?.isGeometry || /\.geoparquet$/i.test(path) });
}

/**
 * One file from the pieces of a table, of which the first sets the types. `addGeometry` also writes positions that are
 * in ordinary columns as a geometry, which makes the file GeoParquet.
 */
export async function* parquetChunks(
  pieces: Iterable<Output> | AsyncIterable<Output>,
  { addGeometry = false } = {},
): AsyncGenerator<Uint8Array> {
  const sink = new ByteWriter();
  const drain = (): Uint8Array => {
    const chunk = sink.getBytes().slice();
    sink.index = 0;
    return chunk;
  };
  let file: ParquetWriter | undefined;
  let fields: Field[] = [];
  for await (const piece of pieces) {
    const output = addGeometry ? withGeometry(piece) : piece;
    const source = output.table instanceof ParquetTable ? output.table.source : undefined;
    if (file) checkSameFields(fields, output, source);
    else {
      fields = planFields(output, source);
      const schema = [{ name: "root", num_children: fields.length }, ...fields.flatMap((field) => field.schema)];
      file = new ParquetWriter({
        writer: sink,
        schema: schema as WriterSchema,
        kvMetadata: keyValues(fields, output, source),
      });
    }
    for (let first = 0, index = 0; first < output.table.rowCount; index++) {
      const group = source?.groups[index];
      const count = group ? Number(group.num_rows) : Math.min(GROUP_ROWS, output.table.rowCount - first);
      const columns = fields.flatMap((field, i) => {
        const column = output.columns[i];
        if (field.kind !== "copied") return encodeChunk(sink, field, column, first, count);
        return source && group ? copyChunks(sink, source, group, column, field.name) : [];
      });
      const size = columns.reduce((sum, { meta_data }) => sum + (meta_data?.total_uncompressed_size ?? 0n), 0n);
      file.row_groups.push({ columns: columns as WriterChunks, total_byte_size: size, num_rows: BigInt(count) });
      file.num_rows += BigInt(count);
      first += count;
      yield drain();
    }
  }
  await file?.finish();
  yield drain();
}

function withGeometry(output: Output): Output {
  const geometries = output.table.position?.columns.length === 1 ? undefined : rowGeometries(output);
  if (!geometries) return output;
  const name = addedName(
    output.columns.map((column) => column.name),
    "geometry",
  );
  return { ...output, columns: [...output.columns, { name, source: -1, value: geometries.at }] };
}

function flatten({ element, children }: SchemaTree): SchemaElement[] {
  return [element, ...children.flatMap(flatten)];
}

function planFields({ table, columns }: Output, source?: ParquetSource): Field[] {
  return distinctNames(columns).map((name, i) => {
    const original = source?.fields[columns[i].source];
    if (original)
      return { name, kind: "copied", schema: flatten({ ...original, element: { ...original.element, name } }) };
    const kind = columnKind(columns[i], table.rowCount);
    return { name, kind, schema: [{ name, repetition_type: "OPTIONAL", ...KINDS[kind].element }] };
  });
}

function checkSameFields(fields: readonly Field[], output: Output, source?: ParquetSource): void {
  const own = planFields(output, source);
  const fits = ({ kind, schema }: Field, i: number): boolean => {
    if (kind === "copied" || own[i].kind === "copied") return JSON.stringify(schema) === JSON.stringify(own[i].schema);
    if (kind === own[i].kind || kind === "text" || (kind === "real" && own[i].kind === "long")) return true;
    return Array.from({ length: output.table.rowCount }, (_, row) => output.columns[i].value(row)).every(isEmpty);
  };
  const misfit = fields.find(
    (field, i) => own.length !== fields.length || own[i].name !== field.name || !fits(field, i),
  );
  if (misfit) {
    throw new InputError(`Column ${quoted(misfit.name)} changes type within ${output.table.name}. Write CSV instead.`);
  }
}

/** The library writes whole row groups, so this has it write a group of one column and takes that group's chunk. */
function encodeChunk(
  sink: ByteWriter,
  field: Field,
  column: OutputColumn,
  first: number,
  count: number,
): ColumnChunk[] {
  const { store } = KINDS[field.kind as Kind];
  const data = Array.from({ length: count }, (_, i) => {
    const cell = column.value(first + i);
    return isEmpty(cell) ? null : store(cell);
  });
  const writer = new ParquetWriter({
    writer: new ByteWriter(),
    schema: [{ name: "root", num_children: 1 }, ...field.schema] as WriterSchema,
  });
  writer.writer = sink;
  const statistics = field.kind !== "geometry";
  writer.write({ columnData: [{ name: field.name, data, statistics, offsetIndex: false }], rowGroupSize: count });
  return writer.row_groups[0].columns;
}

function copyChunks(
  sink: ByteWriter,
  source: ParquetSource,
  group: RowGroup,
  column: OutputColumn,
  name: string,
): ColumnChunk[] {
  return group.columns.flatMap(({ meta_data: chunk }) => {
    if (chunk?.path_in_schema[0] !== source.fields[column.source].element.name) return [];
    const start = chunk.dictionary_page_offset || chunk.data_page_offset;
    const shift = BigInt(sink.offset) - start;
    sink.appendBytes(source.bytes.read(Number(start), Number(start + chunk.total_compressed_size)));
    // Indexes and filters lie outside the chunk, and statistics are not read back exactly, so none is carried over.
    const { type, encodings, codec, num_values, total_uncompressed_size, total_compressed_size } = chunk;
    const meta_data = {
      ...{ type, encodings, codec, num_values, total_uncompressed_size, total_compressed_size },
      path_in_schema: [name, ...chunk.path_in_schema.slice(1)],
      data_page_offset: chunk.data_page_offset + shift,
      dictionary_page_offset: chunk.dictionary_page_offset ? start + shift : undefined,
    };
    return [{ file_offset: 0n, meta_data }];
  });
}

function keyValues(fields: readonly Field[], output: Output, source?: ParquetSource): KeyValue[] | undefined {
  const { table, points } = output;
  const places = table.position?.columns ?? points?.columnIndices;
  const system = places && systemOf(table, places, points);
  const geometries = fields.flatMap(({ name, kind }): [string, GeoColumn][] => {
    const own = geoColumn(source?.geo, name);
    // A system that the user gave replaces only one that the file left open.
    const isNamedByUser = points?.crs && name === source?.geo?.primary_column && !table.position?.crs && system;
    const original = own && isNamedByUser ? { ...own, crs: geoCrs(system) } : own;
    if (kind === "copied" && original) {
      const { covering, ...rest } = original;
      const isCovered = Object.values(covering?.bbox ?? {}).every(([box]) =>
        fields.some((field) => field.name === box),
      );
      return [[name, isCovered ? original : rest]];
    }
    const crs = original ? original.crs : system && geoCrs(system);
    return kind === "geometry" ? [[name, { encoding: "WKB", geometry_types: [], crs }]] : [];
  });
  // Other programs' metadata describes the old schema. That of pandas still fits, and holds its index.
  const kept = output.edited ? [] : (source?.metadata.key_value_metadata?.filter(({ key }) => key === "pandas") ?? []);
  if (geometries.length === 0) return kept.length > 0 ? kept : undefined;
  const [primary] = geometries.find(([name]) => name === source?.geo?.primary_column) ?? geometries[0];
  const geo = {
    version: source?.geo?.version ?? "1.1.0",
    primary_column: primary,
    columns: Object.fromEntries(geometries),
  };
  return [...kept, { key: "geo", value: JSON.stringify(geo) }];
}
