import { Quorums } from "../bounds/quorums.js";
import { LEFT_OUT, type Problem } from "../model/problem.js";
import { Ledger } from "../rule/ledger.js";
import { identity } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import { sortByKey } from "../space/select.js";

/**
 * Seeds from distances alone. Sites that must open take their nearest free points. Then, in order of rising r, each
 * site opens whose ball is still wholly free. The other points join the nearest open site that has room, if any.
 */
export function seedByBalls(problem: Problem): Int32Array {
  const { space, rule, openSites } = problem;
  const centerOf = new Int32Array(space.size).fill(LEFT_OUT);
  const ledger = Ledger.ofSites(rule, space.siteCount);
  const found = new Neighbours();
  const open: number[] = [];

  const tryToOpen = (site: number, limit: number, skipsTaken: boolean): void => {
    if (space.selfCentered && (centerOf[site] !== LEFT_OUT || !ledger.canTake(site, site))) return;
    space.nearestPoints(site, limit, Infinity, found);
    found.sort();
    const taken: number[] = [];
    const take = (point: number): void => {
      centerOf[point] = site;
      ledger.add(site, point);
      taken.push(point);
    };
    if (space.selfCentered) take(site);
    const ball = found.ids.subarray(0, found.length);
    const isBlocked = !skipsTaken && ball.some((point) => centerOf[point] !== LEFT_OUT && centerOf[point] !== site);
    for (let measure = rule.width - 1; measure >= 0 && !isBlocked; measure--) {
      for (let i = 0; i < ball.length && ledger.shortage(site) === measure; i++) {
        if (centerOf[ball[i]] === LEFT_OUT && ledger.brings(ball[i], measure) && ledger.canTake(site, ball[i])) {
          take(ball[i]);
        }
      }
    }
    if (ledger.isQuorate(site)) open.push(site);
    else {
      for (const point of taken) centerOf[point] = LEFT_OUT;
      ledger.clear(site);
    }
  };

  for (const site of openSites) tryToOpen(site, Infinity, true);
  const quorums = new Quorums(problem);
  const sites = identity(new Int32Array(space.siteCount));
  const radii = Float64Array.from(sites, (site) => quorums.radius(site));
  sortByKey(radii, sites, 0, sites.length);
  for (let i = 0; i < sites.length && radii[i] < Infinity; i++) {
    if (!ledger.isQuorate(sites[i])) tryToOpen(sites[i], radii[i], false);
  }
  attachLeftOut(problem, centerOf, Int32Array.from(open), Infinity);
  return centerOf;
}

/** With a maximum, a point looks for room in this many clusters. */
const CLUSTERS_TRIED = 16;

/** Gives each left-out point to the nearest open site within `limit` that has room. */
export function attachLeftOut(
  { space, rule }: Problem,
  centerOf: Int32Array,
  open: Int32Array,
  limit: number,
  quorums?: Quorums,
): void {
  const ledger = Ledger.ofRoom(rule, space.siteCount, centerOf);
  const index = space.indexSites(open);
  const found = new Neighbours();
  for (let point = 0; point < space.size; point++) {
    if (centerOf[point] !== LEFT_OUT || quorums?.isKnownUnservable(point, limit)) continue;
    index.nearest(point, limit, rule.capped ? CLUSTERS_TRIED : 1, found);
    found.sort();
    for (let i = 0; i < found.length && centerOf[point] === LEFT_OUT; i++) {
      const site = open[found.ids[i]];
      if (!ledger.canTake(site, point)) continue;
      centerOf[point] = site;
      if (rule.capped) ledger.add(site, point);
    }
  }
}
