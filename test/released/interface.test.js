// All that release 0.1.0 offered must remain. More may be added.
import { fileURLToPath } from "node:url";
import { anonymizeAsync, assign, clusterAsync, verifyAsync } from "quorate";
import { expect, test } from "vitest";
import { MAIN } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { releasedFiles, releasedJson } from "./files.js";
import { exportsOf, fieldsOf, flagsOf } from "./interface.js";

const RELEASED = releasedJson("interface.json");

const lost = (released, present) => released.filter((name) => !present.includes(name));

test("every exported name, member and choice is still declared", () => {
  const present = exportsOf(fileURLToPath(new URL("../..", import.meta.url)));
  for (const [entry, names] of Object.entries(RELEASED.exports)) expect(lost(names, present[entry])).toEqual([]);
});

test.each(Object.entries(RELEASED.exports))("%s still has its functions and classes", async (entry, names) => {
  const present = Object.keys(await import(entry)).map((name) => `${name}()`);
  const values = names.filter((name) => name.endsWith("()"));
  expect(lost(values, present)).toEqual([]);
});

test.each(Object.entries(RELEASED.flags))("quorate %s still has its flags and their choices", (command, flags) => {
  expect(lost(flags, flagsOf(MAIN, command))).toEqual([]);
});

test.each(Object.entries(RELEASED.summaries))("quorate %s --json still has its fields", (line, fields) => {
  expect(lost(fields, fieldsOf(releasedFiles().json(line)))).toEqual([]);
});

const random = seeded(1);
const POINTS = random.list(12, () => [random(), random()]);
const ODD = POINTS.map((_, point) => point % 2);
const { signal } = new AbortController();
const CONTROLS = { seed: 3, threads: 1, signal, onProgress() {} };

const membersOf = (type) =>
  RELEASED.exports.quorate.flatMap((name) => new RegExp(`^${type}\\.(\\w+)$`).exec(name)?.[1] ?? []);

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
  const releases = [masking, { minSize: 3, metric: "haversine" }].map((options) => anonymizeAsync(POINTS, options));
  expect(lost(membersOf("Release"), (await Promise.all(releases)).flatMap(Object.keys))).toEqual([]);
  const options = { metric: "manhattan", maxRadius: 2, groups: ODD, centerGroups: [0, 1] };
  const assignment = assign(POINTS, POINTS.slice(0, 2), options);
  expect(Array.from(assignment.labels)).toEqual(ODD);
  expect(lost(membersOf("Assignment"), Object.keys(assignment))).toEqual([]);
});
