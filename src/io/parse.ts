// The text formats. Nothing here needs Node, so a web page can read files with it.
import { InputError } from "../errors.js";
import { type Bytes, decodeUtf8 } from "./bytes.js";
import { type Intent, readCsv } from "./csv/read.js";
import { type IsUtf8, toUtf8 } from "./encoding.js";
import { formatOfExtension } from "./formats.js";
import type { InputFormat, ReadOptions, Table } from "./types.js";

/** The formats that each option means something for. */
const APPLIES: [option: keyof ReadOptions, flag: string, formats: InputFormat[]][] = [
  ["sheet", "--sheet", ["xlsx"]],
  ["delimiter", "--delimiter", ["csv", "tsv"]],
  ["header", "--header or --no-header", ["csv", "tsv", "xlsx", "json", "jsonl"]],
  ["encoding", "--encoding", ["csv", "tsv", "json", "geojson", "jsonl", "tsplib"]],
  ["quotes", "--no-quotes", ["csv", "tsv"]],
  ["ragged", "--ragged", ["csv", "tsv", "json", "jsonl"]],
];
const DEFAULTS: ReadOptions = { quotes: true, ragged: false };

export function checkOptionsApply(format: InputFormat, name: string, options: ReadOptions): void {
  for (const [option, flag, formats] of APPLIES) {
    if (options[option] !== undefined && options[option] !== DEFAULTS[option] && !formats.includes(format)) {
      throw new InputError(`${flag} does not apply to ${name}, which is read as ${format}.`);
    }
  }
  if (options.decimal !== undefined && options.decimal !== "." && options.decimal !== ",") {
    throw new InputError(`--decimal is "." or ",", not "${options.decimal}".`);
  }
}

/** With an `intent`, a large CSV is read on all threads. */
export async function parseText(
  raw: Bytes,
  name: string,
  options: ReadOptions = {},
  isUtf8?: IsUtf8,
  intent?: Intent,
): Promise<Table> {
  const text = toUtf8(raw, name, options, isUtf8);
  const format = options.format ?? sniffText(decodeUtf8(text.bytes.read(0, 2 ** 14)), name);
  checkOptionsApply(format, name, options);
  if (format === "tsplib") return (await import("./tsplib.js")).readTsplib(text.bytes, name, options);
  if (format.includes("json"))
    return (await import("./json/read.js")).readJson(text.bytes, name, { ...options, format });
  return readCsv(text, name, { ...options, format }, intent);
}

/** Content outranks the extension, since GeoJSON is often named .json and anything may be named .txt. */
function sniffText(opening: string, name: string): InputFormat {
  const byName = formatOfExtension(name);
  const isJsonName = byName === "json" || byName === "geojson" || byName === "jsonl";
  // biome-ignore lint/suspicious/noControlCharactersInRegex: RFC 8142 starts each text with a record separator.
  if (/^[\s\x1e]*(?:\{\s*["}]|\[\s*(?:[[{\]]|-?\d[^\]]*\]\s*(?:\[|$)))/.test(opening))
    return isJsonName ? byName : "json";
  if (/^\s*<(?:\?xml|!doctype|html|kml|gpx)/i.test(opening)) {
    throw new InputError(`${name} is XML or a web page, which is not supported. Export it as CSV or GeoJSON.`);
  }
  if (/^[ \t]*(?:NODE_COORD_SECTION\s*$|EDGE_WEIGHT_TYPE\s*:)/m.test(opening)) return "tsplib";
  return isJsonName || byName === "tsv" || byName === "tsplib" ? byName : "csv";
}
