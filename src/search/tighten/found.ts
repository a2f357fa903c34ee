import type { Quorums } from "../../bounds/quorums.js";
import { attachLeftOut } from "../../construct/by-balls.js";
import { LEFT_OUT, type Problem, sitesOf } from "../../model/problem.js";
import { Ledger } from "../../rule/ledger.js";
import { SiteRules } from "../../rule/site-rules.js";
import { Neighbours } from "../../space/neighbours.js";
import { END, type SharedClustering } from "../../state/shared-clustering.js";

/** Opens every site that has enough left-out points within `limit` for a cluster of their own, unless `work` runs out. */
export function foundClusters(
  problem: Problem,
  whole: SharedClustering,
  quorums: Quorums,
  limit: number,
  work: number,
): void {
  const { space, rule } = problem;
  const { centerOf } = whole;
  const siteRules = new SiteRules(problem);
  const ledger = new Ledger(rule, 1);
  const found = new Neighbours();
  const stopAt = space.work + work;
  let { clusters } = whole;
  for (
    let site = 0;
    site < space.siteCount && space.work < stopAt && siteRules.allows(clusters, clusters + 1);
    site++
  ) {
    if (space.selfCentered ? centerOf[site] !== LEFT_OUT : whole.first[site] !== END) continue;
    ledger.seat(0, site);
    ledger.clear(0);
    if (space.selfCentered && (quorums.isKnownUnservable(site, limit) || !ledger.canTake(0, site))) continue;
    const members = space.selfCentered ? [site] : [];
    if (space.selfCentered) ledger.add(0, site);
    space.pointsWithin(site, limit, Infinity, found);
    keepLeftOut(found, centerOf);
    found.sort();
    for (let i = 0; i < found.length && !ledger.isQuorate(0); i++) {
      const point = found.ids[i];
      if ((space.selfCentered && point === site) || !ledger.lacks(0, point) || !ledger.canTake(0, point)) continue;
      ledger.add(0, point);
      members.push(point);
    }
    if (!ledger.isQuorate(0)) continue;
    for (const point of members) centerOf[point] = site;
    clusters++;
  }
  if (clusters === whole.clusters) return;
  attachLeftOut(problem, centerOf, sitesOf(space, centerOf), limit, quorums);
  whole.reload();
  whole.changed.fill(1);
}

function keepLeftOut(found: Neighbours, centerOf: Int32Array): void {
  const { ids, distances, length } = found;
  found.length = 0;
  for (let i = 0; i < length; i++) if (centerOf[ids[i]] === LEFT_OUT) found.push(ids[i], distances[i]);
}
