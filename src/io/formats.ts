import { InputError } from "../errors.js";
import type { InputFormat, OutputFormat } from "./types.js";
import { quoted } from "./wording.js";

export const OUTPUT_FORMATS: readonly OutputFormat[] = ["csv", "tsv", "json", "geojson", "jsonl", "parquet", "xlsx"];
export const INPUT_FORMATS: readonly InputFormat[] = [...OUTPUT_FORMATS, "tsplib"];

const EXTENSIONS = new Map<string, InputFormat>([
  ...OUTPUT_FORMATS.map((format) => [format, format] as const),
  ["txt", "csv"],
  ["tab", "tsv"],
  ["ndjson", "jsonl"],
  ["geoparquet", "parquet"],
  ["pq", "parquet"],
  ["tsp", "tsplib"],
]);

function extensionOf(path: string): string | undefined {
  return /[^./\\]\.([^./\\]+)$/.exec(path.replace(/\.gz$/i, ""))?.[1].toLowerCase();
}

export function formatOfExtension(path: string): InputFormat | undefined {
  return EXTENSIONS.get(extensionOf(path) ?? "");
}

export function checkFormat(format: string, known: readonly string[], flag: string): void {
  if (!known.includes(format)) throw new InputError(`${flag} ${quoted(format)} is not one of ${known.join(", ")}.`);
}

/** The format given, or else that of the extension, or CSV if there is none. */
export function outputFormat(path: string, format?: OutputFormat): OutputFormat {
  if (format !== undefined) checkFormat(format, OUTPUT_FORMATS, "--format");
  const chosen = format ?? (extensionOf(path) === undefined ? "csv" : formatOfExtension(path));
  if (chosen !== undefined && chosen !== "tsplib") return chosen;
  const endings = OUTPUT_FORMATS.map((name) => `.${name}`).join(", ");
  throw new InputError(
    `Cannot tell what format to write to ${path}. End its name in one of ${endings}, or pass --format.`,
  );
}
