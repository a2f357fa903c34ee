import type { Arena } from "../arena.js";
import { PAIR_WIDTH, type Pairs } from "./pairs.js";
import type { Tray } from "./tray.js";

/** Only a neighbour with less than this share of a cluster's cost is worth a look. */
const CHEAPER = 0.8;
/** The members' cost may rise by this factor, since their new clusters then have points to spare. */
const TOLERANCE = 1.1;

/**
 * Dissolves the clusters that straddle a gap, whose members are better off with the neighbours on either side. Returns
 * the clusters that took them in, some more than once.
 */
export function dissolveStraddlers(tray: Tray, { list, end }: Pairs, arena: Arena): number[] {
  const { start, size, cost } = tray;
  const heirs = arena.takeInts(start[size.length]);
  const costs = arena.takeFloats(heirs.length).fill(Infinity);
  for (let at = 0; at < end; at += PAIR_WIDTH) {
    const isFirstWider = +(cost[list[at]] > cost[list[at + 1]]);
    const wide = list[at + 1 - isFirstWider];
    const narrow = list[at + isFirstWider];
    if (cost[narrow] < CHEAPER * cost[wide]) proposeHeir(tray, wide, narrow, heirs, costs);
  }
  const grown: number[] = [];
  for (let cluster = 0; cluster < size.length; cluster++) {
    let total = 0;
    // A member that has only just come here has no heir, and keeps its new cluster together.
    for (let slot = start[cluster]; slot < start[cluster] + size[cluster]; slot++) total += costs[slot];
    if (!(total < TOLERANCE * cost[cluster])) continue;
    const own = heirs.subarray(start[cluster], start[cluster] + size[cluster]);
    if (own.some((heir) => size[heir] === 0 || own.filter((other) => other === heir).length > tray.room(heir)))
      continue;
    grown.push(...own);
    tray.dissolve(cluster, heirs);
  }
  return grown;
}

function proposeHeir(tray: Tray, cluster: number, heir: number, heirs: Int32Array, costs: Float64Array): void {
  for (let slot = tray.start[cluster], end = slot + tray.size[cluster]; slot < end; slot++) {
    const cost = tray.costIn(slot, heir);
    if (cost >= costs[slot]) continue;
    costs[slot] = cost;
    heirs[slot] = heir;
  }
}
