// Which options work together. Whatever is not supported is refused by name; docs/constraints.md shows the same table.
import { InputError } from "../errors.js";
import { hasOwnDistances } from "../space/own-distances.js";
import type { Input, Options } from "../types.js";
import { type Fact, type Phrase, say } from "../wording/phrase.js";
import { countOf } from "./limits.js";

/** An option, or an option with one value, such as `weights` or `method "flow"`. */
type Feature = string;

/** None of the first features works with any of the second, for the reason given. */
type Conflict = readonly [features: readonly Feature[], others: readonly Feature[], reason: string | Phrase];

const OWN_DISTANCES = "distances";
const SITES = ["sites", "siteCount"];

const method = (...names: string[]): Feature[] => names.map((name) => `method "${name}"`);

const NETS = method("net", "net-select", "net-prune");
const PUBLISHED = [...NETS, ...method("flow")];

const MEANS = ['objective "mean"', 'objective "weighted-mean"'];
const VARIANCE = 'objective "variance"';
const COUNTS = ["clusters", "maxClusters"];
/** A count that is not a goal. */
const NUMBERS = ["number of clusters", "maxClusters"];
const USE_MEAN = say`use ${{ option: "objective", value: "mean" }}`;

const CONFLICTS: readonly Conflict[] = [
  [[OWN_DISTANCES], ["metric", "standardize"], "the distances are already measured"],
  [[OWN_DISTANCES], ["sites"], "the distances themselves name the sites (set siteCount)"],
  [['metric "haversine"'], ["standardize"], "degrees on a sphere are already in one unit"],
  [['metric "manhattan"'], ['standardize "mahalanobis"'], "the Mahalanobis distance is Euclidean"],
  [["groups"], SITES, "groups would compete for sites; cluster each group with sites of its own"],
  [
    ["groups"],
    ["outliers"],
    say`groups would compete for the allowance; use ${{ option: "maxRadius" }}, or cluster each group apart`,
  ],
  [["groups"], NUMBERS, "groups would compete for the clusters; cluster each group apart"],
  [[...COUNTS, "adjacency"], PUBLISHED, "a net decides its own clusters; use the default method"],
  [["epsilon"], method("auto", "fast", "exact", "net-select", "flow"), 'only "net" and "net-prune" have an ε'],
  [["timeLimit"], method("fast", "net", "net-select", "net-prune", "flow"), "it does not search for a proof"],
  [["weights"], method("flow"), 'a flow would split a weight between clusters; use "net" or the default method'],
  [["maxSize"], method("flow"), 'its flow only fills clusters; use "net" or the default method'],
  [[OWN_DISTANCES, ...SITES], PUBLISHED, "it builds nets of the points' coordinates; use the default method"],
  [["outliers", "maxRadius"], PUBLISHED, "a net covers every point; use the default method"],
  [["quotas"], PUBLISHED, "it knows only a cluster's size; use the default method"],
  [[...MEANS, VARIANCE], PUBLISHED, "it minimises the radius alone; use the default method"],
  [[...MEANS, VARIANCE], ["timeLimit", ...method("exact")], "proofs are about the radius alone"],
  [[VARIANCE], ["maxRadius"], say`a centroid moves with its members, so no reach settles whom it serves; ${USE_MEAN}`],
  [
    MEANS,
    ['centers "free"'],
    say`its centers are points or sites; ${{ option: "objective", value: "variance" }} has free ones`,
  ],
  [[VARIANCE], [OWN_DISTANCES], say`a centroid needs coordinates; ${USE_MEAN}`],
  [[VARIANCE], ["sites", 'centers "points"'], say`its centers are centroids; ${USE_MEAN}`],
  [[VARIANCE], ['metric "manhattan"'], say`a centroid minimises Euclidean distances; ${USE_MEAN}`],
  [['centers "free"'], [OWN_DISTANCES, ...SITES], "the centers are then chosen among given positions"],
  [['centers "free"'], ['metric "manhattan"'], "its enclosing balls are round; use the Euclidean metric"],
  [
    ['centers "free"'],
    ["maxRadius"],
    say`it chooses whom to serve from centers at points; use ${{ option: "outliers" }}`,
  ],
  [['centers "free"'], ["adjacency"], "connected regions are drawn around centers at points or sites"],
  [['centers "free"'], PUBLISHED, "the centers of a net are input points; use the default method"],
];

const ASYNC_ONLY: readonly Feature[] = ["timeLimit", "finishSignal", ...method("exact")];

export function checkSupport(input: Input, options: Options, isAsync: boolean): void {
  const features = featuresOf(input, options);
  const firstOf = (names: readonly Feature[]) => names.map((name) => features.get(name)).find(Boolean);
  for (const [some, others, reason] of CONFLICTS) {
    const [feature, other] = [some, others].map((names) => firstOf(names));
    if (feature && other) throw new InputError(say`Using ${feature} with ${other} is not supported: ${reason}.`);
  }
  if (features.has("maxSize") && NETS.some((name) => features.has(name))) checkNetMaxSize(options);
  const needsAsync = firstOf(ASYNC_ONLY) ?? ((options.threads ?? 1) > 1 && { option: "threads" });
  if (!isAsync && needsAsync) {
    throw new InputError(say`Using ${needsAsync} needs clusterAsync: cluster does all its work on the calling thread.`);
  }
}

/** The net methods meet a maximum by cutting large clusters into even parts, each of which must keep the minimum. */
function checkNetMaxSize({ method, minSize = 1, maxSize = Infinity, weights }: Options): void {
  const [net, max] = [{ option: "method", value: method }, { option: "maxSize" }];
  if (weights) {
    throw new InputError(
      say`Using both ${{ option: "weights" }} and ${max} with ${net} is not supported: a heavy cluster cannot always be cut into parts that fit; use the default method.`,
    );
  }
  if (maxSize >= 2 * minSize - 1) return;
  const least = { suggestion: 2 * minSize - 1, of: "maxSize" };
  throw new InputError(
    say`${max} is ${maxSize}, but ${net} needs at least 2 × ${{ option: "minSize" }} − 1, which is ${least}. The default method takes any.`,
  );
}

function featuresOf(input: Input, options: Options): Map<Feature, Fact> {
  const features = new Map<Feature, Fact>();
  for (const [name, value] of Object.entries({ ...options, method: options.method ?? "auto" })) {
    const isIdle = (name === "outliers" && value === 0) || (name === "maxSize" && value === Infinity);
    if (value === undefined || (name === "quotas" && options.quotas?.length === 0)) continue;
    // With maxRadius, no outliers is a demand; otherwise it is the default.
    if (isIdle && !(name === "outliers" && options.maxRadius !== undefined)) continue;
    features.set(name, { option: name });
    if (typeof value === "string") features.set(`${name} "${value}"`, { option: name, value });
  }
  if (typeof options.clusters === "number") features.set(NUMBERS[0], { option: "clusters", value: options.clusters });
  if (countOf(options)?.goal) features.set("clusters", { option: "clusters", value: countOf(options)?.goal });
  if (hasOwnDistances(input)) {
    features.set(OWN_DISTANCES, { option: OWN_DISTANCES });
    const isOblong = "matrix" in input && input.matrix?.length > 0 && input.matrix[0]?.length !== input.matrix.length;
    if (input.siteCount !== undefined || isOblong) features.set("siteCount", { option: "siteCount" });
  }
  return features;
}
