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
export function dissolveStraddlers(tray: Tray, pairs: Pairs, arena: Arena): number[] {
  const { start, size } = tray;
  const heirs = arena.takeInts(start[size.length]);
  const costs = arena.takeFloats(heirs.length).fill(Infinity);
  findHeirs(tray, pairs, heirs, costs);
  const grown: number[] = [];
  for (let cluster = 0; cluster < size.length; cluster++) {
    if (!gainsByDissolving(tray, cluster, costs)) continue;
    const own = heirs.subarray(start[cluster], start[cluster] + size[cluster]);
    if (own.some((heir) => size[heir] === 0 || own.filter((other) => other === heir).length > tray.room(heir)))
      continue;
    grown.push(...own);
    tray.dissolve(cluster, heirs);
  }
  return grown;
}

/** A member that has only just come to the cluster has no heir, and so keeps it together. */
function gainsByDissolving({ start, size, cost }: Tray, cluster: number, costs: Float64Array): boolean {
  let left = TOLERANCE * cost[cluster];
  for (let slot = start[cluster]; left > 0 && slot < start[cluster] + size[cluster]; slot++) left -= costs[slot];
  return left > 0;
}

/** For each slot, the best other cluster for its member, and the cost there. */
function findHeirs(tray: Tray, { list, end }: Pairs, heirs: Int32Array, costs: Float64Array): void {
  const { cost } = tray;
  for (let at = 0; at < end; at += PAIR_WIDTH) {
    const isFirstWider = +(cost[list[at]] > cost[list[at + 1]]);
    const wide = list[at + 1 - isFirstWider];
    const narrow = list[at + isFirstWider];
    if (cost[narrow] < CHEAPER * cost[wide]) proposeHeir(tray, wide, narrow, heirs, costs);
  }
}

function proposeHeir(tray: Tray, cluster: number, heir: number, heirs: Int32Array, costs: Float64Array): void {
  for (let slot = tray.start[cluster], end = slot + tray.size[cluster]; slot < end; slot++) {
    const cost = tray.costIn(slot, heir);
    if (cost >= costs[slot]) continue;
    costs[slot] = cost;
    heirs[slot] = heir;
  }
}
