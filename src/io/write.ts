import { InputError } from "../errors.js";
import { type Chunks, writeAtomically } from "./atomic.js";
import { csvChunks } from "./csv/write.js";
import { outputFormat } from "./formats.js";
import { type Output, planOutput } from "./output.js";
import type { OutputFormat, Table, WriteOptions } from "./types.js";

/**
 * Writes every row of the table, in order, to a file or to standard output (`-`). A name that ends in `.gz` is
 * gzipped. Returns the names that the added columns were given.
 */
export async function writeTable(table: Table, path: string, options: WriteOptions = {}): Promise<{ added: string[] }> {
  const format = outputFormat(path, options.format);
  const output = planOutput(table, format, options);
  await writeChunks(path, await encode(output, format, path));
  return { added: output.columns.filter(({ place }) => place === undefined).map(({ name }) => name) };
}

async function encode(output: Output, format: OutputFormat, path: string): Promise<Chunks> {
  if (format === "csv" || format === "tsv") return csvChunks(output, { format, allowMark: path !== "-" });
  throw new InputError(`Writing ${format} is not supported.`); // FORMATS
}

export async function writeChunks(path: string, chunks: Chunks): Promise<void> {
  await writeAtomically(path, /\.gz$/i.test(path) ? gzipped(chunks) : chunks);
}

async function* gzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const [{ createGzip }, { pipeline, Readable }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // An error in the source destroys the gzip stream, and so surfaces here.
  yield* pipeline(Readable.from(chunks, { highWaterMark: 2 }), createGzip(), () => {});
}
