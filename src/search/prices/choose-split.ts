import { indicesWhere } from "../../arrays.js";
import type { Ascent } from "../../bounds/prices/ascent.js";
import { type Branch, FREE, OPEN, SHUT, type Split } from "../../bounds/prices/branch.js";
import type { Sum } from "../../bounds/prices/sum.js";
import { NONE } from "../../model/problem.js";

/** A site counts as undecided if it opens by more than this, and closes by more than this. */
const UNDECIDED = 0.05;

/** The site that is most in doubt; failing that the most restless point; and failing that whatever is undecided. */
export function chooseSplit(sum: Sum, ascent: Ascent, { states, forced, banned }: Branch): Split | undefined {
  const { openness, unrest, lastSite, best } = ascent;
  const { space } = sum.problem;
  const doubtOf = (site: number): number => Math.min(openness[site], 1 - openness[site]);
  const free = best.sites.filter((site) => states[site] === FREE);
  const site = free.reduce((a, b) => (doubtOf(b) > doubtOf(a) ? b : a), free[0]);
  if (site !== undefined && doubtOf(site) > UNDECIDED) return { site };
  const loose = indicesWhere(space.size, (point) => !forced.has(point));
  const served = loose.filter((point) => lastSite[point] !== NONE && states[lastSite[point]] !== SHUT);
  const stakeOf = (point: number): number => unrest[point] * Math.abs(best.prices[point]);
  const point = served.reduce((a, b) => (stakeOf(b) > stakeOf(a) ? b : a), served[0]);
  if (point !== undefined && (site === undefined || unrest[point] > UNDECIDED)) return { site: lastSite[point], point };
  if (site !== undefined) return { site };
  for (const other of loose) {
    const host = best.sites.find(
      (each) => states[each] === OPEN && !banned.get(each)?.includes(other) && sum.costOf(other, each) < Infinity,
    );
    if (host !== undefined) return { site: host, point: other };
  }
  return undefined;
}
