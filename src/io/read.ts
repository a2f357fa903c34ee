import { isAscii, isUtf8 } from "node:buffer";
import { existsSync } from "node:fs";
import { InputError } from "../errors.js";
import { isThreadCount, THREAD_COUNTS } from "../parallel/threads.js";
import { decodeUtf8 } from "./files/bytes.js";
import { stemOf } from "./files/names.js";
import { openSource } from "./files/source.js";
import type { Intent, Source } from "./formats/format.js";
import { checkFormat, INPUT_FORMATS, ZIP } from "./formats/index.js";
import { parseTable } from "./formats/parse.js";
import type { Reading, ReadOptions, Table } from "./types.js";

/** Reads a file, or standard input if `path` is `-`. Each format's code is loaded when a file needs it. */
export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return readTableFor(() => ({}), path, options);
}

/** The same, and quicker for a caller who names the columns of the points. */
export async function readTableFor(intent: Intent, path: string, options: Reading): Promise<Table> {
  const { threads } = options;
  if (threads !== undefined && !isThreadCount(threads)) {
    throw new InputError(`--threads is ${threads}; it must be ${THREAD_COUNTS}.`);
  }
  checkFormat(options.format, INPUT_FORMATS, "--input-format");
  const name = path === "-" ? "standard input" : path;
  const bytes = await openSource(path, name, threads);
  const sibling = async (extension: string) => {
    const beside = [extension, extension.toUpperCase()].map((ending) => `${stemOf(path)}.${ending}`).find(existsSync);
    return beside === undefined ? undefined : openSource(beside, beside, threads);
  };
  const source: Source = { name, bytes, intent, isUtf8: (data) => isAscii(data) || isUtf8(data) };
  if (path !== "-") Object.assign(source, { path, sibling });
  if (!ZIP.test(decodeUtf8(bytes.read(0, 4)))) return parseTable(source, options);
  return (await import("./formats/archive.js")).parseArchive(source, options);
}
