// Checks the bound on an objective that is a sum over the points.
import type { SumEvidence } from "../../types.js";
import { say } from "../../wording/phrase.js";
import type { Allowance } from "../claim.js";
import type { Clustering, Measured } from "../clustering.js";
import { narrowed, total } from "../demands.js";
import { range, TOLERANCE } from "../distances.js";
import type { Finding } from "../evidence/index.js";
import type { Problems } from "../problems.js";
import { byGroup, type Request } from "../request.js";
import { losingAsMuch } from "../service-bound.js";
import { examineCells } from "./cells.js";
import type { SumClaim } from "./claim.js";
import { examineNeighbours } from "./neighbours.js";
import { examinePrices } from "./prices.js";
import { examineRuns } from "./runs.js";

const KINDS = new Map<string, (claim: SumClaim) => Finding>([
  [
    "none",
    ({ evidence: { bound } }) => (bound === 0 ? {} : { flaw: `it gives no evidence for its bound of ${bound}` }),
  ],
  ["prices", examinePrices],
  ["cells", examineCells],
  ["neighbours", examineNeighbours],
  ["runs", examineRuns],
]);

export function objectiveValueOf({ options, demands }: Request, measured: Measured): number {
  const { objective = "radius" } = options;
  if (objective === "radius") return measured.radius;
  if (objective === "mean") return measured.meanDistance;
  if (objective === "weighted-mean") return measured.weightedMeanDistance;
  const weightOf = objective === "inertia" ? demands[0].amountOf : () => 1;
  return measured.distances.reduce(
    (sum, length, point) => (length > 0 && weightOf(point) > 0 ? sum + weightOf(point) * length ** 2 : sum),
    0,
  );
}

/** How far another correct computation of the objective may differ from this value. */
export function objectiveSlack({ options, distances, demands }: Request, { radius }: Measured, value: number): number {
  const { objective } = options;
  if (objective !== "inertia" && objective !== "variance")
    return TOLERANCE * value + distances.slack(radius) - TOLERANCE * radius;
  const weight =
    objective === "inertia" ? total(range(distances.pointCount), demands[0].amountOf) : distances.pointCount;
  const noise = distances.slack(radius) - TOLERANCE * radius;
  return 2 * TOLERANCE * value + noise * (2 * Math.sqrt(weight * value) + noise * weight);
}

/** Returns the bound that the certificate proves, if it does. The radius has `lowerBound` instead. */
export function checkObjective(
  request: Request,
  result: Clustering,
  measured: Measured,
  problems: Problems,
): number | undefined {
  const { objective = "radius" } = request.options;
  const { objectiveValue, objectiveBound, lowerBound, certificate } = result;
  const value = objectiveValueOf(request, measured);
  const slack = objectiveSlack(request, measured, value);
  if (objectiveValue !== undefined && objectiveValue !== value && !(Math.abs(objectiveValue - value) <= slack)) {
    problems.add(`The objective's value is given as ${objectiveValue}, but it is ${value}.`);
  }
  if (objective === "radius") {
    if (objectiveBound !== undefined && !(objectiveBound <= (lowerBound ?? certificate?.bound ?? 0))) {
      problems.add(`The objective's bound is given as ${objectiveBound}, but the radius has a lower one.`);
    }
    return undefined;
  }
  const sums = certificate?.sums;
  const groups = [...byGroup(request, range(request.distances.pointCount)).values()];
  const isWellFormed = Array.isArray(sums) && sums.length === groups.length && sums.every((sum) => sum?.bound >= 0);
  const proved = isWellFormed ? boundOfAll(request, sums) : 0;
  const findings: Finding[] = isWellFormed
    ? groups.map((points, i) => examine(claimOf(request, result, measured, points, sums[i], groups.length === 1)))
    : [sums === undefined ? undefined : { flaw: "it needs evidence with a bound for each group" }];
  if (!((objectiveBound ?? 0) >= 0 && (objectiveBound ?? 0) <= proved * (1 + 1e-12))) {
    findings.push({ flaw: `it is for ${proved}, but the bound is given as ${objectiveBound}` });
  }
  const flaw = findings.find((finding) => finding?.flaw)?.flaw;
  if (flaw) problems.add(say`The certificate of the objective fails: ${flaw}.`);
  return flaw || findings.includes(undefined) ? undefined : proved;
}

/** With several groups, each bounds its total. A mean is then at least their sum over all the weight there is. */
function boundOfAll({ options, demands, distances }: Request, sums: readonly SumEvidence[]): number {
  const sum = sums.reduce((all, { bound }) => all + bound, 0);
  if (sums.length === 1 || sum === 0) return sum;
  if (options.objective === "mean") return sum / distances.pointCount;
  return options.objective === "weighted-mean" ? sum / total(range(distances.pointCount), demands[0].amountOf) : sum;
}

function examine(claim: SumClaim): Finding {
  const check = KINDS.get(claim.evidence.kind);
  return check ? check(claim) : { flaw: `its kind is "${claim.evidence.kind}", which is not known` };
}

/** The rivals have as many clusters in each group, if their number is the goal, and with `maxRadius` serve as much in each. */
function claimOf(
  request: Request,
  { labels }: Clustering,
  measured: Measured,
  points: number[],
  evidence: SumEvidence,
  isAll: boolean,
): SumClaim {
  const { options, distances, demands, goal } = request;
  const { objective } = options;
  const clusters = new Set(points.map((point) => labels[point]).filter((label) => label >= 0)).size;
  const isWeighted = objective === "weighted-mean" || objective === "inertia";
  const isMean = isAll && (objective === "mean" || objective === "weighted-mean");
  const slack = objectiveSlack(request, measured, evidence.bound);
  const weightOf = isWeighted ? demands[0].amountOf : () => 1;
  return {
    request,
    evidence,
    points,
    sites: distances.selfCentered ? points : range(distances.siteCount),
    demands: demands.map((demand) => narrowed(demand, points)),
    count: goal ? { least: clusters, most: clusters } : request.count,
    ...allowanceOf(request, points, labels),
    weightOf,
    isSquared: objective === "inertia" || objective === "variance",
    isMean,
    needed: Math.max(
      0,
      evidence.bound - slack * (isMean || !objective?.endsWith("mean") ? 1 : total(points, weightOf)),
    ),
  };
}

/** No more points can be left out than the lightest that weigh as much as may be. */
function allowanceOf(request: Request, points: number[], labels: Clustering["labels"]): Allowance {
  const { outliers, spareWeight } = losingAsMuch(
    request,
    points.filter((point) => labels[point] < 0),
  );
  if (spareWeight === Infinity) return { outliers, spareWeight };
  let weight = 0;
  const light = Float64Array.from(points, request.demands[0].amountOf)
    .sort()
    .filter((amount) => {
      weight += amount;
      return weight <= spareWeight * (1 + points.length * Number.EPSILON);
    });
  return { outliers: Math.min(outliers, light.length), spareWeight };
}
