// Covers, and packings that no cover can beat, each in one pass. They serve where a program would be too large.
import { allocate } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Ledger } from "../rule/ledger.js";
import { type Bound, LEFT_OUT, type Problem, strongerBound } from "../solver/problem.js";
import { Neighbours } from "../space/neighbours.js";
import { VectorSpace } from "../space/vector-space.js";
import type { Refutation, Row } from "../types.js";
import { boundOf } from "./ladder.js";
import { mostOf } from "./scope.js";

const BISECTIONS = 5;
/** A spread seldom proves more than this share of the radius. */
const SPREAD_REACH = 0.7;
const TRIANGLE_SLACK = 1e-9;
const SITES_TRIED = 12;
const POINTS_PER_STEP = 1 << 12;

/** Each point that is not yet served opens the nearby site that would serve most others. Some may stay left out. */
export function* coverGreedily({ space, rule }: Problem, limit: number): Steps<Int32Array> {
  const centerOf = allocate(Int32Array, space.size).fill(LEFT_OUT);
  const isOpen = new Uint8Array(space.siteCount);
  const [around, ball, ledger] = [new Neighbours(), new Neighbours(), new Ledger(rule, 1)];
  const freeIn = (site: number): Int32Array => {
    space.pointsWithin(site, limit, Infinity, ball);
    return ball.ids.subarray(0, ball.length).filter((point) => centerOf[point] === LEFT_OUT);
  };
  for (let point = 0; point < space.size; point++) {
    if (point % POINTS_PER_STEP === 0) yield { stage: "seed", fraction: point / space.size };
    if (centerOf[point] !== LEFT_OUT) continue;
    space.nearestSites(point, limit, Infinity, around);
    // Under a maximum, a center that is served already would have to leave a cluster that counts on it.
    const sites = around.ids
      .subarray(0, around.length)
      .filter((site) => !isOpen[site] && !(space.selfCentered && centerOf[site] !== LEFT_OUT));
    const tried = sites.filter((_, i) => i % Math.ceil(sites.length / SITES_TRIED) === 0);
    const gains = tried.map((site) => freeIn(site).length);
    const site = tried[gains.indexOf(Math.max(...gains))];
    if (site === undefined) continue;
    // Points come in the tree's order, so those that are earliest have the fewest chances left.
    const wanted = new Set([...(space.selfCentered ? [site] : []), point, ...freeIn(site).sort()]);
    const members: number[] = [];
    ledger.seat(0, site);
    ledger.clear(0);
    for (const member of wanted) {
      if (!ledger.canTake(0, member)) continue;
      ledger.add(0, member);
      members.push(member);
    }
    if (!ledger.isQuorate(0) || (space.selfCentered && members[0] !== site)) continue;
    isOpen[site] = 1;
    for (const member of members) centerOf[member] = site;
  }
  return centerOf;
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
  if (!(space instanceof VectorSpace) || problem.spareWeight !== undefined) return known;
  const ball = new Neighbours();
  let best = known;
  for (let step = 0, high = radius; step < BISECTIONS && best.distance < SPREAD_REACH * high; step++) {
    const limit = step === 0 ? Math.max(best.distance, high / 2) : Math.max(best.distance, high / 2) / 2 + high / 2;
    const isNear = new Uint8Array(space.size);
    const points: number[] = [];
    for (let point = 0; point < space.size && points.length <= clusters + outliers; point++) {
      if (isNear[point]) continue;
      points.push(point);
      space.pointTree.aim(space.coords, point).within(2 * limit * (1 + TRIANGLE_SLACK), Infinity, ball);
      for (let i = 0; i < ball.length; i++) isNear[ball.ids[i]] = 1;
    }
    if (points.length <= clusters + outliers) high = limit;
    else best = strongerBound(best, boundOf(problem, limit, refutationBy(points, clusters, outliers)));
    yield { stage: "bound", fraction: step / BISECTIONS };
  }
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
