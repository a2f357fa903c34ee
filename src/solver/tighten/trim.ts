import { Ledger } from "../../rule/ledger.js";
import { Siting } from "../../rule/siting.js";
import { LEFT_OUT, type Problem } from "../problem.js";
import type { Quorums } from "../quorums.js";
import { attachLeftOut } from "../seed/by-balls.js";
import { END, type Layout } from "./layout.js";

/**
 * Leaves out the given points, and dissolves the clusters that cannot do without them, except at sites that must open.
 * Then each left-out point joins an open site within `limit`, if there is one with room.
 */
export function trim(
  problem: Problem,
  layout: Layout,
  points: Iterable<number>,
  limit: number,
  quorums: Quorums,
): void {
  const { centerOf } = layout;
  const siting = new Siting(problem);
  const ledger = new Ledger(problem.rule, 1);
  const sites = new Set<number>();
  for (const point of points) {
    sites.add(centerOf[point]);
    centerOf[point] = LEFT_OUT;
  }
  sites.delete(LEFT_OUT);
  for (const site of sites) {
    ledger.seat(0, site);
    ledger.clear(0);
    for (let member = layout.first[site]; member !== END; member = layout.next[member]) {
      if (centerOf[member] === site) ledger.add(0, member);
    }
    if (ledger.isQuorate(0) && !(problem.space.selfCentered && centerOf[site] !== site)) continue;
    const center = siting.mayClose(site) ? LEFT_OUT : site;
    for (let member = layout.first[site]; member !== END; member = layout.next[member]) centerOf[member] = center;
    if (center === LEFT_OUT) layout.first[site] = END;
  }
  const open: number[] = [];
  for (let site = 0; site < layout.first.length; site++) if (layout.first[site] !== END) open.push(site);
  attachLeftOut(problem, centerOf, new Int32Array(open), limit, quorums);
  layout.reload();
  layout.changed.fill(1);
}
