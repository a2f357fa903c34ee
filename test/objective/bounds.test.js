// The bounds on the sums, against brute force and against forgery. QUORATE_CASES sets how many cases each test draws.
import { cluster, clusterAsync, verify } from "quorate";
import { describe, expect, test } from "vitest";
import { matching } from "../solve/hard-cases.js";
import { uniform } from "../solver/helpers.js";
import { survey } from "../support/brute-force.js";
import { seeded, tinyCase } from "../support/inputs.js";
import { mixedSum } from "../support/mixes.js";
import { judge } from "../support/properties.js";

const CASES = Number(process.env.QUORATE_CASES ?? 120);
/** Squares of the others' lengths overflow or vanish, and then nothing is proved. */
const ORDINARY = { shapes: ["uniform", "clumps", "line", "ties", "manhattan", "world"] };

/** Such a clustering has no mean, so the exact method refuses. */
function mayServeNoWeight({ objective, weights, outliers = 0, maxRadius }) {
  const weighty = weights?.filter((weight) => weight > 0).length;
  return objective === "weighted-mean" && (weighty <= outliers || (maxRadius !== undefined && weights.includes(0)));
}

test.each([
  ["auto", 0, {}],
  ["exact", 1, ORDINARY],
  ["fast", 2, {}],
])("with the method %s, each answer is valid and each claim true", async (method, turn, settings) => {
  let feasible = 0;
  for (let seed = turn * CASES; seed < (turn + 1) * CASES; seed++) {
    const made = mixedSum(seed, settings);
    if (method === "exact" && mayServeNoWeight(made.options)) continue;
    const { faults, isFeasible, isSettled } = await judge(made, { method });
    expect(faults, made.name).toEqual([]);
    if (method === "exact") expect(isSettled, made.name).toBe(true);
    feasible += Number(isFeasible);
  }
  expect(feasible).toBeGreaterThan(CASES / 3);
});

test("the bound on the variance is sound", async () => {
  const mixes = [[], ["weights"], ["maxSize"], ["outliers"], ["clusters"], ["quotas"], ["groups"], ["adjacency"]];
  for (let seed = 0; seed < CASES; seed++) {
    const shapes = ["uniform", "clumps", "line", "ties"];
    const { name, input, options } = tinyCase(seed, { constraints: seeded(seed).pick(mixes), shapes, maxPoints: 8 });
    const { faults } = await judge({ input, options: { ...options, objective: "variance" } }, { method: "fast" });
    expect(faults, name).toEqual([]);
  }
});

function withEvidence(result, change) {
  const sums = structuredClone(result.certificate.sums);
  change(sums[0]);
  return { ...result, optimal: false, objectiveBound: sums[0].bound, certificate: { ...result.certificate, sums } };
}

const FORGERIES = [
  () => {},
  ({ cases }) => cases.splice(1),
  ({ cases }) => cases.splice(0, cases.length, { prices: cases.at(-1).prices }),
  ({ cases }) => cases.forEach((each) => void Object.assign(each, { prices: each.prices.map((price) => 1e6 * price) })),
  ({ cases }) => cases.forEach((each) => void each.prices.reverse()),
  ({ cases }) => cases.forEach((each) => void each.prices.fill(1e300)),
  ({ cases }) => cases.forEach(({ split }) => void Object.assign(split ?? {}, { site: 0 })),
  (evidence) => Object.assign(evidence, { whole: !evidence.whole }),
  (evidence) => Object.assign(evidence, { kind: "none" }),
  (evidence) => Object.assign(evidence, { kind: "runs" }),
  (evidence) => Object.assign(evidence, { kind: "neighbours", count: 3 }),
  (evidence) =>
    Object.assign(evidence, { kind: "cells", cellOf: evidence.cases[0].prices.map(() => 0), prices: [evidence.bound] }),
];

test("no altered certificate proves a bound above the optimum", async () => {
  let forged = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const { name, input, options } = mixedSum(seed, ORDINARY);
    const result = await clusterAsync(input, options).catch(() => null);
    if (options.groups || result?.certificate.sums[0].kind !== "prices") continue;
    const bound = 1.001 * survey(input, options).rivalRadius(result) + 1e-6;
    for (const [i, forge] of FORGERIES.entries()) {
      const claimed = withEvidence(result, (evidence) => forge(Object.assign(evidence, { bound })));
      expect(verify(input, claimed, options).objectiveBound, `${name}, forgery ${i}`).toBeUndefined();
      forged++;
    }
  }
  expect(forged).toBeGreaterThan(CASES);
});

describe("the cell bound", () => {
  const weights = seeded(1).list(12_000, (i) => i % 7);
  test.each([
    ["balanced means", uniform(12_000, 2, 1), { clusters: 4, balance: 0, objective: "mean" }],
    ["city blocks", uniform(12_000, 2, 2), { minSize: 3000, metric: "manhattan", objective: "mean" }],
    ["weights", uniform(12_000, 2, 3), { clusters: 5, balance: 0.1, weights, objective: "inertia" }],
    ["sizes that the cost ignores", uniform(12_000, 2, 4), { clusters: 4, balance: 0.1, weights, objective: "mean" }],
    ["the globe", uniform(12_000, 2, 5), { clusters: 3, metric: "haversine", objective: "variance" }],
  ])("is near, checked, and cannot be raised past a known clustering, with %s", (_, input, asked) => {
    const options = { ...asked, method: "fast" };
    const result = cluster(input, options);
    expect(result.certificate.sums[0].kind).toBe("cells");
    expect(result.objectiveValue / result.objectiveBound).toBeLessThan(1.35);
    expect(verify(input, result, options)).toMatchObject({ problems: [], objectiveBound: result.objectiveBound });
    const raised = withEvidence(result, (evidence) =>
      Object.assign(evidence, { bound: 1.001 * result.objectiveValue }),
    );
    expect(verify(input, raised, options).problems.join()).toMatch(/may gain more than its prices allow/);
  });
});

test("a matching of two quotas is found and proved", () => {
  const [input, options] = matching(40, 200, { objective: "mean" });
  const result = cluster(input, options);
  expect(verify(input, result, options)).toMatchObject({ problems: [], optimalChecked: true });
});

test("a time limit goes with every objective, and makes neither side worse", async () => {
  const input = uniform(300, 2, 6);
  for (const objective of ["mean", "inertia", "variance"]) {
    const options = { minSize: 5, objective };
    const [first, later] = [
      await clusterAsync(input, options),
      await clusterAsync(input, { ...options, timeLimit: 1 }),
    ];
    expect(verify(input, later, options).problems).toEqual([]);
    expect(later.objectiveValue).toBeLessThanOrEqual(first.objectiveValue * (1 + 1e-12));
    expect(later.objectiveBound).toBeGreaterThanOrEqual(first.objectiveBound * (1 - 1e-12));
  }
});

test("whole totals round up where maxRadius lets nothing be left out, by weight", async () => {
  const matrix = [
    [0, 3, 7],
    [7, 0, Infinity],
    [8, 19, 0],
  ];
  const options = { weights: [2, 1, 1], outliers: 1, maxRadius: 8.5, clusters: 2, objective: "weighted-mean" };
  expect(await judge({ input: { matrix }, options })).toMatchObject({ faults: [], isSettled: true });
});
