// Section 5 of the paper: an upper bound on size, met by splitting large clusters.

import { sortIntoBuckets } from "../arrays.js";
import type { Cover } from "../geometry/net.js";
import { WORK_BETWEEN_PAUSES } from "../geometry/vectors.js";
import type { Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import { selectByKey } from "../space/select.js";
import type { VectorSpace } from "../space/vector-space.js";

/**
 * Cuts each cluster of more than `maxSize` points into the fewest parts that fit, of even counts. With a maximum of at
 * least 2 × minimum − 1 each of those has the minimum. A part takes one of its members as center, and two members of
 * a cluster are within twice its radius. Rewrites `centerOf`, and returns whether anything was cut.
 */
export function* splitOversized(space: VectorSpace, net: Cover, maxSize: number, centerOf: Int32Array): Steps<boolean> {
  const { order: members, offsets: starts } = sortIntoBuckets(net.labels, net.centers.length);
  const keys = new Float64Array(members.length);
  const central = new Neighbours();
  const pending: [start: number, end: number, parts: number][] = [];
  for (let label = 0; label < net.centers.length; label++) {
    const parts = Math.ceil((starts[label + 1] - starts[label]) / maxSize);
    if (parts > 1) pending.push([starts[label], starts[label + 1], parts]);
  }
  const isCutting = pending.length > 0;
  for (let next = pending.pop(), work = 0; next; next = pending.pop()) {
    const [start, end, parts] = next;
    if (parts === 1) {
      space.centralSites(members, start, end, 1, central);
      for (let i = start; i < end; i++) centerOf[members[i]] = central.ids[0];
    } else {
      const half = parts >> 1;
      const middle = start + Math.floor(((end - start) * half) / parts);
      space.project(members, start, end, keys);
      selectByKey(keys, members, start, end, middle);
      pending.push([start, middle, half], [middle, end, parts - half]);
    }
    work += end - start;
    if (work < WORK_BETWEEN_PAUSES) continue;
    work = 0;
    yield { stage: "split", fraction: 1 - end / members.length };
  }
  return isCutting;
}
