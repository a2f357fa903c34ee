// A result with free centers is built as one with candidate sites, the sites being the centers of the smallest balls
// or, for the objective "variance", the centroids.

import { locateCentroids } from "../cost/centroids.js";
import { type ClusterLists, listClusters } from "../model/cluster-lists.js";
import type { Problem } from "../model/problem.js";
import { ballAround } from "../search/free/balls.js";
import { withSites } from "../search/free/free-centers.js";
import { type Coordinates, embed, toDegrees } from "../space/embedding.js";
import { applyScaling } from "../space/scaling.js";
import type { VectorSpace } from "../space/vector-space.js";
import type { Options, Result } from "../types.js";
import { meetsCountBound } from "./certificate.js";
import type { Prepared, Solved } from "./prepare.js";
import { buildResult, type Columns } from "./result.js";

/** A free center is rounded to the precision of its coordinates, so its radius meets a bound only this nearly. */
const MEETS = 1 - 5e-10;

export function buildFreeResult(
  prepared: Prepared,
  solved: readonly Solved[],
  options: Options,
  columns?: Columns,
): Result {
  const points = prepared.positions as Coordinates;
  const isVariance = options.objective === "variance";
  const locate = isVariance ? locateCentroids : locateCenters;
  const all: number[] = [];
  const sited = solved.map((each): Solved => {
    const problem = each.problem as Problem<VectorSpace>;
    const lists = listClusters(each.solution.centerOf, problem.space.size);
    const centers = { ...points, coords: locate(problem.space, lists, points), count: lists.sites.length };
    // Distances are measured from the centers as the user gets them.
    const scaled = prepared.scaling ? applyScaling(centers, prepared.scaling) : centers;
    const { problem: posed, centerOf } = withSites(problem, lists, embed(scaled, problem.space.data.embedding).coords);
    const siteOrder = posed.space.siteTree.data.order.map((cluster) => all.length / points.dims + cluster);
    for (const value of centers.coords) all.push(value);
    return {
      part: { ...each.part, space: posed.space, siteOrder },
      problem: posed,
      solution: { ...each.solution, centerOf },
    };
  });
  const positions = { ...points, coords: all, count: all.length / points.dims };
  const result = buildResult({ ...prepared, positions }, sited, options, columns);
  const optimal = isVariance ? result.optimal : result.lowerBound >= result.radius * MEETS;
  return { ...result, centers: result.centers.fill(-1), optimal: optimal && solved.every(meetsCountBound) };
}

/** In the user's units. A linear map keeps a weighted mean, so `standardize` need not be undone. */
function locateCenters(space: VectorSpace, { sites, offsets, members }: ClusterLists, { coords, dims }: Coordinates) {
  const { order } = space.pointTree.data;
  const centers = new Float64Array(sites.length * dims);
  for (let cluster = 0; cluster < sites.length; cluster++) {
    const { center, radius, support, shares } = ballAround(
      space,
      members.subarray(offsets[cluster], offsets[cluster + 1]),
    );
    if (space.data.embedding.metric === "haversine" && radius > 0) {
      centers.set(toDegrees(center), 2 * cluster);
      continue;
    }
    for (let axis = 0; axis < dims; axis++) {
      const origin = coords[order[support[0]] * dims + axis];
      const offset = support.reduce(
        (sum, point, i) => sum + shares[i] * (coords[order[point] * dims + axis] - origin),
        0,
      );
      centers[cluster * dims + axis] = origin + offset;
    }
  }
  return centers;
}
