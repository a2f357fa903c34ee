import { indicesWhere } from "../arrays.js";
import type { Bound, Problem } from "../model/problem.js";
import { amountOf } from "../rule/rule.js";
import { Neighbours } from "../space/neighbours.js";
import type { Quorums } from "./quorums.js";

/** With more members, a look at each would take longer than the rest of the search. */
const MOST_MEMBERS = 20_000;

/**
 * So many clusters need so many members of a quota, and only the others may be left out, whatever `outliers` allows. One
 * more than those, taken from the hardest to serve, is a witness.
 */
export function boundByQuotas(
  { space, rule, count, outliers }: Problem,
  quorums: Quorums,
  known: Bound,
  radius: number,
): Bound {
  let best = known;
  for (const [m, tally] of rule.tallies.entries()) {
    const members = indicesWhere(space.size, (point) => amountOf(rule, point, m) > 0);
    const spare = members.length - (count?.least ?? 0) * rule.min[m];
    if (
      typeof tally !== "number" ||
      spare < 0 ||
      spare >= Math.min(outliers, members.length) ||
      members.length > MOST_MEMBERS
    )
      continue;
    const hardest = new Neighbours();
    for (const point of members) hardest.push(point, -quorums.reach(point, best.distance, radius));
    const distance = -hardest.keepNearest(spare + 1);
    const points = Array.from(hardest.ids.subarray(0, hardest.length));
    if (distance > best.distance) best = { kind: "witness", distance, length: space.toLength(distance), points };
  }
  return best;
}
