// Finds the input files and brings them into the run's folder, since workers read nothing outside it.
import { createReadStream, realpathSync, statSync } from "node:fs";
import { copyFile, link } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../errors.js";
import { startsWith } from "../io/files/bytes.js";
import { canonicalEncoding, strictDecoder } from "../io/files/decoder.js";
import { MARKS } from "../io/files/encoding.js";
import { openOnDisk } from "../io/files/source.js";
import { FORMATS } from "../io/formats/index.js";
import { binaryFormat, textFormat } from "../io/formats/parse.js";
import type { ReadOptions } from "../io/types.js";
import { listFiles } from "./datasets.js";
import type { RunFolder } from "./folder.js";
import type { Source } from "./pieces.js";

export interface InputFile extends Source {
  path: string;
  isGzipped: boolean;
  /** Changes when the file does. */
  stamp: string;
}

export function findInputs(names: readonly string[], options: ReadOptions = {}): InputFile[] {
  const files = listFiles(names).map((listed, i) => ({ ...describe(listed.name, `input-${i}`, options), ...listed }));
  const seen = new Set<string>();
  for (const { path, name, format } of files) {
    if (seen.has(path)) throw new InputError(`${name} is given twice.`);
    if (format !== files[0].format) throw new InputError(`${files[0].name} and ${name} are not in the same format.`);
    seen.add(path);
  }
  return files;
}

function describe(name: string, file: string, given: ReadOptions): Omit<InputFile, "partition"> {
  const bytes = openOnDisk(name);
  const opening = bytes.read(0, 4);
  const format = given.format ?? binaryFormat({ name, bytes }) ?? textFormat(bytes, name);
  if (format !== "csv" && format !== "tsv" && format !== "parquet") {
    const what = FORMATS[format].member ? "a workbook or another zip archive" : format;
    throw new InputError(`--engine reads CSV, TSV and Parquet, and ${name} is ${what}. Convert it first.`);
  }
  const path = realpathSync(name);
  const isGzipped = startsWith(opening, [0x1f, 0x8b]);
  const common = { file, name, path, isGzipped, stamp: stampOf(path) };
  if (format === "parquet") return { ...common, format };
  const [marked] = MARKS.find(([, mark]) => startsWith(opening, mark)) ?? [];
  const encoding = marked ?? canonicalEncoding(given.encoding ?? "utf-8");
  // Reading the file is what refuses UTF-32.
  return { ...common, format: "csv", convertedFrom: ["utf-8", "utf-32"].includes(encoding) ? undefined : encoding };
}

function stampOf(path: string): string {
  const { size, mtimeNs, ino } = statSync(path, { bigint: true, throwIfNoEntry: false }) ?? {};
  return `${ino}-${size}-${mtimeNs}`;
}

/** A hard link shares the file's changes, and rows would then get the results of others. */
export function checkUnchanged(inputs: readonly InputFile[]): void {
  const changed = inputs.find(({ path, stamp }) => stampOf(path) !== stamp);
  if (changed) throw new InputError(`${changed.name} changed during the run. Run again once it is complete.`);
}

export async function bringIn(folder: RunFolder, input: InputFile): Promise<void> {
  if (folder.isDone(input.file) && folder.has(input.file)) return;
  await copyIn(folder, input);
  await folder.finish(input.file, null);
}

/** On the work folder's own disk a hard link does it, and otherwise a copy. Pieces can be cut only from plain UTF-8. */
async function copyIn(folder: RunFolder, { file, path, name, isGzipped, convertedFrom }: InputFile): Promise<void> {
  if (!isGzipped && !convertedFrom) {
    return folder.place(file, (temporary) => link(path, temporary).catch(() => copyFile(path, temporary)));
  }
  const raw = createReadStream(path);
  const bytes = isGzipped ? pipeline(raw, createGunzip({ chunkSize: 2 ** 20 }), () => {}) : raw;
  await folder.write(file, convertedFrom ? decode(bytes, convertedFrom) : bytes).catch((error) => {
    if (error.code === "ERR_ENCODING_INVALID_ENCODED_DATA") {
      throw new InputError(`${name} is not valid ${convertedFrom}. Name its encoding with --encoding.`);
    }
    const isDamaged = String(error.code).startsWith("Z_");
    throw isDamaged ? new InputError(`${name} is a damaged or incomplete gzip file (${error.message}).`) : error;
  });
}

/** Starts with a byte-order mark, which the output then gets too: programs that save other encodings need it. */
async function* decode(bytes: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<string> {
  const decoder = strictDecoder(encoding);
  yield "\ufeff";
  for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}
