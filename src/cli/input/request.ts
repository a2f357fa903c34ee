// From a file and flags to what the library takes.
import { InfeasibleError, InputError } from "../../errors.js";
import type { Regions } from "../../io/areas/regions.js";
import { usableRows } from "../../io/columns/points.js";
import { CrsConflict } from "../../io/columns/system.js";
import { type Table, type TablePoints, tablePoints } from "../../io/index.js";
import { addNestedColumns } from "../../io/table/nested.js";
import type { UsableRows } from "../../io/types.js";
import { quoted, quotedList } from "../../io/wording.js";
import type { Input, Options, Quota, Result } from "../../types.js";
import type { QuotaFlag, RequestFlags } from "../flags/groups.js";
import { notice } from "../terminal/print.js";
import { chooseUnit, fromUnit, type Unit } from "../terminal/units.js";
import { flagOf } from "../terminal/wording.js";
import { readOwnDistances } from "./distances.js";
import { readSites, type Sites } from "./sites.js";
import { columnList, groupColumns, keyReader, readGroups, readMainTable } from "./tables.js";
import { textAsCoordinate } from "./text-column.js";

/** Point `i` is row `points.rows[i]` of `table`. */
export interface Request {
  table: Table;
  /** Has no coordinates with `--distances`. */
  points: UsableRows | TablePoints;
  sites?: Sites;
  /** With `--contiguous` or `--neighbours`. */
  regions?: Regions;
  input: Input;
  options: Options;
  metric: Result["metric"];
  unit: Unit | null;
  flags: RequestFlags;
}

/** The flags that the library takes as they are. */
const AS_GIVEN = [
  ...(["minSize", "maxSize", "clusters", "maxClusters", "balance", "outliers", "serve"] as const),
  ...(["standardize", "centers", "objective", "method", "timeLimit", "epsilon", "seed", "threads"] as const),
];

/** Reads the file and every other file that the flags name. `hidden` names columns that are not coordinates. */
export async function readRequest(
  file: string,
  flags: RequestFlags,
  hidden: (table: Table) => string[] = () => [],
): Promise<Request> {
  checkCombination(file, flags);
  const table = await readMainTable(file, flags);
  const { weight, strict, distances } = flags;
  const lists = [flags.columns ?? [], flags.by ?? []].flat().flatMap((list) => columnList(table, list));
  addNestedColumns(table, [weight, flags.id, ...lists, ...(flags.quota ?? []).map(({ column }) => column)]);
  const located = distances === undefined ? readPoints(table, flags, hidden(table)) : undefined;
  const usable: Request["points"] = located ?? usableRows(table, { weight, strict, onNotice: notice });
  const metric = located?.metric ?? "custom";
  if (metric === "haversine" && flags.standardize && flags.metric === undefined) {
    throw new InputError(
      "--standardize is not for longitude and latitude. To take them as plain numbers, add --metric euclidean.",
    );
  }
  const unit = chooseUnit(metric, flags.unit, flags.standardize ? undefined : located?.crs);
  const sites = flags.sites === undefined ? undefined : await readSites(flags.sites, flags, located);
  const optionsFor = (points: UsableRows): Options => ({
    ...Object.fromEntries(AS_GIVEN.map((name) => [name, flags[name]])),
    metric: located?.metric,
    weights: points.weights,
    sites: sites && "coords" in sites.points ? coordinatesOf(sites.points) : undefined,
    openSites: sites?.mustOpen,
    siteMinSizes: sites?.minSizes,
    siteMaxSizes: sites?.maxSizes,
    maxRadius: flags.maxRadius === undefined ? undefined : fromUnit(flags.maxRadius, unit),
    groups: flags.by && readGroups(table, points.rows, flags.by),
    quotas: flags.quota?.map((quota) => readQuota(table, points, quota)),
  });
  const forAll = optionsFor(usable);
  const regions = isConnected(flags)
    ? await (await import("./regions.js")).readRegions(table, usable, forAll, flags)
    : undefined;
  const points = regions?.points ?? usable;
  const input = located ? coordinatesOf(points as TablePoints) : await readOwnDistances(table, points, sites, flags);
  const options = { ...(points === usable ? forAll : optionsFor(points)), adjacency: regions?.adjacency };
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return { table, points, sites, regions, input, options: given, metric, unit, flags };
}

function isConnected({ contiguous, neighbours }: RequestFlags): boolean {
  return contiguous !== undefined || neighbours !== undefined;
}

export function coordinatesOf({ coords, dims }: TablePoints): { coords: Float64Array; dims: number } {
  return { coords, dims };
}

export function readPoints(
  table: Table,
  flags: RequestFlags,
  hidden: string[] = [],
  hasCounterparts = flags.sites !== undefined && flags.distances === undefined,
): TablePoints {
  const { weight, metric, strict, id, by, quota = [] } = flags;
  const centroids = flags.centroids ?? isConnected(flags);
  const columns = flags.columns === undefined ? undefined : columnList(table, flags.columns);
  const named: [flag: string, names: string[]][] = [
    ["--id", id === undefined ? [] : [id]],
    ["--quota", quota.map(({ column }) => column)],
  ];
  // Looked up here, so that a misspelt name is reported with its flag.
  for (const [flag, names] of named) for (const name of names) keyReader(table, name, flag);
  const exclude = [...hidden, ...groupColumns(table, by), ...named.flatMap(([, names]) => names)];
  const options = { columns, weight, exclude, metric, centroids, strict, onNotice: notice };
  try {
    return tablePoints(table, { ...options, crs: flags.crs });
  } catch (error) {
    // Then --crs is for the other file, and is refused if that has no use for it either.
    if (error instanceof CrsConflict && hasCounterparts) return tablePoints(table, options);
    throw (error instanceof InputError && textAsCoordinate(table, columns ?? [], flags)) || error;
  }
}

const LIMITS = ["minSize", "maxSize", "clusters", "maxClusters", "maxRadius", "siteMinSize", "siteMaxSize"] as const;

const NEEDS: [flag: keyof RequestFlags, needed: keyof RequestFlags][] = [
  ["siteColumns", "sites"],
  ["openSites", "sites"],
  ["siteId", "sites"],
  ["siteMinSize", "sites"],
  ["siteMaxSize", "sites"],
  ["distanceColumns", "distances"],
  ["distanceColumns", "id"],
  ["symmetric", "distances"],
  ["tolerance", "contiguous"],
  ["neighbourColumns", "neighbours"],
];

function checkCombination(file: string, flags: RequestFlags): void {
  const has = (name: keyof RequestFlags) => flags[name] !== undefined;
  if (!LIMITS.some(has)) {
    throw new InputError("Say what clusters you want: give --min-size, --clusters, --max-size or --max-radius.");
  }
  for (const [name, needed] of NEEDS) {
    if (has(name) && !has(needed)) throw new InputError(`${flagOf(name)} needs ${flagOf(needed)} too.`);
  }
  if (has("islands") && !isConnected(flags)) {
    throw new InputError("--islands needs --contiguous or --neighbours too.");
  }
  const unused = (["metric", "standardize", "siteColumns"] as const).find((name) => has(name) && has("distances"));
  if (unused) throw new InputError(`${flagOf(unused)} has no effect on the distances in --distances. Leave one out.`);
  if (has("distances") && has("sites") && has("id") !== has("siteId")) {
    throw new InputError("--distances is joined to the points and the sites by their ids. Give --id and --site-id.");
  }
  if (has("symmetric") && has("sites")) {
    throw new InputError("--symmetric is for distances between the points. With --sites there is no way back to give.");
  }
  checkStandardInput([file, flags.sites, flags.distances, flags.neighbours]);
}

export function checkStandardInput(paths: readonly (string | undefined)[]): void {
  if (paths.filter((path) => path === "-").length > 1) throw new InputError("Only one file can be standard input (-).");
}

function readQuota(table: Table, { rows }: UsableRows, { column, value, min }: QuotaFlag): Quota {
  const read = keyReader(table, column, "--quota");
  const members = Uint8Array.from(rows, (row) => Number(read(row).trim() === value.trim()));
  if (members.includes(1)) return { members, min, name: `${column}=${value}` };
  const values = quotedList([...new Set(Array.from(rows, read))], 10);
  throw new InfeasibleError(`--quota asks for ${quoted(value)} in ${quoted(column)}, which holds only ${values}.`);
}
