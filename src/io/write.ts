import { type Chunks, writeAtomically } from "./atomic.js";
import { csvChunks } from "./csv/write.js";
import { outputFormat } from "./formats.js";
import { type Output, planOutput } from "./output.js";
import type { OutputFormat, Table, WriteOptions } from "./types.js";

const GZIP = /\.gz$/i;

/**
 * Writes every row of the table, in order, to a file or to standard output (`-`). A name that ends in `.gz` is
 * gzipped. Returns the names that the added columns were given.
 */
export async function writeTable(table: Table, path: string, options: WriteOptions = {}): Promise<{ added: string[] }> {
  const format = outputFormat(path, options.format);
  const output = planOutput(table, format, options);
  const chunks = await encode(output, format, path);
  await writeAtomically(path, GZIP.test(path) ? gzipped(chunks) : chunks);
  return { added: output.columns.filter(({ place }) => place === undefined).map(({ name }) => name) };
}

async function encode(output: Output, format: OutputFormat, path: string): Promise<Chunks> {
  if (format === "csv" || format === "tsv")
    return csvChunks(output, { format, allowMark: path !== "-", reuse: !GZIP.test(path) });
  if (format === "xlsx") return (await import("./xlsx/write.js")).xlsxChunks(output);
  if (format === "parquet") {
    const addGeometry = output.table.format === "geojson" || /\.geoparquet$/i.test(path);
    return (await import("./parquet/write.js")).parquetChunks([output], { addGeometry });
  }
  const { geoJsonChunks, jsonChunks } = await import("./json/write.js");
  return format === "geojson" ? geoJsonChunks(output) : jsonChunks(output, format);
}

export async function* gzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const [{ createGzip }, { pipeline, Readable }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // An error in the source destroys the gzip stream, and so surfaces here.
  yield* pipeline(Readable.from(chunks, { highWaterMark: 2 }), createGzip(), () => {});
}
