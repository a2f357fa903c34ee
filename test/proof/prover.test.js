// The local search solves most tiny inputs by itself. Here the prover starts with nothing, and each way of deciding a
// subproblem has to do all the work.
import { describe, expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { isComplete, NO_BOUND } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { siteCenters } from "../../dist/proof/centers.js";
import { clusterSizes } from "../../dist/proof/conditions/sizes.js";
import { decide } from "../../dist/proof/decide.js";
import { diskCenters } from "../../dist/proof/disks.js";
import { solveProgram } from "../../dist/proof/highs.js";
import { runTask } from "../../dist/proof/task.js";
import { createRule } from "../../dist/rule/rule.js";
import { readClaim } from "../../dist/verify/claim.js";
import { ballsOf, rivalsOf } from "../../dist/verify/evidence/subproblem/balls.js";
import { failsInEveryCase } from "../../dist/verify/evidence/subproblem/cases.js";
import { canServe } from "../../dist/verify/evidence/subproblem/integer-program.js";
import { readDistances, readRequest } from "../../dist/verify/request.js";
import { optimalRadius, rounding, survey } from "../support/brute-force.js";
import { seeded, tinyCases } from "../support/inputs.js";
import { freeOptimum } from "./free-optimum.js";

const CASES = Number(process.env.QUORATE_CASES ?? 8);

const judgeWith = (steps) => ({
  workLeft: Infinity,
  decide: (subproblem) => decide(subproblem, { steps, nodes: Infinity, seconds: Infinity }, solveProgram),
});

/** Settles a goal for one problem, and returns the last solution that it tells of. */
async function reach(goal, problem, start, judge) {
  let solution = start;
  const tell = (news) => {
    solution = { ...news.solution, centerOf: news.solution.centerOf.slice() };
  };
  const task = { goal, cases: [{ problem, solution }], floor: 0, topLevel: 8, ascends: false };
  expect(await runTask(task, judge, { tell, ask() {} })).toBe(true);
  return solution;
}

async function coverFromNothing(input, options, judge) {
  const [part] = runSync(prepare(input, options)).parts;
  const problem = poseProblem(part, options);
  const nothing = { centerOf: new Int32Array(part.space.size).fill(-1), bound: NO_BOUND };
  return { part, problem, solution: await reach("cover", problem, nothing, judge) };
}

/** Null if it proves that there is no clustering. */
async function solveFromNothing(input, options, judge) {
  const { part, problem, solution: covered } = await coverFromNothing(input, options, judge);
  if (!isComplete(problem, covered)) return null;
  const solution = await reach(options.centers === "free" ? "free" : "sites", problem, covered, judge);
  const spans = new Float64Array(part.space.size);
  const centers = (options.centers === "free" ? diskCenters : siteCenters)(problem);
  centers.measure(solution.centerOf, Int32Array.from(spans.keys()), spans);
  return { radius: part.space.toLength(Math.max(...spans)), bound: solution.bound.length };
}

/** What each of the checker's two methods says of a bound on all points: true if it holds. */
async function recheck(input, options, bound) {
  const request = readRequest(readDistances(input, options), options);
  const points = Array.from({ length: request.distances.pointCount }, (_, point) => point);
  const certificate = { version: 1, kind: "subproblem", bound, points, sites: options.openSites };
  const claim = readClaim(request, certificate, {
    outliers: request.outliers,
    spareWeight: Infinity,
    countAmong: () => request.count,
  });
  const balls = ballsOf(claim);
  const rivals = rivalsOf(claim, balls);
  const cases = failsInEveryCase(claim, balls, rivals);
  let step = cases.next();
  while (!step.done) step = cases.next();
  return { byCases: step.value, byProgram: !(await canServe(claim, balls, rivals, { solve: solveProgram })) };
}

const PLANAR = ["uniform", "ties", "duplicates", "line", "clumps", "spread", "tiny", "huge"];

describe.each([
  [""],
  ["weights"],
  ["maxSize quotas"],
  ["weights maxSize outliers"],
  ["openSites weights"],
  ["matrix outliers"],
  ["pairs openSites maxSize"],
  ["clusters weights outliers"],
  ["balance"],
  ["siteSizes maxClusters"],
  ["adjacency weights"],
  ["adjacency sites clusters"],
  ["free"],
  ["free weights maxSize"],
  ["free quotas outliers"],
])("with constraints [%s]", (text) => {
  const isFree = text.includes("free");
  const constraints = text.split(" ").filter((name) => name && name !== "free");
  const cases = tinyCases(CASES, { constraints, maxPoints: 8, ...(isFree && { shapes: PLANAR }) }).map((each) => ({
    ...each,
    options: isFree ? { ...each.options, centers: "free" } : each.options,
    best: (isFree ? freeOptimum : optimalRadius)(each.input, each.options),
  }));

  test.each([
    ["our own searches first", 1e7],
    ["HiGHS alone", 0],
  ])("%s equals brute force", async (_, steps) => {
    for (const { name, input, options, best } of cases) {
      const found = await solveFromNothing(input, options, judgeWith(steps));
      expect(found === null, name).toBe(best === Infinity);
      for (const length of Object.values(found ?? {})) {
        expect(Math.abs(length - best), name).toBeLessThanOrEqual(rounding(best, options.metric));
      }
    }
  });

  test("the checker accepts the optimum as a bound, and nothing above it", async () => {
    for (const { name, input, options, best } of cases.filter(({ best }) => best > 0 && best < Infinity)) {
      const atBest = await recheck(input, options, best);
      expect(atBest.byProgram, name).toBe(true);
      if (constraints.length === 0) expect(atBest.byCases, name).toBe(true);
      const above = best + 3 * rounding(best, options.metric);
      expect(await recheck(input, options, above), name).toEqual({ byCases: false, byProgram: false });
    }
  });
});

test.each(["weights maxRadius clusters", "weights maxRadius serve", "maxSize fewest", "weights most adjacency"])(
  "with constraints [%s], HiGHS alone finds the best count and service",
  async (text) => {
    for (const { name, input, options } of tinyCases(CASES, { constraints: text.split(" "), maxPoints: 7 })) {
      const { best, lossOf } = survey(input, options);
      const { problem, part, solution } = await coverFromNothing(input, options, judgeWith(0));
      expect(isComplete(problem, solution), name).toBe(best !== null);
      if (!best) continue;
      const labels = [];
      for (const [i, site] of solution.centerOf.entries()) labels[part.pointOrder[i]] = site;
      expect(lossOf(labels), name).toBeCloseTo(lossOf(best.labels), 8);
      if (problem.count?.goal) expect(new Set(labels).size, name).toBe(best.centers.length);
    }
  },
);

test("backtracking and HiGHS agree on inputs too large for one neighbourhood", async () => {
  for (let seed = 0; seed < Math.ceil(CASES / 8); seed++) {
    const random = seeded(seed);
    const points = random.list(60, () => [12 * random(), random()]);
    const results = [];
    for (const steps of [1e7, 0]) results.push(await solveFromNothing(points, { minSize: 4 }, judgeWith(steps)));
    expect(results[0]).toEqual(results[1]);
    expect(await recheck(points, { minSize: 4 }, results[0].bound)).toEqual({ byCases: true, byProgram: true });
  }
});

test.each([
  ["a hair above the minimum", [0.5, 0.5 + 1e-9, 0.25, 0.75], 1, 1],
  ["a hair below it", [0.5, 0.5 - 1e-9, 0.25, 0.75 + 1e-9], 1, 10],
  ["one short of a huge whole minimum", [1e15, 1e15 - 1, 1e15, 1e15 + 1], 2e15, 10],
  ["exactly at it", [1e15, 1e15, 1, 2e15 - 1], 2e15, 1],
])("weights %s are not left to a tolerance", async (_, weights, minSize, radius) => {
  const points = [[0], [1], [10], [11]];
  const best = optimalRadius(points, { minSize, weights });
  expect(best).toBe(radius);
  expect(await solveFromNothing(points, { minSize, weights }, judgeWith(0))).toEqual({ radius, bound: radius });
  expect((await recheck(points, { minSize, weights }, radius)).byProgram).toBe(true);
  expect((await recheck(points, { minSize, weights }, 1.001 * radius)).byProgram).toBe(false);
});

test("a search that is cut short proves nothing", async () => {
  // 41 points cannot be paired off, but only by counting.
  const members = Int32Array.from({ length: 41 }, (_, point) => point);
  const rule = createRule([{ min: 2, max: 2 }], members);
  const subproblem = {
    rule,
    conditions: [clusterSizes(rule, 41)],
    required: new Uint8Array(41).fill(1),
    outliers: 0,
    balls: Array.from(members, (own) => ({ members, site: own, own, mustOpen: false })),
  };
  for (const limits of [
    { nodes: 0, seconds: Infinity },
    { nodes: Infinity, seconds: 0 },
  ]) {
    expect(await decide(subproblem, { steps: 10, ...limits }, solveProgram)).toEqual({ status: "unknown" });
  }
});
