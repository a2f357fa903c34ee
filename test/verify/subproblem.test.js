// Each of the checker's ways of deciding a subproblem has to do all the work here.
import { expect, test } from "vitest";
import { solveProgram } from "../../dist/proof/highs.js";
import { readClaim } from "../../dist/verify/claim.js";
import { ballsOf, rivalsOf } from "../../dist/verify/evidence/subproblem/balls.js";
import { failsInEveryCase } from "../../dist/verify/evidence/subproblem/cases.js";
import { canServe } from "../../dist/verify/evidence/subproblem/integer-program.js";
import { canServeBySubsets } from "../../dist/verify/evidence/subproblem/subsets.js";
import { readDistances, readRequest } from "../../dist/verify/request.js";
import { rounding, survey } from "../support/brute-force.js";
import { tinyCases } from "../support/inputs.js";

const CASES = Number(process.env.QUORATE_CASES ?? 8);

/** Whether each way accepts a bound on all points, for rivals that lose no more than `loss`. */
async function recheck(input, options, bound, loss) {
  const request = readRequest(readDistances(input, options), options);
  const points = Array.from({ length: request.distances.pointCount }, (_, point) => point);
  const certificate = { version: 1, kind: "subproblem", bound, points, sites: options.openSites };
  const claim = readClaim(request, certificate, {
    outliers: request.served === "points" ? loss : request.outliers,
    spareWeight: request.served === "weight" ? loss * (1 + 1e-15) : Infinity,
    countAmong: () => request.count,
  });
  const balls = ballsOf(claim);
  const rivals = rivalsOf(claim, balls);
  const cases = failsInEveryCase(claim, balls, rivals);
  let step = cases.next();
  while (!step.done) step = cases.next();
  return {
    byCases: step.value,
    bySubsets: !canServeBySubsets(claim, balls),
    byProgram: !(await canServe(claim, balls, rivals, { solve: solveProgram })),
  };
}

test.each([
  "clusters",
  "clusters weights maxSize outliers",
  "balance",
  "maxClusters quotas matrix",
  "siteSizes weights openSites",
  "siteSizes clusters outliers",
  "weights maxRadius clusters",
  "weights maxRadius serve maxSize",
  "adjacency",
  "adjacency sites weights outliers",
  "adjacency balance pairs",
])("with %s, the optimum is accepted as a bound, and nothing above it", async (text) => {
  let count = 0;
  for (const { name, input, options } of tinyCases(2 * CASES, { constraints: text.split(" "), maxPoints: 7 })) {
    const { best, lossOf } = survey(input, options);
    if (!(best?.radius > 0)) continue;
    count++;
    const loss = lossOf(best.labels);
    expect(await recheck(input, options, best.radius, loss), name).toMatchObject({ bySubsets: true, byProgram: true });
    const above = await recheck(input, options, best.radius + 3 * rounding(best.radius, options.metric), loss);
    expect(above, name).toEqual({ byCases: false, bySubsets: false, byProgram: false });
  }
  expect(count).toBeGreaterThan(1);
});
