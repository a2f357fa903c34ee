import { sizesOf } from "../geometry/net.js";
import { borrow } from "../parallel/memory.js";
import { mergeTwinCenters } from "../solver/merge-twins.js";
import { LEFT_OUT, type Problem, type Solution } from "../solver/problem.js";
import { gatherRows } from "../space/vector-space.js";
import type { Options, Result } from "../types.js";
import { certify } from "./certificate.js";
import type { Part, Prepared } from "./prepare.js";

export interface Solved {
  readonly part: Part;
  readonly problem: Problem;
  readonly solution: Solution;
}

/** A result while its parts are written into it. */
interface Draft {
  readonly labels: Int32Array;
  readonly distances: Float64Array;
  readonly centers: number[];
  radius: number;
  total: number;
  unassigned: number;
}

/** Puts the solutions of all parts back in the input's order and units. */
export function buildResult(prepared: Prepared, solved: readonly Solved[], options: Options): Result {
  const { count, positions, metric, scaling } = prepared;
  const labels = new Int32Array(count);
  const distances = new Float64Array(count);
  const draft: Draft = { labels, distances, centers: [], radius: 0, total: 0, unassigned: 0 };
  for (const { part, problem, solution } of solved) {
    mergeTwinCenters(problem, solution.centerOf);
    writePart(part, solution.centerOf, draft);
  }
  const centers = new Int32Array(draft.centers);
  const { radius, total, unassigned } = draft;
  const certificate = certify(solved, radius, unassigned);
  const servesMost = options.maxRadius === undefined || unassigned === 0 || solved.every(servesMostOfPart);
  return {
    labels,
    centers,
    centerCoords: positions ? gatherRows(positions.coords, positions.dims, centers) : new Float64Array(0),
    dims: positions?.dims ?? 0,
    distances,
    sizes: sizesOf({ centers, labels }, options.weights ?? null),
    unassigned,
    radius,
    meanDistance: unassigned < count ? total / (count - unassigned) : 0,
    lowerBound: certificate.bound,
    optimal: options.objective === "mean" ? radius === 0 : certificate.bound >= radius && servesMost,
    certificate,
    metric,
    ...(scaling && { scaling }),
  };
}

function servesMostOfPart({ solution }: Solved): boolean {
  return solution.servesMost ?? !solution.centerOf.includes(LEFT_OUT);
}

function writePart({ space, pointOrder, siteOrder }: Part, centerOf: Int32Array, draft: Draft): void {
  const { labels, distances, centers } = draft;
  /** One more than the label of each site's cluster; 0 until it is first met. */
  const numbers = borrow(space.siteCount);
  let { radius, total } = draft;
  for (let point = 0; point < centerOf.length; point++) {
    const site = centerOf[point];
    const index = pointOrder[point];
    if (site === LEFT_OUT) {
      labels[index] = -1;
      distances[index] = Number.NaN;
      draft.unassigned++;
      continue;
    }
    if (numbers[site] === 0) numbers[site] = centers.push(siteOrder[site]);
    const length = space.toLength(space.distance(point, site));
    labels[index] = numbers[site] - 1;
    distances[index] = length;
    total += length;
    if (length > radius) radius = length;
  }
  draft.radius = radius;
  draft.total = total;
}
