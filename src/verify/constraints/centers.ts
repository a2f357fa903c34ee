import { say } from "../../wording/phrase.js";
import type { Constraint } from "./constraint.js";

/** Each cluster has a center of its own, which is a member unless it is a site, and the sites that must open do. */
export const centers: Constraint = {
  check({ freeCenters, distances, options }, result, _, problems) {
    if (freeCenters) return;
    const open = new Set<number>();
    Array.from(result.centers).forEach((center, cluster) => {
      if (distances.selfCentered && result.labels[center] !== cluster) {
        problems.add(say`The center of ${{ cluster }} is ${{ point: center }}, which is not one of its members.`);
      }
      if (open.has(center)) problems.add(say`The center of ${{ cluster }} is also that of an earlier cluster.`);
      open.add(center);
    });
    for (const site of Array.from(options.openSites ?? [])) {
      if (!open.has(site)) problems.add(say`No cluster has ${{ site }}, which must open.`);
    }
  },

  admits: (_, members, { own }) => own === undefined || members.includes(own),
};
