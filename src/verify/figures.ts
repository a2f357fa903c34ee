import { type Phrase, say } from "../wording/phrase.js";
import { type Clustering, distanceToCenters, type Measured } from "./clustering.js";
import { sameLength } from "./distances.js";
import { Positions } from "./positions.js";
import type { Problems } from "./problems.js";
import type { Request } from "./request.js";

/** Compares the figures that a result reports with those worked out afresh. */
export function checkFigures(request: Request, result: Clustering, measured: Measured, problems: Problems): void {
  const { distances, options, demands } = request;
  const compare = (name: string | Phrase, reported: unknown, actual: unknown, agree = reported === actual) => {
    if (reported !== undefined && !agree)
      problems.add(say`The ${name} is given as ${String(reported)}, but it is ${String(actual)}.`);
  };
  const { radius, meanDistance, unassigned } = measured;
  compare("radius", result.radius, radius, sameLength(distances, result.radius ?? NaN, radius));
  const meanError = Math.abs((result.meanDistance ?? NaN) - meanDistance);
  compare("mean distance", result.meanDistance, meanDistance, meanError <= distances.slack(radius));
  compare("number of points left out", result.unassigned, unassigned);
  compare("metric", result.metric, distances instanceof Positions ? (options.metric ?? "euclidean") : "custom");
  compare("number of distances", result.distances?.length, measured.distances.length);
  compare("number of sizes", result.sizes?.length, measured.sizes.length);
  result.distances?.forEach((reported, point) => {
    const actual = measured.distances[point];
    const agree = Number.isNaN(actual) ? Number.isNaN(reported) : sameLength(distances, reported, actual);
    if (!agree) compare(say`distance of ${{ point }}`, reported, actual, false);
  });
  result.sizes?.forEach((reported, cluster) => {
    const actual = measured.sizes[cluster];
    // Whole weights add up exactly, as far as doubles hold whole numbers.
    const tolerance = actual > Number.MAX_SAFE_INTEGER ? 1e-9 : demands[0].tolerance;
    compare(say`size of ${{ cluster }}`, reported, actual, Math.abs(reported - actual) <= tolerance * actual);
  });
  checkCenterCoords(request, result, problems);
}

function checkCenterCoords({ distances, freeCenters }: Request, result: Clustering, problems: Problems): void {
  if (freeCenters || !result.centerCoords || !(distances instanceof Positions)) return;
  const offset = distances.towards(result.centerCoords, "sites");
  for (let cluster = 0; cluster < result.centers.length; cluster++) {
    if (offset(result.centers[cluster], cluster) <= distances.slack(0)) continue;
    problems.add(say`The coordinates given for ${{ cluster }} are not those of its center.`);
  }
}

/** Checks the claim `optimal` against `lowerBound`. Returns whether a true bound would settle the claim. */
export function checkOptimal(request: Request, result: Clustering, measured: Measured, problems: Problems): boolean {
  if (!result.optimal) return false;
  const { objective = "radius", maxRadius } = request.options;
  const { radius, unassigned } = measured;
  const servesAll = maxRadius === undefined || unassigned === 0;
  if (!servesAll) checkNoneServable(request, result, measured, maxRadius, problems);
  if (objective !== "radius") return radius === 0 && servesAll;
  const lowerBound = result.lowerBound ?? 0;
  if (lowerBound >= radius - request.distances.slack(radius)) return servesAll;
  problems.add(`The result is called optimal, but its radius ${radius} is above its lower bound ${lowerBound}.`);
  return false;
}

/** No certificate shows that the most points are served, so this is a spot check, of at most this many pairs. */
const SPOT_CHECKS = 1e7;

function checkNoneServable(
  request: Request,
  result: Clustering,
  { sizes }: Measured,
  maxRadius: number,
  problems: Problems,
): void {
  const { labels } = result;
  const { groups } = request.options;
  const [{ amountOf, max }] = request.demands;
  const distanceTo = distanceToCenters(request, result);
  const reach = maxRadius - request.distances.slack(maxRadius);
  const groupOf: unknown[] = [];
  for (let point = 0; groups && point < labels.length; point++) {
    if (labels[point] >= 0) groupOf[labels[point]] = groups[point];
  }
  for (let point = 0, checks = 0; point < labels.length && checks < SPOT_CHECKS; point++) {
    if (labels[point] >= 0) continue;
    checks += sizes.length;
    const cluster = sizes.findIndex(
      (size, c) => groupOf[c] === groups?.[point] && size + amountOf(point) <= max && distanceTo(point, c) <= reach,
    );
    if (cluster < 0) continue;
    problems.add(say`The result is called optimal, but ${{ point }} is left out and could join ${{ cluster }}.`);
  }
}
