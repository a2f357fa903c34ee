// No bound may rest on one run of a floating-point solver.
import { readFileSync } from "node:fs";
import { clusterAsync, verifyAsync } from "quorate";
import { expect, test } from "vitest";
import { decide } from "../../dist/proof/decide.js";
import { solveProgram } from "../../dist/proof/highs.js";
import { addRow, addVariable, emptyProgram } from "../../dist/proof/program.js";
import { refutes } from "../../dist/verify/evidence/subproblem/replay.js";
import { optimalRadius } from "../support/brute-force.js";
import { seeded } from "../support/inputs.js";
import { plantedSubproblem } from "../support/planted.js";

const NO_LIMITS = { nodes: Infinity, seconds: Infinity };

/** The presolve of HiGHS calls a feasible program of this input infeasible. */
const MISJUDGED = {
  points: [
    [10, 31],
    [28, 68],
    [42, 15],
    [92, 94],
    [-33, 23],
    [63, 57],
    [8, 21],
    [24, 24],
    [90, 94],
    [51, 94],
  ],
  options: { minSize: 1000, maxSize: 1000, weights: [161, 42, 191, 216, 648, 456, 352, 42, 286, 606] },
};

test("the input that presolve misjudges gets its true optimum, and the false certificate fails", async () => {
  const { points, options } = MISJUDGED;
  const result = await clusterAsync(points, { ...options, method: "exact" });
  expect(result.radius).toBeCloseTo(51.0882, 4);
  expect(result.radius).toBeCloseTo(optimalRadius(points, options), 9);
  expect(await verifyAsync(points, result, options)).toMatchObject({ valid: true, optimalChecked: true });
  // The wrong figure keeps verify from refuting the bound with the clustering itself.
  const certificate = { version: 1, kind: "subproblem", bound: 54.8178, points: [...points.keys()] };
  const forged = { labels: result.labels, centers: result.centers, unassigned: -1, certificate };
  expect((await verifyAsync(points, forged, options)).problems).toContainEqual(expect.stringMatching(/can serve/));
});

test("no way accepts the program that presolve misjudges as infeasible", async () => {
  const saved = JSON.parse(readFileSync(new URL("../fixtures/misjudged-program.json", import.meta.url), "utf8"));
  const rowLower = saved.rowLower.map((limit) => limit ?? -Infinity);
  const program = { ...saved, rowLower, rowUpper: saved.rowUpper.map((limit) => limit ?? Infinity) };
  const solve = (way) => solveProgram(program, { ...NO_LIMITS, way });
  expect((await solve("once")).status).not.toBe("infeasible");
  for (const way of ["confirmed", "branching", "unreduced"]) expect((await solve(way)).status, way).toBe("feasible");
});

test.each([
  ["our own searches", 2000, 1e6],
  ["HiGHS", 20, 0],
])("planted subproblems with tight weights are answered by %s", async (_, count, steps) => {
  for (let seed = 0; seed < count; seed++) {
    const verdict = await decide(
      plantedSubproblem(seed),
      { steps, ...NO_LIMITS },
      steps > 0 ? undefined : solveProgram,
    );
    expect(verdict.status, `seed ${seed}`).toBe("feasible");
  }
});

test.each(["auto", "exact"])("weights that only rounding lets fit are impossible, with %s", async (method) => {
  const weights = [300000, 100000, 300000, 200002, 300000, 100000, 300002, 100001, 200000, 200000, 300001];
  const points = weights.map((_, i) => [i]);
  const request = clusterAsync(points, { weights, minSize: 1100006, maxSize: 1100007, outliers: 3, method });
  await expect(request).rejects.toMatchObject({ name: "InfeasibleError", proved: true });
});

function randomProgram(random) {
  const program = emptyProgram();
  const variables = random.list(8, () => addVariable(program, { lower: Number(random() < 0.1), cost: random() }));
  const rows = random.list(3, () => {
    const terms = variables.map((variable) => [variable, random.between(-9, 20)]);
    const lower = random.between(0, 30);
    const upper = random.pick([lower, lower + 3, Infinity]);
    addRow(program, lower, terms, upper);
    return { terms, lower, upper };
  });
  const solves = (bits) =>
    variables.every((variable) => ((bits >> variable) & 1) >= program.lower[variable]) &&
    rows.every(({ terms, lower, upper }) => {
      const total = terms.reduce((sum, [variable, coefficient]) => sum + ((bits >> variable) & 1) * coefficient, 0);
      return total >= lower && total <= upper;
    });
  return { program, isFeasible: random.list(256, solves).includes(true) };
}

test("every way agrees with trying all values, and a disproof holds only for an infeasible program", async () => {
  const cases = Array.from({ length: 60 }, (_, seed) => randomProgram(seeded(seed)));
  const feasible = cases.filter(({ isFeasible }) => isFeasible);
  expect(Math.min(feasible.length, cases.length - feasible.length)).toBeGreaterThan(10);
  for (const { program, isFeasible } of cases) {
    const solve = (way) => solveProgram(program, { ...NO_LIMITS, way });
    expect((await solve("once")).status).toBe(isFeasible ? "feasible" : "unknown");
    for (const way of ["confirmed", "branching", "unreduced"]) {
      expect((await solve(way)).status, way).toBe(isFeasible ? "feasible" : "infeasible");
    }
    if (isFeasible) continue;
    const { disproof } = await solve("branching");
    expect(refutes(disproof, program)).toBe(true);
    for (const other of feasible) expect(refutes(disproof, other.program)).toBe(false);
  }
});

test("a disproof may not branch on a variable that takes fractions", async () => {
  const program = emptyProgram();
  addRow(program, 1, [[addVariable(program), 2]], 1);
  const { disproof } = await solveProgram(program, { ...NO_LIMITS, way: "branching" });
  expect(refutes(disproof, program)).toBe(true);
  expect(refutes(disproof, { ...program, whole: [0] })).toBe(false);
});
