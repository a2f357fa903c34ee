import { type Chunks, writeAtomically, writeTogether } from "./files/atomic.js";
import { isGzipName } from "./files/names.js";
import { FORMATS, outputFormat } from "./formats/index.js";
import { planOutput } from "./output/plan.js";
import type { Table, WriteOptions } from "./types.js";

/**
 * Writes every row of the table, in order, to a file or to standard output (`-`). A name that ends in `.gz` is
 * gzipped. Returns the names that the added columns were given.
 */
export async function writeTable(table: Table, path: string, options: WriteOptions = {}): Promise<{ added: string[] }> {
  const format = outputFormat(path, options.format);
  const output = planOutput(table, format, options);
  const chunks = (await FORMATS[format].writer())(output, path);
  if (chunks instanceof Map) await writeTogether(path, chunks);
  else await writeAtomically(path, isGzipName(path) ? gzipped(chunks) : chunks);
  return { added: output.columns.filter(({ place }) => place === undefined).map(({ name }) => name) };
}

export async function* gzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const [{ createGzip }, { pipeline, Readable }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  // An error in the source destroys the gzip stream, and so surfaces here.
  yield* pipeline(Readable.from(chunks, { highWaterMark: 2 }), createGzip(), () => {});
}
