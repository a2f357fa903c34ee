import { type Phrase, say } from "../wording/phrase.js";
import type { Clustering, Measured } from "./clustering.js";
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
  const { radius, meanDistance, weightedMeanDistance, leftOut } = measured;
  const compareMean = (name: string, reported: number | undefined, actual: number) =>
    compare(name, reported, actual, Math.abs((reported ?? NaN) - actual) <= distances.slack(radius));
  compare("radius", result.radius, radius, sameLength(distances, result.radius ?? NaN, radius));
  compareMean("mean distance", result.meanDistance, meanDistance);
  compareMean("weighted mean distance", result.weightedMeanDistance, weightedMeanDistance);
  compare("number of points left out", result.unassigned, leftOut.length);
  compare("measure of service", result.served, request.served);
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
