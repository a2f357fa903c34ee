// Free centers. The search for sites does the work: it is offered the center of each cluster's smallest ball, and
// likely positions around the widest ones. Each round's clusters have new balls, which the next round starts from.
import { freeBound } from "../../bounds/free.js";
import type { EnclosingBall } from "../../geometry/enclosing-ball.js";
import { type ClusterLists, listClusters } from "../../model/cluster-lists.js";
import type { Effort } from "../../model/effort.js";
import { LEFT_OUT, NO_BOUND, type Problem, type Solution, sitesOf, strongerBound } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { exactly } from "../../rule/count.js";
import { typicalClusterCount } from "../../rule/rule.js";
import { buildTree } from "../../space/kd-build.js";
import { Neighbours } from "../../space/neighbours.js";
import { VectorSpace } from "../../space/vector-space.js";
import { Tightener } from "../tighten/tightener.js";
import { ballAround } from "./balls.js";

const ROUNDS_PER_LEVEL = 2;
/** Trials in a round: this many, and more for each point. */
const TRIALS = 1000;
const TRIALS_PER_POINT = 0.02;
/** For each point on the rim of the widest ball. Narrower ones get fewer. */
const WIDEST_TRIALS = 24;
const POINTS_PER_CLUSTER = 16;
const CLUSTERS_PER_STEP = 4096;

/** A problem whose sites are the centers of a clustering's balls, and others, with that clustering in its terms. */
export interface Sited {
  readonly problem: Problem<VectorSpace>;
  readonly centerOf: Int32Array;
}

/**
 * Turns a complete solution with centers at points into one with free centers. There, `centerOf` names each cluster
 * after one of its members, and the center is that of its smallest ball.
 */
export function* freeCenters(
  problem: Problem<VectorSpace>,
  start: Solution,
  effort: Effort,
  floor: number,
): Steps<Solution> {
  const found = yield* freeBound(problem, start.centerOf);
  const bound = start.bound.kind === "packing" ? strongerBound(found, start.bound) : found;
  const { centerOf, countBound } = start;
  const count = problem.count?.goal ? exactly(sitesOf(problem.space, centerOf).length) : problem.count;
  return { ...(yield* shrinkBalls({ ...problem, count }, { centerOf, bound }, effort, floor)), countBound };
}

/** Lowers the radius of a solution with free centers, down to its bound or to `floor` at most. */
export function* shrinkBalls(
  problem: Problem<VectorSpace>,
  start: Solution,
  effort: Pick<Effort, "tighten" | "topLevel">,
  floor: number,
): Steps<Solution> {
  const { bound } = start;
  const random = new Random(problem.seed + 5 + effort.topLevel);
  const rounds = ROUNDS_PER_LEVEL * effort.topLevel;
  const balls = new BallCache(problem.space);
  // Any margin will do that stops a search for the last digit.
  const enough = Math.max(floor, bound.distance) * (1 + 1e-12);
  let { centerOf } = start;
  let stuck: Solution["stuck"];
  for (let round = 0; round < rounds; round++) {
    const sited = yield* offerSites(problem, centerOf, random, balls, enough);
    const tightener = new Tightener(sited.problem, { centerOf: sited.centerOf, bound: NO_BOUND });
    if (tightener.radius <= enough) break;
    yield* tightener.tighten(effort.tighten / rounds, Math.max(1, effort.topLevel - 1), enough);
    if (problem.outliers > 0)
      yield* tightener.serveLeftOut({ limit: tightener.radius, work: effort.tighten / rounds, topLevel: 1 });
    centerOf = nameByMember(sited);
    stuck = tightener.solution.stuck;
  }
  return { centerOf, bound, stuck };
}

/** Trial positions are offered only around clusters wider than `enough`. */
export function* offerSites(
  problem: Problem<VectorSpace>,
  centerOf: Int32Array,
  random: Random,
  cache = new BallCache(problem.space),
  enough = 0,
): Steps<Sited> {
  const { space } = problem;
  const lists = listClusters(centerOf, space.size);
  const balls = yield* cache.ballsOf(lists);
  const positions = [...balls.map(({ center }) => center), ...trialPositions(problem, lists, balls, enough, random)];
  const coords = new Float64Array(positions.length * space.dims);
  for (const [i, position] of positions.entries()) coords.set(position, i * space.dims);
  return withSites(problem, lists, coords);
}

/** The first rows of `coords`, which is reordered, are the centers of the listed clusters. */
export function withSites(
  problem: Problem<VectorSpace>,
  { offsets, members }: ClusterLists,
  coords: Float64Array,
): Sited {
  const sites = buildTree(coords, problem.space.dims);
  const centerOf = new Int32Array(problem.space.size).fill(LEFT_OUT);
  sites.order.forEach((cluster, site) => {
    for (let i = offsets[cluster]; i < offsets[cluster + 1]; i++) centerOf[members[i]] = site;
  });
  return { problem: { ...problem, space: new VectorSpace({ ...problem.space.data, sites }) }, centerOf };
}

export function nameByMember({ problem, centerOf }: Sited): Int32Array {
  const names = new Int32Array(problem.space.siteCount).fill(LEFT_OUT);
  return centerOf.map((site, point) => {
    if (site !== LEFT_OUT && names[site] === LEFT_OUT) names[site] = point;
    return site === LEFT_OUT ? LEFT_OUT : names[site];
  });
}

/** For members of the widest clusters: the centers of clusters that each could be in, reaching out in random directions. */
function* trialPositions(
  { space, rule }: Problem<VectorSpace>,
  { offsets, members }: ClusterLists,
  balls: readonly EnclosingBall[],
  enough: number,
  random: Random,
): Iterable<Float64Array> {
  const count = typicalClusterCount(rule, space.size);
  const near = new Neighbours();
  // A trial costs a distance for each member of a cluster, in every dimension.
  let budget = (TRIALS + TRIALS_PER_POINT * space.size) / Math.max(1, (count * space.dims) / 30);
  const wide = [...balls.keys()].filter((cluster) => balls[cluster].radius > enough);
  for (const [rank, cluster] of wide.sort((a, b) => balls[b].radius - balls[a].radius).entries()) {
    const { support } = balls[cluster];
    const all = members.subarray(offsets[cluster], offsets[cluster + 1]);
    const stride = Math.ceil(all.length / POINTS_PER_CLUSTER);
    for (const point of new Set([...support, ...all.filter((_, i) => i % stride === 0)])) {
      if (budget <= 0) return;
      space.nearestPoints(point, Infinity, 3 * count, near);
      const others = near.ids.slice(0, near.length);
      const trials = support.includes(point) ? Math.ceil(WIDEST_TRIALS / (1 + rank)) : 1;
      for (let trial = 0; trial < trials; trial++, budget--) {
        const midpoint = ballAround(space, [point, others[random.below(others.length)]]).center;
        near.length = 0;
        for (const other of others) near.push(other, other === point ? -1 : space.between(other, midpoint, 0));
        if (near.length > count) near.keepNearest(count);
        yield midpoint;
        yield ballAround(space, near.ids.subarray(0, near.length)).center;
      }
    }
  }
}

/** Most clusters are the same from one round to the next. */
class BallCache {
  private readonly known = new Map<number, { members: Int32Array; ball: EnclosingBall }>();

  constructor(private readonly space: VectorSpace) {}

  *ballsOf({ sites, offsets, members: all }: ClusterLists): Steps<EnclosingBall[]> {
    const balls: EnclosingBall[] = [];
    for (let cluster = 0; cluster < sites.length; cluster++) {
      if (cluster % CLUSTERS_PER_STEP === 0) yield { stage: "center", fraction: cluster / sites.length };
      const members = all.subarray(offsets[cluster], offsets[cluster + 1]);
      let entry = this.known.get(members[0]);
      if (entry?.members.length !== members.length || entry.members.some((point, i) => point !== members[i])) {
        entry = { members, ball: ballAround(this.space, members) };
        this.known.set(members[0], entry);
      }
      balls.push(entry.ball);
    }
    return balls;
  }
}
