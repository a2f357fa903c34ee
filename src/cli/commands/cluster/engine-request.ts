// From the flags of `quorate cluster` to what the engine takes.
import { checkOptions } from "../../../api/options.js";
import type { Settings } from "../../../engine/setup.js";
import type { Product } from "../../../engine/steps/write.js";
import { InputError } from "../../../errors.js";
import { outputFormat } from "../../../io/formats/index.js";
import { DEFAULT_TILE_SIZE } from "../../flags/engine.js";
import { flagOf } from "../../terminal/wording.js";
import { type ClusterFlags, centersFormat } from "./flags.js";

/** Any other flag is refused, so a new one is never ignored. */
const HONOURED: readonly (keyof ClusterFlags)[] = [
  ...(["engine", "workDir", "tileSize", "minSize", "maxSize", "weight", "seed", "id"] as const),
  ...(["columns", "metric", "crs", "unit", "centroids", "strict"] as const),
  ...(["inputFormat", "encoding", "delimiter", "decimal", "header", "quotes", "ragged"] as const),
  ...(["output", "format", "formulaGuard", "json", "centersOut", "certificateOut"] as const),
];

const HONOURED_VALUES: Record<string, readonly unknown[]> = {
  method: ["auto", "fast"],
  objective: ["radius"],
  centers: ["points"],
  outliers: [0],
};

function checkHonoured(flags: ClusterFlags): void {
  for (const [name, value] of Object.entries(flags)) {
    const values = HONOURED_VALUES[name];
    if (value === undefined || HONOURED.includes(name as keyof ClusterFlags) || values?.includes(value)) continue;
    const advice = name === "threads" ? "Give it to quorate worker." : "Leave it out, or run on one machine.";
    throw new InputError(`--engine does not support ${flagOf(name)}${values ? ` ${value}` : ""}. ${advice}`);
  }
}

export function readSettings(flags: ClusterFlags): Settings {
  checkHonoured(flags);
  const { minSize, maxSize, seed = 0, tileSize = DEFAULT_TILE_SIZE, weight, metric, centroids, strict, id } = flags;
  const { inputFormat: format, encoding, delimiter, decimal, header, ragged } = flags;
  const columns = flags.columns?.join(",");
  checkOptions({ minSize, maxSize, seed, weights: weight === undefined ? undefined : [] });
  return {
    ...{ minSize, maxSize, seed, tileSize, method: flags.method === "fast" ? "fast" : "auto" },
    read: { format, encoding, delimiter, decimal, header, ragged, quotes: flags.quotes === false ? false : undefined },
    points: { weight, metric, crs: flags.crs, centroids, strict, exclude: id === undefined ? [] : [id], columns },
  };
}

/** The table and the centers, as far as they are asked for, by their paths. Their unit waits for the data. */
export function readProducts(flags: ClusterFlags): [path: string, product: Product][] {
  const { output, centersOut, formulaGuard, metric } = flags;
  const describe = (content: Product["content"], path: string, format: string | undefined): [string, Product] => {
    if (format !== "csv" && format !== "tsv" && format !== "parquet") {
      throw new InputError(
        `--engine writes CSV, TSV and Parquet, and ${path === "-" ? "not" : `${path} is`} ${format}.`,
      );
    }
    const product = {
      ...{ content, format, formulaGuard, unit: 1, allowMark: path !== "-" },
      ...{ gzip: /\.gz$/i.test(path), addGeometry: /\.geoparquet$/i.test(path) },
      constants: metric === undefined ? {} : { metric },
    } as Product;
    if (product.gzip && format === "parquet")
      throw new InputError(`Parquet is compressed already. Drop .gz from ${path}.`);
    return [path, product];
  };
  return [
    ...(output === undefined ? [] : [describe("table", output, outputFormat(output, flags.format))]),
    ...(centersOut === undefined ? [] : [describe("centers", centersOut, centersFormat(centersOut, flags))]),
  ];
}
