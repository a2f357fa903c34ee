// A few large clusters in many dimensions. Cuts along an axis pass through the crowds there, and a cluster that spans two
// crowds is more than repairs can mend. Centers that are spread out first, and thinned afterwards, find every crowd.
import { reassign } from "../assign/reassign.js";
import { listClusters } from "../model/cluster-lists.js";
import { isComplete, mostOf, type Problem, radiusOf } from "../model/problem.js";
import { type Bracket, searchTargets } from "../model/target-search.js";
import type { Steps } from "../parallel/steps.js";
import { Ledger } from "../rule/ledger.js";
import { fewestClusters } from "../rule/totals.js";
import { identity } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";

/** Centers move this often before any is judged by the size of its cell. */
const SETTLING_ROUNDS = 3;
/** One round drops up to this share of the centers. */
const DROPPED_SHARE = 1 / 16;
const LIMITS_TRIED = 4;

/** A complete clustering within less than `radius`, whose centers lie in the crowds of the points; or null. Points are the sites. */
export function* clusterAtModes(problem: Problem, radius: number): Steps<Int32Array | null> {
  const cells = yield* settledCells(problem);
  let best: Int32Array | null = null;
  // With every point at its nearest center, the radius is the least that these centers allow.
  const least = radiusOf(problem.space, cells);
  const guess = ({ tries }: Bracket) => (tries === 0 ? least : undefined);
  yield* searchTargets({ missed: least, met: radius, precision: 0, mostTries: LIMITS_TRIED, guess }, function* (limit) {
    const centerOf = cells.slice();
    if (!(yield* reassign(problem, centerOf, limit)) || !isComplete(problem, { centerOf })) return undefined;
    best = centerOf;
    return radiusOf(problem.space, centerOf);
  });
  return best;
}

/** The nearest center of each point, once centers have moved to the middles of their cells and the weakest have gone. */
function* settledCells(problem: Problem): Steps<Int32Array> {
  const { space, rule, count } = problem;
  const fewest = Math.max(1, count?.least ?? 0, fewestClusters(rule, space.size, 0));
  const cells = new NearestCenters(space);
  while (cells.count < mostOf(problem) && cells.openFarthest()) yield { stage: "seed", fraction: 0 };
  const [ledger, found] = [new Ledger(rule, 1), new Neighbours()];
  for (let round = 1; ; round++) {
    const { sites, offsets, members } = listClusters(cells.centerOf, space.siteCount);
    const middles = Array.from(sites, (_, cell) => {
      ledger.tally(0, members, offsets[cell], offsets[cell + 1]);
      space.centralSites(members, offsets[cell], offsets[cell + 1], 1, found);
      return { site: found.ids[0], quorums: ledger.quorums(0) };
    }).sort((a, b) => a.quorums - b.quorums);
    const short = middles.filter(({ quorums }) => quorums < 1).length;
    const droppable = Math.min(short, sites.length - fewest, Math.ceil(DROPPED_SHARE * sites.length));
    const isSettled = round > SETTLING_ROUNDS;
    cells.clear();
    for (const { site } of middles.slice(isSettled ? Math.max(0, droppable) : 0)) cells.open(site);
    if (isSettled && droppable <= 0) return cells.centerOf;
    yield { stage: "seed", fraction: 0 };
  }
}

/** Every point with the nearest of the centers that have been opened. */
class NearestCenters {
  count = 0;
  readonly centerOf: Int32Array;
  private readonly points: Int32Array;
  private readonly nearest: Float64Array;
  private readonly distances: Float64Array;

  constructor(private readonly space: Space) {
    this.centerOf = new Int32Array(space.size);
    this.points = identity(new Int32Array(space.size));
    this.nearest = new Float64Array(space.size).fill(Infinity);
    this.distances = new Float64Array(space.size);
  }

  clear(): void {
    this.count = 0;
    this.nearest.fill(Infinity);
  }

  open(site: number): void {
    const { space, centerOf, nearest, distances } = this;
    space.distancesTo(site, this.points, 0, space.size, distances);
    space.work += space.size;
    for (let point = 0; point < space.size; point++) {
      if (distances[point] >= nearest[point]) continue;
      nearest[point] = distances[point];
      centerOf[point] = site;
    }
    this.count++;
  }

  /** False if every point already lies at a center. */
  openFarthest(): boolean {
    const { nearest } = this;
    let farthest = 0;
    for (let point = 1; point < nearest.length; point++) if (nearest[point] > nearest[farthest]) farthest = point;
    if (nearest[farthest] === 0) return false;
    this.open(farthest);
    return true;
  }
}
