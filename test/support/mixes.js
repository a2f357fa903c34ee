import { seeded, tinyCase } from "./inputs.js";

/** A tiny case with a random mix of all the constraints that go together. */
export function mixedCase(seed, settings) {
  const random = seeded(seed + 1e6);
  const maybe = (share, ...names) => (random() < share ? [random.pick(names)] : []);
  const constraints = [
    ...maybe(0.45, "weights"),
    ...maybe(0.35, "maxSize"),
    ...maybe(0.35, "sites", "openSites", "siteSizes", "siteSizes"),
    ...maybe(0.25, "matrix", "pairs"),
    ...maybe(0.2, "outliers"),
    ...maybe(0.3, "maxRadius"),
    ...maybe(0.15, "quotas"),
    ...maybe(0.25, "adjacency"),
    ...maybe(0.8, "clusters", "clusters", "balance", "maxClusters", "fewest", "most"),
  ];
  const has = (...names) => names.some((name) => constraints.includes(name));
  if (has("weights") && has("maxRadius")) constraints.push(...maybe(0.5, "serve"));
  if (has("fewest", "most")) constraints.push(...maybe(0.15, "maxClusters"));
  const isShared = has("sites", "openSites", "siteSizes", "outliers", "clusters", "balance", "maxClusters");
  if (!isShared) constraints.push(...maybe(0.4, "groups"));
  return tinyCase(seed, { maxPoints: 8, ...settings, constraints });
}

/** The same, with an objective that is a sum. */
export function mixedSum(seed, settings) {
  const { name, input, options } = mixedCase(seed, settings);
  const objective = seeded(seed + 2e6).pick(["mean", "inertia", options.weights ? "weighted-mean" : "mean"]);
  return { name: `${name}, ${objective}`, input, options: { ...options, objective } };
}
