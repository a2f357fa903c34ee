import { allocate } from "../parallel/memory.js";
import { LEFT_OUT } from "./problem.js";

/** The members of cluster c, whose center is `sites[c]`, are `members[offsets[c]..offsets[c + 1])`. */
export interface ClusterLists {
  readonly sites: Int32Array;
  readonly offsets: Int32Array;
  readonly members: Int32Array;
}

/** Lists the clusters in the order of their sites. */
export function listClusters(centerOf: Int32Array, siteCount: number): ClusterLists {
  const cursors = new Int32Array(siteCount);
  let count = 0;
  for (let point = 0; point < centerOf.length; point++) {
    if (centerOf[point] !== LEFT_OUT) count += +(cursors[centerOf[point]]++ === 0);
  }
  const sites = allocate(Int32Array, count);
  const offsets = allocate(Int32Array, count + 1);
  for (let site = 0, cluster = 0; cluster < count; site++) {
    if (cursors[site] === 0) continue;
    sites[cluster] = site;
    offsets[cluster + 1] = offsets[cluster] + cursors[site];
    cursors[site] = offsets[cluster++];
  }
  const members = allocate(Int32Array, offsets[count]);
  for (let point = 0; point < centerOf.length; point++) {
    if (centerOf[point] !== LEFT_OUT) members[cursors[centerOf[point]]++] = point;
  }
  return { sites, offsets, members };
}
