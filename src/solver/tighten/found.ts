import { Ledger } from "../../rule/ledger.js";
import { Siting } from "../../rule/siting.js";
import { Neighbours } from "../../space/neighbours.js";
import { LEFT_OUT, type Problem, sitesOf } from "../problem.js";
import type { Quorums } from "../quorums.js";
import { attachLeftOut } from "../seed/by-balls.js";
import { END, type Layout } from "./layout.js";

/** Opens every site that has enough left-out points within `limit` for a cluster of their own, unless `work` runs out. */
export function foundClusters(problem: Problem, layout: Layout, quorums: Quorums, limit: number, work: number): void {
  const { space, rule } = problem;
  const { centerOf } = layout;
  const siting = new Siting(problem);
  const ledger = new Ledger(rule, 1);
  const found = new Neighbours();
  const stopAt = space.work + work;
  let { clusters } = layout;
  for (let site = 0; site < space.siteCount && space.work < stopAt && siting.allows(clusters, clusters + 1); site++) {
    if (space.selfCentered ? centerOf[site] !== LEFT_OUT : layout.first[site] !== END) continue;
    ledger.seat(0, site);
    ledger.clear(0);
    if (space.selfCentered && (quorums.isKnownHopeless(site, limit) || !ledger.canTake(0, site))) continue;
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
  if (clusters === layout.clusters) return;
  attachLeftOut(problem, centerOf, sitesOf(space, centerOf), limit, quorums);
  layout.reload();
  layout.changed.fill(1);
}

function keepLeftOut(found: Neighbours, centerOf: Int32Array): void {
  const { ids, distances, length } = found;
  found.length = 0;
  for (let i = 0; i < length; i++) if (centerOf[ids[i]] === LEFT_OUT) found.push(ids[i], distances[i]);
}
