import type { Quorums } from "../../bounds/quorums.js";
import { attachLeftOut } from "../../construct/by-balls.js";
import { LEFT_OUT, type Problem, sitesOf } from "../../model/problem.js";
import { Ledger } from "../../rule/ledger.js";
import { SiteRules } from "../../rule/site-rules.js";
import type { SharedClustering } from "../../state/shared-clustering.js";

/** A repair costs about as much as indexing this many open sites. */
const SITES_PER_REPAIR = 100;

/**
 * Leaves out the given points, and dissolves the clusters that cannot do without them, except at sites that must open.
 * Then each left-out point joins an open site within `limit` that has room; unless so few could that repairs are cheaper.
 */
export function trim(
  problem: Problem,
  whole: SharedClustering,
  points: Int32Array,
  limit: number,
  quorums: Quorums,
): void {
  const { centerOf } = whole;
  const siteRules = new SiteRules(problem);
  const ledger = new Ledger(problem.rule, 1);
  const leaving = new Set(points);
  let stranded = 0;
  for (const site of new Set(points.map((point) => centerOf[point]))) {
    const members = whole.membersOf(site);
    ledger.seat(0, site);
    ledger.clear(0);
    for (const member of members) if (!leaving.has(member)) ledger.add(0, member);
    const isValid = ledger.isQuorate(0) && !(problem.space.selfCentered && leaving.has(site));
    if (!isValid && !siteRules.mayClose(site)) continue;
    const centers = members.map((member) => (isValid && !leaving.has(member) ? site : LEFT_OUT));
    whole.rewrite(members, centers);
    for (const member of members)
      stranded += +(centerOf[member] === LEFT_OUT && !quorums.isKnownUnservable(member, limit));
  }
  if (stranded * SITES_PER_REPAIR < whole.clusters) return;
  attachLeftOut(problem, centerOf, sitesOf(problem.space, centerOf), limit, quorums);
  whole.reload();
  whole.changed.fill(1);
}
