import { InputError } from "../errors.js";
import type { Input, Options, Result } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { type Demand, readDemands } from "./demands.js";
import type { Distances } from "./distances.js";
import { type Links, readLinks } from "./links.js";
import { OwnDistances } from "./own-distances.js";
import { type Coordinates, Positions, readCoordinates } from "./positions.js";

/** A range of numbers of clusters, both ends included. */
export interface Count {
  least: number;
  most: number;
}

/** What was asked for, as the checks see it, with the defaults filled in. */
export interface Request {
  options: Options;
  distances: Distances;
  /** The size comes first. */
  demands: Demand[];
  freeCenters: boolean;
  count: Count;
  goal?: "fewest" | "most";
  /** How many points may be left out. */
  outliers: number;
  /** With `maxRadius`: what is to be served the most of. */
  served?: "points" | "weight";
  /** Absent if clusters need not be connected. */
  links?: Links;
}

export function hasOwnDistances(input: Input): input is Extract<Input, { matrix: unknown } | { pairs: unknown }> {
  if (typeof input !== "object" || input === null) throw new InputError(`The input is ${input}; pass the points.`);
  return "matrix" in input || "pairs" in input;
}

export function readRequest(distances: Distances, options: Options): Request {
  checkOptions(distances, options);
  const { minSize, siteMinSizes, maxClusters, maxRadius, weights, adjacency } = options;
  const hasFloor = minSize !== undefined || siteMinSizes !== undefined;
  const { clusters = hasFloor || maxClusters !== undefined ? undefined : "fewest" } = options;
  const goal = typeof clusters === "string" ? clusters : undefined;
  const exact = typeof clusters === "number" ? clusters : undefined;
  const count = { least: exact ?? 0, most: Math.min(exact ?? Infinity, maxClusters ?? Infinity) };
  const { serve = weights && !goal && count.most < Infinity ? "weight" : "points" } = options;
  return {
    options,
    distances,
    demands: readDemands(options, distances.pointCount),
    freeCenters: options.centers === "free" || options.objective === "variance",
    count,
    goal,
    outliers: options.outliers ?? (maxRadius === undefined || goal === "fewest" ? 0 : Infinity),
    served: maxRadius === undefined ? undefined : serve,
    links: adjacency && readLinks(adjacency, options.groups),
  };
}

function checkOptions({ pointCount, siteCount }: Distances, options: Options): void {
  const { minSize, clusters, weights, groups, adjacency, quotas = [], siteMinSizes, siteMaxSizes } = options;
  const others = [clusters, options.maxClusters, options.maxSize, options.maxRadius, siteMinSizes, siteMaxSizes];
  if (minSize === undefined ? others.every((limit) => limit === undefined) : !(minSize > 0)) {
    throw new InputError(`minSize is ${minSize}; it must be a number above 0.`);
  }
  if (typeof clusters === "number" ? !Number.isInteger(clusters) : ![undefined, "fewest", "most"].includes(clusters)) {
    throw new InputError(`clusters is ${clusters}; it must be a whole number, "fewest" or "most".`);
  }
  if (options.balance !== undefined && !(shareOf(options.balance) >= 0 && typeof clusters === "number")) {
    throw new InputError(`balance is ${options.balance}; it must be 0 or more, and needs a number of clusters.`);
  }
  const members = Object.fromEntries(quotas.map((quota, i) => [`quotas[${i}].members`, quota.members]));
  checkLengths({ weights, groups, adjacency, ...members }, pointCount, "points");
  checkLengths({ siteMinSizes, siteMaxSizes }, siteCount, "sites");
}

function checkLengths(lists: Record<string, ArrayLike<unknown> | undefined>, length: number, noun: string): void {
  for (const [name, list] of Object.entries(lists)) {
    if (!list || list.length === length) continue;
    throw new InputError(`${name} has ${list.length} entries; it needs one for each of the ${length} ${noun}.`);
  }
}

/** Without groups, the only key is undefined. */
export function byGroup({ options }: Request, points: readonly number[]): Map<unknown, number[]> {
  const lists = new Map<unknown, number[]>();
  for (const point of points) {
    if (!lists.get(options.groups?.[point])?.push(point)) lists.set(options.groups?.[point], [point]);
  }
  return lists;
}

export function readDistances(input: Input, options: Options, scaling: Result["scaling"]): Distances {
  if (hasOwnDistances(input)) return new OwnDistances(input);
  const { metric = "euclidean" } = options;
  if (!["euclidean", "manhattan", "haversine"].includes(metric)) {
    throw new InputError(`metric is "${metric}"; use "euclidean", "manhattan" or "haversine".`);
  }
  const points = readCoordinates(input, "point");
  const sites = options.sites && readCoordinates(options.sites, "site");
  if (metric === "haversine") {
    checkLatitudes(points, "point");
    if (sites) checkLatitudes(sites, "site");
  }
  return new Positions(points, sites, metric, scaling);
}

function checkLatitudes({ coords, dims }: Coordinates, noun: string): void {
  for (let i = 1; dims === 2 && i < coords.length; i += 2) {
    if (Math.abs(coords[i]) <= 90) continue;
    throw new InputError(`The latitude of ${noun} ${i >> 1} is ${coords[i]}; it must lie within ±90.`);
  }
}
