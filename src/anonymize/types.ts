import type { Options } from "../types.js";

/** A number, a date or a category. NaN, null and undefined are missing, and so is blank text. */
type Value = number | string | boolean | Date | null | undefined;

/** One array for each record, or all values in one row-major array. */
export type Records = ArrayLike<ArrayLike<Value>> | { coords: ArrayLike<Value>; dims: number };

export interface AnonymizeOptions extends Pick<Options, "groups" | "seed" | "threads" | "signal" | "onProgress"> {
  /** The k of k-anonymity: how many records at least share each released combination. */
  minSize: number;
  /** What stands for a cluster's numbers and dates. The default, `"mean"`, keeps each column's mean. */
  aggregate?: "mean" | "median" | "range";
  /** Gives means and medians no more decimals than their column has. */
  round?: boolean;
  /** The columns, from 0, that are categories whatever they hold. */
  categorical?: ArrayLike<number>;
  /**
   * Whether a missing value is masked like any other, or empties its record. The default is `"empty"` for means and
   * medians of numbers alone, and otherwise `"mask"`.
   */
  missing?: "mask" | "empty";
  /** What becomes of the records of a group that cannot form a cluster. By default the request is refused. */
  smallStrata?: "suppress" | "pool";
  /** For each record, a value that is released as it is but should not be inferred, such as a diagnosis. */
  sensitive?: ArrayLike<Value>;
  /** The l of l-diversity: how many distinct sensitive values each class has at least. */
  diversity?: number;
  /** `"haversine"` takes `[longitude, latitude]` and releases centroids on the sphere. */
  metric?: "euclidean" | "haversine";
  method?: "auto" | "fast";
}

/** Text stands for a category, a range, a set or a prefix, and null for a missing value. */
export type Published = number | string | Date | null;

/** Only `records`, `coords` and `groups` are meant to be published. The rest is worked out from the original values. */
export interface Release {
  /** The new values of each record, or null if it must be left out. The members of a cluster share one array. */
  records: (readonly Published[] | null)[];
  /** The same, row-major, with NaN for all that is not a number. */
  coords: Float64Array;
  dims: number;
  /** With `groups`: what to publish in their place. A set where groups are pooled, and null where one must be hidden. */
  groups?: (string | number | null)[];
  /** The cluster of each record, from 0; −1 if it is emptied or left out. */
  labels: Int32Array;
  /** How many records each cluster has. */
  sizes: Float64Array;
  /** How many records are emptied or left out. */
  suppressed: number;
  /** In percent: the mean of `columnLosses` over the columns that vary, or the share of the variance on the globe. */
  informationLoss: number;
  /** In percent: 100 × SSE / SST for means and medians, and the normalised certainty penalty for all else. */
  columnLosses: number[];
  /** With `"haversine"`: the farthest that any record has moved, in kilometres. */
  maxDisplacement?: number;
  /** With `sensitive`. */
  disclosure?: Disclosure;
}

/** A class is all the records that are published alike, which may be several clusters. */
export interface Disclosure {
  classes: number;
  /** How many classes share a single sensitive value. */
  singleValued: number;
  /** How many records are in classes where one value makes up 90% or more of the sensitive values that are known. */
  skewedRecords: number;
  /** The fewest distinct sensitive values in any class. */
  leastDiversity: number;
}
