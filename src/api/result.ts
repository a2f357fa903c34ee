import { gatherRows } from "../arrays.js";
import { MEETS } from "../bounds/prices/sum.js";
import { sizesOf } from "../geometry/net.js";
import { LEFT_OUT } from "../model/problem.js";
import { mergeTwinCenters } from "../operators/merge-twins.js";
import { blocksOf } from "../parallel/blocks.js";
import { borrow, recycle } from "../parallel/memory.js";
import type { Options, Result } from "../types.js";
import { certify, meetsCountBound, servesMost } from "./certificate.js";
import { servedOf } from "./limits.js";
import { certifySum, isCostless, objectiveValueOf } from "./objective.js";
import type { Part, Prepared, Solved } from "./prepare.js";

/** The arrays of a result that have an entry for each point. */
export type Columns = Pick<Result, "labels" | "distances">;

export function blankColumns(count: number): Columns {
  return { labels: new Int32Array(count), distances: new Float64Array(count) };
}

/** A result while its parts are written into it. */
interface Draft extends Columns {
  readonly centers: number[];
  radius: number;
  total: number;
  unassigned: number;
}

/** Puts the solutions of all parts back in the input's order and units. */
export function buildResult(
  prepared: Prepared,
  solved: readonly Solved[],
  options: Options,
  { labels, distances }: Columns = blankColumns(prepared.count),
): Result {
  const { count, positions, metric, scaling } = prepared;
  const draft: Draft = { labels, distances, centers: [], radius: 0, total: 0, unassigned: 0 };
  for (const { part, problem, solution } of solved) {
    mergeTwinCenters(problem, solution.centerOf);
    writePart(part, solution.centerOf, draft);
  }
  const centers = new Int32Array(draft.centers);
  const { radius, total, unassigned } = draft;
  const certificate = certify(solved, radius);

  const hasGoal = solved.some(({ solution }) => solution.countBound);
  const figures = {
    radius,
    meanDistance: unassigned < count ? total / (count - unassigned) : 0,
    ...(options.weights && { weightedMeanDistance: weightedMean(distances, options.weights) }),
  };
  const objectiveValue = objectiveValueOf({ ...figures, distances }, options);
  const sum = (options.objective ?? "radius") === "radius" ? undefined : certifySum(solved, options);
  const objectiveBound = Math.min(objectiveValue, sum?.bound ?? certificate.bound);
  const meetsSum = (): boolean =>
    objectiveValue > 0 ? objectiveBound >= objectiveValue * (1 - MEETS) : isCostless(distances, options);
  return {
    labels,
    centers,
    centerCoords: positions ? gatherRows(positions.coords, positions.dims, centers) : new Float64Array(0),
    dims: positions?.dims ?? 0,
    distances,
    sizes: sizesOf({ centers, labels }, options.weights ?? null),
    unassigned,
    ...figures,
    ...(options.maxRadius !== undefined && { served: servedOf(options) }),
    ...(hasGoal && { countBound: solved.reduce((sum, { solution }) => sum + (solution.countBound?.clusters ?? 0), 0) }),
    lowerBound: certificate.bound,
    objectiveValue,
    objectiveBound,
    optimal:
      (sum ? meetsSum() : certificate.bound >= radius) && solved.every(servesMost) && solved.every(meetsCountBound),
    certificate: sum ? { ...certificate, sums: sum.sums } : certificate,
    metric,
    ...(scaling && { scaling }),
  };
}

function weightedMean(distances: Float64Array, weights: ArrayLike<number>): number {
  let served = 0;
  for (let point = 0; point < distances.length; point++) if (distances[point] >= 0) served += weights[point];
  let mean = 0;
  for (let point = 0; served > 0 && point < distances.length; point++) {
    if (distances[point] >= 0) mean += distances[point] * (weights[point] / served);
  }
  return mean;
}

/** Scattered writes wait for memory. They overlap only in a loop that does nothing else, so rows are made in runs. */
const RUN = blankColumns(4096);

function writePart(part: Part, centerOf: Int32Array, draft: Draft): void {
  const numbers = borrow(part.space.siteCount);
  for (const [start, end] of blocksOf(centerOf.length, RUN.labels.length)) {
    makeRun(part, centerOf, start, end, numbers, draft);
    scatterRun(part.pointOrder.subarray(start, end), draft);
  }
  recycle(numbers);
}

/** `numbers` holds one more than the label of each site's cluster; 0 until it is first met. */
function makeRun(
  { space, siteOrder }: Part,
  centerOf: Int32Array,
  start: number,
  end: number,
  numbers: Int32Array,
  draft: Draft,
): void {
  const { labels, distances } = RUN;
  let total = 0;
  let radius = 0;
  for (let point = start; point < end; point++) {
    const site = centerOf[point];
    if (site === LEFT_OUT) {
      labels[point - start] = -1;
      distances[point - start] = Number.NaN;
      draft.unassigned++;
      continue;
    }
    if (numbers[site] === 0) numbers[site] = draft.centers.push(siteOrder[site]);
    const length = space.toLength(space.distance(point, site));
    labels[point - start] = numbers[site] - 1;
    distances[point - start] = length;
    total += length;
    if (length > radius) radius = length;
  }
  draft.total += total;
  draft.radius = Math.max(draft.radius, radius);
}

function scatterRun(indices: Int32Array, { labels, distances }: Columns): void {
  for (let i = 0; i < indices.length; i++) labels[indices[i]] = RUN.labels[i];
  for (let i = 0; i < indices.length; i++) distances[indices[i]] = RUN.distances[i];
}
