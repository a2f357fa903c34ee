import { InputError } from "../errors.js";
import type { Input, Options, Result } from "../types.js";
import { type Distances, TOLERANCE } from "./distances.js";
import { OwnDistances } from "./own-distances.js";
import { type Coordinates, Positions, readCoordinates } from "./positions.js";

/** Something of which each cluster needs enough: its size, or one quota. */
export interface Demand {
  name: string;
  amountOf(point: number): number;
  min: number;
  max: number;
  /** The share by which a total may miss a limit: 0 if all amounts are whole. */
  tolerance: number;
}

/** What was asked for, as the checks see it. */
export interface Request {
  options: Options;
  distances: Distances;
  /** The size comes first. */
  demands: Demand[];
  freeCenters: boolean;
}

export function hasOwnDistances(input: Input): input is Extract<Input, { matrix: unknown } | { pairs: unknown }> {
  if (typeof input !== "object" || input === null) throw new InputError(`The input is ${input}; pass the points.`);
  return "matrix" in input || "pairs" in input;
}

export function readRequest(distances: Distances, options: Options): Request {
  const { pointCount } = distances;
  const { minSize = 1, maxSize = Infinity, weights, groups, quotas = [] } = options;
  if (!(minSize > 0)) throw new InputError(`minSize is ${minSize}; it must be a number above 0.`);
  const lists = { weights, groups, ...Object.fromEntries(quotas.map((q, i) => [`quotas[${i}].members`, q.members])) };
  for (const [name, list] of Object.entries(lists)) {
    if (list && list.length !== pointCount) {
      throw new InputError(`${name} has ${list.length} entries; it needs one for each of the ${pointCount} points.`);
    }
  }
  const demands = [
    sizeDemand(minSize, maxSize, weights),
    ...quotas.map(({ members, min, name }, i) => ({
      name: `count of ${name ?? `quota ${i}`}`,
      amountOf: (point: number) => (members[point] ? 1 : 0),
      min: Math.ceil(min),
      max: Infinity,
      tolerance: 0,
    })),
  ];
  return { options, distances, demands, freeCenters: options.centers === "free" || options.objective === "variance" };
}

function sizeDemand(min: number, max: number, weights: Options["weights"]): Demand {
  let isWhole = true;
  for (let i = 0; weights && i < weights.length; i++) {
    if (!(Number.isFinite(weights[i]) && weights[i] >= 0)) {
      throw new InputError(`Weight ${i} is ${weights[i]}; it must be finite and 0 or more.`);
    }
    isWhole &&= Number.isSafeInteger(weights[i]);
  }
  const amountOf = weights ? (point: number) => weights[point] : () => 1;
  return { name: "size", amountOf, min: isWhole ? Math.ceil(min) : min, max, tolerance: isWhole ? 0 : TOLERANCE };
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
