import { say } from "../wording/phrase.js";
import { type Clustering, distanceToCenters, type Measured } from "./clustering.js";
import { rangeAt, total } from "./demands.js";
import type { Problems } from "./problems.js";
import type { Request } from "./request.js";
import { objectiveSlack, objectiveValueOf } from "./sums/index.js";

/** Checks the claim `optimal` against the bounds that the result gives. Returns whether true ones would settle it. */
export function checkOptimal(request: Request, result: Clustering, measured: Measured, problems: Problems): boolean {
  if (!result.optimal) return false;
  const { objective = "radius", maxRadius } = request.options;
  const { radius, leftOut } = measured;
  const { centers, countBound, lowerBound = 0 } = result;
  if (request.goal && countBound !== centers.length) {
    problems.add(
      `The result is called optimal, but it has ${centers.length} clusters and a countBound of ${countBound}.`,
    );
  }
  const [{ amountOf, tolerance }] = request.demands;
  const negligible = tolerance * total(leftOut, amountOf);
  const missed = request.served === "weight" ? leftOut.filter((point) => amountOf(point) > negligible) : leftOut;
  if (maxRadius !== undefined) checkNoneServable(request, result, measured, missed, problems);
  if (objective !== "radius") return meetsObjectiveBound(request, result, measured, problems);
  if (lowerBound >= radius - request.distances.slack(radius)) return true;
  problems.add(`The result is called optimal, but its radius ${radius} is above its lower bound ${lowerBound}.`);
  return false;
}

/** A result without `objectiveBound` makes its claim without evidence, which is then neither proved nor wrong. */
function meetsObjectiveBound(
  request: Request,
  { objectiveBound }: Clustering,
  measured: Measured,
  problems: Problems,
): boolean {
  const value = objectiveValueOf(request, measured);
  if ((objectiveBound ?? 0) >= value - objectiveSlack(request, measured, value)) return true;
  if (objectiveBound !== undefined)
    problems.add(`The result is called optimal, but its value ${value} is above its bound ${objectiveBound}.`);
  return false;
}

/** A result need not show that it serves the most, so this is a spot check, of at most this many pairs. */
const SPOT_CHECKS = 1e7;

function checkNoneServable(
  request: Request,
  result: Clustering,
  { sizes }: Measured,
  leftOut: number[],
  problems: Problems,
): void {
  const { labels, centers } = result;
  const { groups, maxRadius = Infinity } = request.options;
  const [size] = request.demands;
  const distanceTo = distanceToCenters(request, result);
  const reach = maxRadius - request.distances.slack(maxRadius);
  const groupOf: unknown[] = [];
  for (let point = 0; groups && point < labels.length; point++) {
    if (labels[point] >= 0) groupOf[labels[point]] = groups[point];
  }
  for (const point of leftOut.slice(0, SPOT_CHECKS / sizes.length)) {
    const cluster = sizes.findIndex(
      (sum, c) =>
        groupOf[c] === groups?.[point] &&
        sum + size.amountOf(point) <= rangeAt(size, centers[c]).max &&
        distanceTo(point, c) <= reach &&
        (request.links?.[point].some((other) => labels[other] === c) ?? true),
    );
    if (cluster < 0) continue;
    problems.add(say`The result is called optimal, but ${{ point }} is left out and could join ${{ cluster }}.`);
  }
}
