// Which options work together. Whatever is not supported is refused by name; docs/constraints.md shows the same table.
import { InputError } from "../errors.js";
import { hasOwnDistances } from "../space/own-distances.js";
import type { Input, Options } from "../types.js";

/** An option as messages name it, such as `weights` or `method "flow"`. */
type Feature = string;

/** None of the first features works with any of the second, for the reason given. */
type Refusal = readonly [features: readonly Feature[], others: readonly Feature[], reason: string];

const OWN_DISTANCES = "your own distances";
const SITES = ["sites", "candidate sites"];

const method = (...names: string[]): Feature[] => names.map((name) => `method "${name}"`);

const NETS = method("net", "net-select", "net-prune");
const PUBLISHED = [...NETS, ...method("flow")];

const [MEAN, VARIANCE] = ['objective "mean"', 'objective "variance"'];

const REFUSALS: readonly Refusal[] = [
  [[OWN_DISTANCES], ["metric", "standardize"], "the distances are already measured"],
  [[OWN_DISTANCES], ["sites"], "the distances themselves name the sites (set siteCount)"],
  [['metric "haversine"'], ["standardize"], "degrees on a sphere are already in one unit"],
  [['metric "manhattan"'], ['standardize "mahalanobis"'], "the Mahalanobis distance is Euclidean"],
  [["groups"], SITES, "groups would compete for sites; cluster each group with sites of its own"],
  [["groups"], ["outliers"], "groups would compete for the allowance; use maxRadius, or cluster each group apart"],
  [["epsilon"], method("auto", "fast", "exact", "net-select", "flow"), 'only "net" and "net-prune" have an ε'],
  [["timeLimit"], method("fast", "net", "net-select", "net-prune", "flow"), "it does not search for a proof"],
  [["weights"], method("flow"), 'a flow would split a weight between clusters; use "net" or the default method'],
  [["maxSize"], method("flow"), 'its flow only fills clusters; use "net" or the default method'],
  [[OWN_DISTANCES, ...SITES], PUBLISHED, "it builds nets of the points' coordinates; use the default method"],
  [["outliers", "maxRadius"], PUBLISHED, "a net covers every point; use the default method"],
  [["quotas"], PUBLISHED, "it knows only a cluster's size; use the default method"],
  [[MEAN, VARIANCE], PUBLISHED, "it minimises the radius alone; use the default method"],
  [[MEAN, VARIANCE], ["timeLimit", ...method("exact")], "proofs are about the radius alone"],
  [[MEAN, VARIANCE], ["outliers", "maxRadius"], "points are left out for the sake of the radius alone"],
  [[MEAN], ['centers "free"'], 'its centers are points or sites; objective "variance" has free ones'],
  [[VARIANCE], [OWN_DISTANCES], 'a centroid needs coordinates; use objective "mean"'],
  [[VARIANCE], ["sites", 'centers "points"'], 'its centers are centroids; use objective "mean"'],
  [[VARIANCE], ['metric "manhattan"'], 'a centroid minimises Euclidean distances; use objective "mean"'],
  [['centers "free"'], [OWN_DISTANCES, ...SITES], "the centers are then chosen among given positions"],
  [['centers "free"'], ['metric "manhattan"'], "its enclosing balls are round; use the Euclidean metric"],
  [['centers "free"'], ["maxRadius"], "it chooses whom to serve from centers at points; use outliers"],
  [['centers "free"'], PUBLISHED, "the centers of a net are input points; use the default method"],
];

const ASYNC_ONLY: readonly Feature[] = ["timeLimit", "finishSignal", ...method("exact")];

export function checkSupport(input: Input, options: Options, isAsync: boolean): void {
  const features = featuresOf(input, options);
  for (const [some, others, reason] of REFUSALS) {
    const [feature, other] = [some, others].map((names) => names.find((name) => features.has(name)));
    if (feature && other) throw new InputError(`Using ${feature} with ${other} is not supported: ${reason}.`);
  }
  if (features.has("maxSize") && NETS.some((name) => features.has(name))) checkNetMaxSize(options);
  const needsAsync = ASYNC_ONLY.find((name) => features.has(name)) ?? ((options.threads ?? 1) > 1 && "threads");
  if (!isAsync && needsAsync) {
    throw new InputError(`Using ${needsAsync} needs clusterAsync: cluster does all its work on the calling thread.`);
  }
}

/** The net methods meet a maximum by cutting large clusters into even parts, each of which must keep the minimum. */
function checkNetMaxSize({ method, minSize, maxSize = Infinity, weights }: Options): void {
  if (weights) {
    throw new InputError(
      `Using both weights and maxSize with method "${method}" is not supported: a heavy cluster cannot always be cut into parts that fit; use the default method.`,
    );
  }
  if (maxSize >= 2 * minSize - 1) return;
  throw new InputError(
    `maxSize is ${maxSize}, but method "${method}" needs at least 2 × minSize − 1, which is ${2 * minSize - 1}. The default method takes any.`,
  );
}

function featuresOf(input: Input, options: Options): Set<Feature> {
  const features = new Set<Feature>();
  for (const [name, value] of Object.entries({ ...options, method: options.method ?? "auto" })) {
    const isIdle = (name === "outliers" && value === 0) || (name === "maxSize" && value === Infinity);
    if (value === undefined || (name === "quotas" && options.quotas?.length === 0)) continue;
    // With maxRadius, no outliers is a demand; otherwise it is the default.
    if (isIdle && !(name === "outliers" && options.maxRadius !== undefined)) continue;
    features.add(name);
    if (typeof value === "string") features.add(`${name} "${value}"`);
  }
  if (hasOwnDistances(input)) {
    features.add(OWN_DISTANCES);
    const isOblong = "matrix" in input && input.matrix?.length > 0 && input.matrix[0]?.length !== input.matrix.length;
    if (input.siteCount !== undefined || isOblong) features.add(SITES[1]);
  }
  return features;
}
