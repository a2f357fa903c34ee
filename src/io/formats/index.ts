// The table of formats. A new one needs a folder, a row here, and its name in `InputFormat` or `OutputFormat`.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are bytes.
import { InputError } from "../../errors.js";
import { extensionOf, isGzipName } from "../files/names.js";
import type { InputFormat, OutputFormat } from "../types.js";
import { quoted } from "../wording.js";
import type { Format } from "./format.js";

type Writable = Format & Required<Pick<Format, "writer">>;

export const ZIP = /^PK\x03\x04/;

const DELIMITED: Omit<Writable, "extensions"> = {
  options: ["encoding", "header", "ragged", "delimiter", "quotes"],
  reader: async () => (await import("./csv/read.js")).readCsv,
  writer: async () => (await import("./csv/write.js")).writeCsv,
};

const JSON_TEXT: Omit<Format, "extensions"> = {
  // RFC 8142 starts each text with a record separator.
  opening: /^[\s\x1e]*(?:\{\s*["}]|\[\s*(?:[[{\]]|-?\d[^\]]*\]\s*(?:\[|$)))/,
  options: ["encoding", "layer"],
  reader: async () => (await import("./json/read.js")).readJson,
};

const JSON_ROWS: Omit<Writable, "extensions"> = {
  ...JSON_TEXT,
  options: ["encoding", "layer", "header", "ragged"],
  writer: async () => (await import("./json/write.js")).writeJson,
};

const KML: Omit<Format, "extensions"> = {
  options: ["encoding", "layer"],
  reader: async () => (await import("./kml/read.js")).readKml,
};

export const FORMATS: Record<InputFormat, Format> & Record<OutputFormat, Writable> = {
  csv: { ...DELIMITED, extensions: ["csv", "txt"] },
  tsv: { ...DELIMITED, extensions: ["tsv", "tab"] },
  json: { ...JSON_ROWS, extensions: ["json"] },
  geojson: {
    ...JSON_TEXT,
    extensions: ["geojson"],
    writer: async () => (await import("./geojson/write.js")).writeGeoJson,
  },
  jsonl: { ...JSON_ROWS, extensions: ["jsonl", "ndjson"] },
  parquet: {
    extensions: ["parquet", "geoparquet", "pq"],
    // A CSV may start with a column named PAR1, but then goes on in printable characters.
    signature: /^PAR1.{0,59}[\0-\x08\x15]/s,
    options: [],
    reader: async () => (await import("./parquet/read.js")).readParquet,
    writer: async () => (await import("./parquet/write.js")).writeParquet,
  },
  xlsx: {
    extensions: ["xlsx"],
    signature: ZIP,
    member: /^xl\/workbook[^/]*\.xml$/,
    options: ["header", "sheet"],
    reader: async () => (await import("./xlsx/read.js")).readXlsx,
    writer: async () => (await import("./xlsx/write.js")).writeXlsx,
  },
  geopackage: {
    extensions: ["gpkg"],
    signature: /^SQLite format 3\0/,
    options: ["layer"],
    reader: async () => (await import("./geopackage/read.js")).readGeoPackage,
    writer: async () => (await import("./geopackage/write.js")).writeGeoPackage,
  },
  shapefile: {
    extensions: ["shp"],
    signature: /^\0\0\x27\x0a/,
    options: ["encoding"],
    reader: async () => (await import("./shapefile/read.js")).readShapefile,
    writer: async () => (await import("./shapefile/write.js")).writeShapefile,
    isSeveralFiles: true,
  },
  flatgeobuf: {
    extensions: ["fgb"],
    signature: /^fgb[\0-\x08]fgb/,
    options: [],
    reader: async () => (await import("./flatgeobuf/read.js")).readFlatGeobuf,
  },
  kml: { ...KML, extensions: ["kml"], opening: /^\s*(?=<).*?<(?:\w+:)?(?:kml|Placemark)[\s>]/s },
  kmz: { ...KML, extensions: ["kmz"], signature: ZIP, member: /^doc\.kml$/i },
  gpx: {
    extensions: ["gpx"],
    opening: /^\s*(?=<).*?<(?:\w+:)?gpx[\s>]/s,
    options: ["encoding", "layer"],
    reader: async () => (await import("./gpx/read.js")).readGpx,
  },
  topojson: { ...JSON_TEXT, extensions: ["topojson"] },
  esrijson: { ...JSON_TEXT, extensions: ["esrijson"] },
  tsplib: {
    extensions: ["tsp"],
    opening: /^[ \t]*(?:NODE_COORD_SECTION\s*$|EDGE_WEIGHT_TYPE\s*:)/m,
    options: ["encoding"],
    reader: async () => (await import("./tsplib/read.js")).readTsplib,
  },
};

export const INPUT_FORMATS = Object.keys(FORMATS) as InputFormat[];
export const OUTPUT_FORMATS = INPUT_FORMATS.filter((format): format is OutputFormat => "writer" in FORMATS[format]);

export function formatOfExtension(path: string): InputFormat | undefined {
  return INPUT_FORMATS.find((format) => FORMATS[format].extensions.includes(extensionOf(path) ?? ""));
}

export function checkFormat(format: string | undefined, known: readonly string[], flag: string): void {
  if (format === undefined || known.includes(format)) return;
  throw new InputError(`${flag} ${quoted(format)} is not one of ${known.join(", ")}.`);
}

/** The format given, or else that of the extension, or CSV if there is none. */
export function outputFormat(path: string, format?: OutputFormat): OutputFormat {
  checkFormat(format, OUTPUT_FORMATS, "--format");
  const wanted = format ?? (extensionOf(path) === undefined ? "csv" : formatOfExtension(path));
  const chosen = OUTPUT_FORMATS.find((name) => name === wanted);
  if (chosen && FORMATS[chosen].isSeveralFiles && (formatOfExtension(path) !== chosen || isGzipName(path))) {
    const ending = FORMATS[chosen].extensions[0];
    throw new InputError(`A ${chosen} is several files, so it cannot go to ${path}. End the name in .${ending}.`);
  }
  if (chosen) return chosen;
  const endings = OUTPUT_FORMATS.map((name) => `.${FORMATS[name].extensions[0]}`).join(", ");
  throw new InputError(
    `Cannot tell what format to write to ${path}. End its name in one of ${endings}, or pass --format.`,
  );
}
