// Which options work together. Whatever is not supported is refused by name; docs/constraints.md shows the same table.
import { InputError, unlessRefused } from "../errors.js";
import { hasOwnDistances } from "../space/own-distances.js";
import type { Input, Options } from "../types.js";
import { type Fact, joinPhrases, type Phrase, say } from "../wording/phrase.js";
import { countOf } from "./limits.js";
import { checkOptions } from "./options.js";

/** An option, or an option with one value, such as `weights` or `method "flow"`. */
type Feature = string;

/** Something to ask for instead: its words, and the options that it sets or takes away. */
type Alternative = readonly [words: string | Phrase, changes: Options];

/** None of the first features works with any of the second, for the reason given. */
type Conflict = readonly [features: readonly Feature[], others: readonly Feature[], reason: string, ...Alternative[]];

const OWN_DISTANCES = "distances";
const SITES = ["sites", "siteCount"];

const method = (...names: string[]): Feature[] => names.map((name) => `method "${name}"`);

const NETS = method("net", "net-select", "net-prune");
const PUBLISHED = [...NETS, ...method("flow")];

const MEANS = ['objective "mean"', 'objective "weighted-mean"', 'objective "inertia"'];
const VARIANCE = 'objective "variance"';
const COUNTS = ["clusters", "maxClusters"];
/** A count that is not a goal. */
const NUMBERS = ["number of clusters", "maxClusters"];

const choose = <Name extends "method" | "objective" | "metric">(option: Name, value: Options[Name]): Alternative => [
  [{ option, value }],
  { [option]: value },
];
const MEAN = choose("objective", "mean");
const NET = choose("method", "net");
const DEFAULT_METHOD: Alternative = ["the default method", { method: undefined }];

/** `option` in place of `other`. Any value of it shows whether that is supported. */
const swap = (option: "maxRadius" | "outliers", other: "maxRadius" | "outliers"): Alternative => [
  say`${{ option }} instead`,
  { [option]: 1, [other]: undefined },
];

const CONFLICTS: readonly Conflict[] = [
  [[OWN_DISTANCES], ["metric", "standardize"], "the distances are already measured"],
  [[OWN_DISTANCES], ["sites"], "the distances themselves name the sites (set siteCount)"],
  [['metric "haversine"'], ["standardize"], "degrees on a sphere are already in one unit"],
  [['metric "manhattan"'], ['standardize "mahalanobis"'], "the Mahalanobis distance is Euclidean"],
  [["groups"], SITES, "groups would compete for sites; cluster each group with sites of its own"],
  [
    ["groups"],
    ["outliers"],
    "groups would compete for the allowance, unless each is clustered apart",
    swap("maxRadius", "outliers"),
  ],
  [["groups"], NUMBERS, "groups would compete for the clusters; cluster each group apart"],
  [[...COUNTS, "adjacency"], PUBLISHED, "a net decides its own clusters", DEFAULT_METHOD],
  [["epsilon"], method("auto", "fast", "exact", "net-select", "flow"), 'only "net" and "net-prune" have an ε'],
  [["timeLimit"], method("fast", "net", "net-select", "net-prune", "flow"), "it does not search for a proof"],
  [["weights"], method("flow"), "a flow would split a weight between clusters", NET, DEFAULT_METHOD],
  [["maxSize"], method("flow"), "its flow only fills clusters", NET, DEFAULT_METHOD],
  [[OWN_DISTANCES, ...SITES], PUBLISHED, "it builds nets of the points' coordinates", DEFAULT_METHOD],
  [["outliers", "maxRadius"], PUBLISHED, "a net covers every point", DEFAULT_METHOD],
  [["quotas"], PUBLISHED, "it knows only a cluster's size", DEFAULT_METHOD],
  [[...MEANS, VARIANCE], PUBLISHED, "it minimises the radius alone", DEFAULT_METHOD],
  [
    [VARIANCE],
    method("exact"),
    "its bound is too weak to end a search",
    [[{ option: "timeLimit" }], { method: undefined, timeLimit: 60 }],
  ],
  [[VARIANCE], ["maxRadius"], "a centroid moves with its members, so no reach settles whom it serves", MEAN],
  [MEANS, ['centers "free"'], "its centers are points or sites", choose("objective", "variance")],
  [[VARIANCE], [OWN_DISTANCES], "a centroid needs coordinates", MEAN],
  [[VARIANCE], ["sites", 'centers "points"'], "its centers are centroids", MEAN],
  [[VARIANCE], ['metric "manhattan"'], "a centroid minimises Euclidean distances", MEAN],
  [['centers "free"'], [OWN_DISTANCES, ...SITES], "the centers are then chosen among given positions"],
  [['centers "free"'], ['metric "manhattan"'], "its enclosing balls are round", choose("metric", "euclidean")],
  [['centers "free"'], ["maxRadius"], "it chooses whom to serve from centers at points", swap("outliers", "maxRadius")],
  [['centers "free"'], ["adjacency"], "connected regions are drawn around centers at points or sites"],
  [['centers "free"'], PUBLISHED, "the centers of a net are input points", DEFAULT_METHOD],
];

const ASYNC_ONLY: readonly Feature[] = ["timeLimit", "finishSignal", ...method("exact")];

export function checkSupport(input: Input, options: Options, isAsync: boolean): void {
  const features = featuresOf(input, options);
  const conflict = findConflict(features, options);
  if (conflict) {
    const usable = conflict.alternatives.filter(([, changes]) => accepts({ ...options, ...changes }, { input }));
    const choices = usable.map(([words]) => words);
    throw new InputError(say`${conflict.fault}${usable.length > 0 ? say`; use ${joinPhrases(choices, " or ")}` : ""}.`);
  }
  const needsAsync = firstOf(features, ASYNC_ONLY) ?? ((options.threads ?? 1) > 1 && { option: "threads" });
  if (!isAsync && needsAsync) {
    throw new InputError(say`Using ${needsAsync} needs clusterAsync: cluster does all its work on the calling thread.`);
  }
}

/**
 * Whether `clusterAsync` takes these options. Whatever suggests an option asks this first, so that no advice is refused.
 * `input` matters only if it holds distances, and `dims` only for proofs about free centers.
 */
export function accepts(options: Options, { input = [], dims = 2 }: { input?: Input; dims?: number } = {}): boolean {
  const areValid = unlessRefused(() => {
    checkOptions(options);
    return true;
  });
  if (!areValid) return false;
  const features = featuresOf(input, options);
  const isPlane = dims <= 2 && (options.metric ?? "euclidean") === "euclidean";
  if (
    !isPlane &&
    options.centers === "free" &&
    options.objective !== "variance" &&
    firstOf(features, ["timeLimit", ...method("exact")])
  )
    return false;
  return findConflict(features, options) === undefined;
}

interface Unsupported {
  fault: Phrase;
  alternatives: readonly Alternative[];
}

function firstOf(features: Map<Feature, Fact>, names: readonly Feature[]): Fact | undefined {
  return names.map((name) => features.get(name)).find(Boolean);
}

function findConflict(features: Map<Feature, Fact>, options: Options): Unsupported | undefined {
  for (const [some, others, reason, ...alternatives] of CONFLICTS) {
    const [feature, other] = [some, others].map((names) => firstOf(features, names));
    if (feature && other)
      return { fault: say`Using ${feature} with ${other} is not supported: ${reason}`, alternatives };
  }
  return features.has("maxSize") && firstOf(features, NETS) ? findNetConflict(options) : undefined;
}

/** The net methods meet a maximum by cutting large clusters into even parts, each of which must keep the minimum. */
function findNetConflict({ method, minSize = 1, maxSize = Infinity, weights }: Options): Unsupported | undefined {
  const [net, max] = [{ option: "method", value: method }, { option: "maxSize" }];
  if (weights) {
    const fault = say`Using both ${{ option: "weights" }} and ${max} with ${net} is not supported: a heavy cluster cannot always be cut into parts that fit`;
    return { fault, alternatives: [DEFAULT_METHOD] };
  }
  if (maxSize >= 2 * minSize - 1) return undefined;
  const least = { suggestion: 2 * minSize - 1, of: "maxSize" };
  const fault = say`${max} is ${maxSize}, but ${net} needs at least 2 × ${{ option: "minSize" }} − 1, which is ${least}`;
  return { fault, alternatives: [["the default method, which takes any", DEFAULT_METHOD[1]]] };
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
