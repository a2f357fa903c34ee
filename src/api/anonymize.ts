import { InfeasibleError, InputError } from "../errors.js";
import { lossOnGlobe, lossOnScores, mediansOf } from "../objective/release.js";
import { type Coordinates, isList, readCoordinates } from "../space/embedding.js";
import { gatherRows } from "../space/vector-space.js";
import type { Options, Points, Result } from "../types.js";
import { say } from "../wording/phrase.js";
import { cluster, clusterAsync } from "./cluster.js";
import { CHECKS, checkListOptions, checkOptions, oneOf } from "./options.js";

type Value = number | null | undefined;

/** Like `Points`, but NaN, null and undefined stand for missing values. */
export type Records = ArrayLike<ArrayLike<Value>> | { coords: ArrayLike<Value>; dims: number };

export interface AnonymizeOptions extends Pick<Options, "groups" | "seed" | "threads" | "signal" | "onProgress"> {
  /** The k of k-anonymity: how many records at least share each released combination. */
  minSize: number;
  /** What stands for a cluster's values. The default, `"mean"`, keeps each column's mean. */
  aggregate?: "mean" | "median";
  /** `"haversine"` takes `[longitude, latitude]` and releases centroids on the sphere. */
  metric?: "euclidean" | "haversine";
  method?: "auto" | "fast";
}

/** Only `coords` is meant to be published. The other figures are worked out from the original values. */
export interface Release {
  /** The new values, row-major, in the input's order and units. All are NaN in a record that lacked any. */
  coords: Float64Array;
  dims: number;
  /** The cluster of each record, from 0; −1 if it lacked a value. */
  labels: Int32Array;
  /** How many records each cluster has. */
  sizes: Float64Array;
  /** How many records lacked a value. */
  suppressed: number;
  /** The share of the variance that is lost, in percent: 100 × SSE / SST on z-scores, or on the globe. */
  informationLoss: number;
  /** With `"haversine"`: the farthest that any record has moved, in kilometres. */
  maxDisplacement?: number;
}

/** The complete records, and how to cluster them. */
interface Plan {
  readonly points: Coordinates;
  /** The record of each point, out of `count`. */
  readonly rows: Int32Array;
  readonly count: number;
  readonly options: Options;
}

/**
 * Makes numeric records k-anonymous by microaggregation: standardises the columns, forms clusters of at least `minSize`
 * with the least variance that it can find, and gives each record its cluster's mean. Runs on the calling thread.
 */
export function anonymize(records: Records, options: AnonymizeOptions): Release {
  const plan = planRelease(records, options);
  if ((options.threads ?? 1) > 1) {
    throw new InputError("Using threads needs anonymizeAsync: anonymize does all its work on the calling thread.");
  }
  return release(plan, cluster(plan.points, plan.options), options);
}

/** Gives the same release as `anonymize`, on all cores and without blocking. */
export async function anonymizeAsync(records: Records, options: AnonymizeOptions): Promise<Release> {
  const plan = planRelease(records, options);
  return release(plan, await clusterAsync(plan.points, plan.options), options);
}

const { minSize, groups, seed, threads, signal, onProgress } = CHECKS;

export const ANONYMIZE_CHECKS = {
  minSize,
  aggregate: oneOf("mean", "median"),
  metric: oneOf("euclidean", "haversine"),
  method: oneOf("auto", "fast"),
  ...{ groups, seed, threads, signal, onProgress },
};

function checkAnonymizeOptions(options: AnonymizeOptions): void {
  checkOptions(options, ANONYMIZE_CHECKS);
  if (options.minSize < 2) {
    throw new InputError(say`${{ option: "minSize" }} is 1, which would hide nothing; it must be 2 or more.`);
  }
  if (options.metric === "haversine" && options.aggregate === "median") {
    throw new InputError("A median is not supported for longitude and latitude: it depends on where the map is cut.");
  }
}

function planRelease(records: Records, options: AnonymizeOptions): Plan {
  checkAnonymizeOptions(options);
  const { aggregate: _, groups, metric = "euclidean", ...rest } = options;
  const incomplete = new Set<number>();
  const all = readCoordinates(fillGaps(records, incomplete), metric, "record");
  checkListOptions(options, all.count, undefined);
  const rows = new Int32Array(all.count - incomplete.size);
  for (let row = 0, point = 0; row < all.count; row++) if (!incomplete.has(row)) rows[point++] = row;
  if (incomplete.size > 0 && rows.length < options.minSize) {
    throw new InfeasibleError(
      say`Only ${rows.length} of ${all.count} records are complete, below ${{ option: "minSize", value: rest.minSize }}.`,
    );
  }
  const coords = incomplete.size > 0 ? gatherRows(all.coords, all.dims, rows) : all.coords;
  return {
    points: { ...all, coords, count: rows.length },
    rows,
    count: all.count,
    options: {
      ...rest,
      metric,
      objective: "variance",
      standardize: metric === "haversine" ? undefined : "z-score",
      groups: groups && Array.from(rows, (row) => groups[row]),
    },
  };
}

const isMissing = (value: unknown): boolean => value === null || value === undefined || Number.isNaN(value);

/** Puts 0 for each missing value and notes its record, so that the usual checks can judge all else. */
function fillGaps(records: Records, incomplete: Set<number>): Points {
  const filled = (values: unknown, rowOf: (index: number) => number): unknown => {
    if (!isList(values)) return values;
    let copy: unknown[] | undefined;
    for (let i = 0; i < values.length; i++) {
      if (!isMissing(values[i])) continue;
      copy ??= Array.from(values);
      copy[i] = 0;
      incomplete.add(rowOf(i));
    }
    return copy ?? values;
  };
  if (typeof records === "object" && records !== null && "coords" in records) {
    const { coords, dims } = records;
    return { coords: filled(coords, (index) => Math.floor(index / dims)), dims } as Points;
  }
  return (isList(records) ? Array.from(records, (record, row) => filled(record, () => row)) : records) as Points;
}

function release({ points, rows, count }: Plan, result: Result, { aggregate, metric }: AnonymizeOptions): Release {
  const { dims, sizes } = result;
  const values = aggregate === "median" ? mediansOf(points, result.labels, sizes.length) : result.centerCoords;
  const released = gatherRows(values, dims, result.labels);
  const coords = new Float64Array(count * dims).fill(Number.NaN);
  const labels = new Int32Array(count).fill(-1);
  for (let point = 0; point < rows.length; point++) {
    labels[rows[point]] = result.labels[point];
    for (let axis = 0; axis < dims; axis++) coords[rows[point] * dims + axis] = released[point * dims + axis];
  }
  const loss =
    metric === "haversine"
      ? { informationLoss: lossOnGlobe(points, released), maxDisplacement: result.radius }
      : { informationLoss: lossOnScores(points, released) };
  return { coords, dims, labels, sizes, suppressed: count - rows.length, ...loss };
}
