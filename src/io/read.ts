import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../errors.js";
import { isThreadCount, THREAD_COUNTS } from "../parallel/threads.js";
import { type Bytes, startsWith } from "./bytes.js";
import type { Intent } from "./csv/read.js";
import { checkFormat, INPUT_FORMATS } from "./formats.js";
import { checkOptionsApply, parseText } from "./parse.js";
import { openSource } from "./source.js";
import type { InputFormat, ReadOptions, Table } from "./types.js";

const UNSUPPORTED: [signature: number[], what: string, advice: string][] = [
  [[0xd0, 0xcf, 0x11, 0xe0], "an old (.xls) or password-protected workbook", "Save it as unprotected .xlsx or as CSV"],
  [[0, 0, 0x27, 0x0a], "a shapefile", "Export it as GeoJSON or CSV"],
  [[...Buffer.from("SQLite format 3")], "a GeoPackage or SQLite database", "Export it as GeoJSON or CSV"],
  [[0x28, 0xb5, 0x2f, 0xfd], "compressed with Zstandard", "Unpack it first"],
  [[0xfd, 0x37, 0x7a, 0x58, 0x5a], "compressed with xz", "Unpack it first"],
];

/** Reads a file, or standard input if `path` is `-`. Each format's code is loaded when a file needs it. */
export function readTable(path: string, options: ReadOptions = {}): Promise<Table> {
  return readTableFor(() => ({}), path, options);
}

/** The same, and quicker for a caller who names the columns of the points. */
export async function readTableFor(intent: Intent, path: string, options: ReadOptions): Promise<Table> {
  const { threads } = options;
  if (threads !== undefined && !isThreadCount(threads)) {
    throw new InputError(`--threads is ${threads}; it must be ${THREAD_COUNTS}.`);
  }
  if (options.format !== undefined) checkFormat(options.format, INPUT_FORMATS, "--input-format");
  const name = path === "-" ? "standard input" : path;
  const bytes = await openSource(path, name, threads);
  const format = options.format ?? sniffBinary(bytes, name);
  if (format !== "parquet" && format !== "xlsx")
    return parseText(bytes, name, options, (data) => isAscii(data) || isUtf8(data), intent);
  checkOptionsApply(format, name, options);
  if (format === "xlsx") return (await import("./xlsx/read.js")).readXlsx(bytes, name, options);
  return (await import("./parquet/read.js")).readParquet(bytes, name, options);
}

function sniffBinary(bytes: Bytes, name: string): InputFormat | undefined {
  const head = bytes.read(0, 16);
  if (startsWith(head, [0x50, 0x4b, 3, 4])) return "xlsx";
  // A CSV may start with a column named PAR1, but then goes on in printable characters.
  if (startsWith(head, [0x50, 0x41, 0x52, 0x31]) && bytes.read(4, 64).some((byte) => byte < 9 || byte === 0x15)) {
    return "parquet";
  }
  const [, what, advice] = UNSUPPORTED.find(([signature]) => startsWith(head, signature)) ?? [];
  if (what) throw new InputError(`${name} is ${what}, which is not supported. ${advice}.`);
  return undefined;
}
