// Bounds from points that lie so far apart that each needs a cluster of its own.
import { justAbove } from "../geometry/floats.js";
import { type Bound, mostOf, type Problem, strongerBound } from "../model/problem.js";
import { type Bracket, searchTargets } from "../model/target-search.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import { hasCoordinates } from "../space/vector-space.js";
import type { Refutation, Row } from "../types.js";

const BISECTIONS = 5;
/** A spread seldom proves more than this share of the radius. */
const SPREAD_REACH = 0.7;
const TRIANGLE_SLACK = 1e-9;
const POINTS_PER_STEP = 1 << 12;

/** The bound that a refutation of the rows at a limit gives. */
export function boundOf({ space }: Problem, limit: number, refutation: Refutation): Bound {
  const distance = justAbove(limit);
  const points = refutation.rows.flatMap((row) => (row.kind === "reach" ? row.points : []));
  // With groups, a point is what names the group.
  const named = points.length > 0 ? [...new Set(points)] : [0];
  return {
    kind: "territory",
    distance,
    length: distance < Infinity ? space.toLength(distance) : distance,
    points: named,
    refutation,
  };
}

/** Points of which no site reaches two, so that each needs a cluster of its own: a refutation of one cluster fewer. */
export function* packGreedily({ space }: Problem, limit: number): Steps<Refutation> {
  const isUsed = new Uint8Array(space.siteCount);
  const around = new Neighbours();
  const points: number[] = [];
  let blocker = -1;
  for (let point = 0; point < space.size; point++) {
    if (point % POINTS_PER_STEP === 0) yield { stage: "bound", fraction: point / space.size };
    if ((space.selfCentered && isUsed[point]) || (blocker >= 0 && space.distance(point, blocker) <= limit)) continue;
    space.nearestSites(point, limit, Infinity, around);
    const sites = around.ids.subarray(0, around.length);
    blocker = sites.find((site) => isUsed[site] === 1) ?? -1;
    if (blocker >= 0) continue;
    for (const site of sites) isUsed[site] = 1;
    points.push(point);
  }
  return refutationBy(points, points.length - 1, 0);
}

/**
 * Points more than twice a limit apart share no center, so more of them than there are clusters and outliers bound the
 * radius. This takes no look at the sites, and is at least about half the optimum.
 */
export function* boundBySpread(problem: Problem, radius: number, known: Bound): Steps<Bound> {
  const { space, outliers } = problem;
  const clusters = mostOf(problem);
  if (!hasCoordinates(space) || problem.spareWeight !== undefined) return known;
  const ball = new Neighbours();
  let best = known;
  const guess = ({ met, tries }: Bracket): number => {
    const low = Math.max(best.distance, met / 2);
    return tries === 0 ? low : low / 2 + met / 2;
  };
  const range = { missed: known.distance, met: radius, precision: 1 - SPREAD_REACH, mostTries: BISECTIONS, guess };
  yield* searchTargets(range, function* (limit) {
    yield { stage: "bound", fraction: 0 };
    const isNear = new Uint8Array(space.size);
    const points: number[] = [];
    for (let point = 0; point < space.size && points.length <= clusters + outliers; point++) {
      if (isNear[point]) continue;
      points.push(point);
      space.pointTree.aim(space.coords, point).within(2 * limit * (1 + TRIANGLE_SLACK), Infinity, ball);
      for (let i = 0; i < ball.length; i++) isNear[ball.ids[i]] = 1;
    }
    if (points.length <= clusters + outliers) return limit;
    best = strongerBound(best, boundOf(problem, limit, refutationBy(points, clusters, outliers)));
    return undefined;
  });
  return best;
}

/** From points of which no site reaches two. */
function refutationBy(points: number[], clusters: number, outliers: number): Refutation {
  const rows: Row[] =
    outliers > 0
      ? [{ kind: "demand", tally: "points", points }]
      : points.map((point) => ({ kind: "reach", points: [point] }));
  return { clusters, rows, cases: [{ rows: [...rows.keys()], factors: rows.map(() => 1) }] };
}
