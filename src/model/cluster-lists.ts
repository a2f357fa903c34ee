import { allocate, borrow, recycle } from "../parallel/memory.js";
import { LEFT_OUT } from "./problem.js";

/** The members of cluster c, whose center is `sites[c]`, are `members[offsets[c]..offsets[c + 1])`. */
export interface ClusterLists {
  readonly sites: Int32Array;
  readonly offsets: Int32Array;
  readonly members: Int32Array;
}

/** Lists the clusters in the order of their sites: all, or those whose site is marked in `wanted`. */
export function listClusters(centerOf: Int32Array, siteCount: number, wanted?: Uint8Array): ClusterLists {
  const cursors = borrow(siteCount);
  const count = countMembers(centerOf, cursors, wanted);
  const sites = allocate(Int32Array, count);
  const offsets = allocate(Int32Array, count + 1);
  layOut(cursors, sites, offsets);
  const members = offsets[count] === centerOf.length ? borrow(centerOf.length) : allocate(Int32Array, offsets[count]);
  for (let point = 0; point < centerOf.length; point++) {
    const site = centerOf[point];
    if (site !== LEFT_OUT && (!wanted || wanted[site])) members[cursors[site]++] = point;
  }
  recycle(cursors);
  return { sites, offsets, members };
}

/** Returns how many sites have any. */
function countMembers(centerOf: Int32Array, sizes: Int32Array, wanted?: Uint8Array): number {
  let count = 0;
  for (let point = 0; point < centerOf.length; point++) {
    const site = centerOf[point];
    if (site !== LEFT_OUT && (!wanted || wanted[site])) count += +(sizes[site]++ === 0);
  }
  return count;
}

/** Turns each site's size into the place where its members start. */
function layOut(cursors: Int32Array, sites: Int32Array, offsets: Int32Array): void {
  for (let site = 0, cluster = 0; cluster < sites.length; site++) {
    // Written for every site and kept for the open ones, which saves a branch that is hard to predict.
    const size = cursors[site];
    sites[cluster] = site;
    offsets[cluster + 1] = offsets[cluster] + size;
    cursors[site] = offsets[cluster];
    cluster += +(size > 0);
  }
}
