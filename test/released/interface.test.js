// All that a release offered must remain. More may be added.
import { fileURLToPath } from "node:url";
import { anonymizeAsync, assign, clusterAsync, verifyAsync } from "quorate";
import { describe, expect, test } from "vitest";
import { MAIN } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { RELEASES } from "./files.js";
import { exportsOf, fieldsOf, flagsOf } from "./interface.js";

const lost = (released, present) => released.filter((name) => !present.includes(name));

describe.each(RELEASES)("of release $name", (release) => {
  const { exports, flags, summaries } = release.json("interface.json");

  test("every exported name, member and choice is still declared", () => {
    const present = exportsOf(fileURLToPath(new URL("../..", import.meta.url)));
    for (const [entry, names] of Object.entries(exports)) expect(lost(names, present[entry])).toEqual([]);
  });

  test.each(Object.entries(exports))("%s still has its functions and classes", async (entry, names) => {
    const present = Object.keys(await import(entry)).map((name) => `${name}()`);
    const values = names.filter((name) => name.endsWith("()"));
    expect(lost(values, present)).toEqual([]);
  });

  test.each(Object.entries(flags))("quorate %s still has its flags and their choices", (command, names) => {
    expect(lost(names, flagsOf(MAIN, command))).toEqual([]);
  });

  test.each(Object.entries(summaries))("quorate %s --json still has its fields", (line, fields) => {
    expect(lost(fields, fieldsOf(release.files().json(line)))).toEqual([]);
  });
});

const random = seeded(1);
const POINTS = random.list(12, () => [random(), random()]);
const ODD = POINTS.map((_, point) => point % 2);
const { signal } = new AbortController();
const CONTROLS = { seed: 3, threads: 1, signal, onProgress() {} };

const EXPORTED = RELEASES.flatMap(({ json }) => json("interface.json").exports.quorate);
const membersOf = (type) => EXPORTED.flatMap((name) => new RegExp(`^${type}\\.(\\w+)$`).exec(name)?.[1] ?? []);

const REQUESTS = [
  {
    maxSize: 9,
    weights: ODD.map((odd) => 1 + odd),
    metric: "manhattan",
    quotas: [{ members: ODD, min: 1, name: "odd" }],
  },
  { sites: POINTS.slice(0, 4), openSites: [1], outliers: 1, metric: "haversine" },
  { groups: ODD, maxRadius: 2, standardize: "z-score" },
  { centers: "free", standardize: "mahalanobis" },
  { clusters: 3, balance: 0.25 },
  { clusters: "fewest", maxSize: 5 },
  { clusters: "most", maxClusters: 3 },
  { maxRadius: 0.3, weights: ODD.map((odd) => 1 + odd), serve: "weight" },
  { sites: POINTS.slice(0, 3), siteMinSizes: [3, 4, 0], siteMaxSizes: [5, 6, Infinity] },
  { adjacency: POINTS.map((_, point) => (point > 0 ? [point - 1] : [])) },
  { objective: "weighted-mean", weights: ODD.map((odd) => 1 + odd) },
  { timeLimit: 60, finishSignal: signal, ...CONTROLS },
  ...["auto", "fast", "exact", "net-select", "flow"].map((method) => ({ method })),
  ...["net", "net-prune"].map((method) => ({ method, epsilon: 0.5 })),
  ...["radius", "mean", "variance"].map((objective) => ({ objective })),
].map((options) => ({ minSize: 3, ...options }));

test("every option is still taken, and a result has every field", async () => {
  expect(lost(membersOf("Options"), REQUESTS.flatMap(Object.keys))).toEqual([]);
  const fields = [];
  for (const options of REQUESTS) {
    const result = await clusterAsync(POINTS, options);
    expect(await verifyAsync(POINTS, result, options)).toMatchObject({ valid: true, boundChecked: true });
    fields.push(...Object.keys(result));
  }
  expect(lost(membersOf("Result"), fields)).toEqual([]);
});

test("so it is with anonymize and assign", async () => {
  const masking = { minSize: 3, aggregate: "median", method: "fast", groups: ODD, ...CONTROLS };
  const requests = [
    { ...masking, round: true, missing: "mask", smallStrata: "pool" },
    { minSize: 3, aggregate: "range", categorical: [1], sensitive: ODD, diversity: 2 },
    { minSize: 3, metric: "haversine" },
  ];
  expect(lost(membersOf("AnonymizeOptions"), requests.flatMap(Object.keys))).toEqual([]);
  const releases = requests.map((options) => anonymizeAsync(POINTS, options));
  expect(lost(membersOf("Release"), (await Promise.all(releases)).flatMap(Object.keys))).toEqual([]);
  const options = { metric: "manhattan", maxRadius: 2, groups: ODD, centerGroups: [0, 1] };
  const assignment = assign(POINTS, POINTS.slice(0, 2), options);
  expect(Array.from(assignment.labels)).toEqual(ODD);
  expect(lost(membersOf("Assignment"), Object.keys(assignment))).toEqual([]);
});
