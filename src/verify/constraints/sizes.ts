import { addRow, type Program, sumOf, type Term } from "../../proof/program.js";
import { say } from "../../wording/phrase.js";
import { totals } from "../clustering.js";
import { allowed, type Demand, enough, rangeAt, total } from "../demands.js";
import { type Cluster, PARTS, partsWithin } from "../layout.js";
import type { Constraint } from "./constraint.js";

/** Each cluster's size, and its count for each quota, lies in the range of its site. */
export const sizes: Constraint = {
  check({ demands }, result, _, problems) {
    for (const demand of demands) {
      totals(result, demand.amountOf).forEach((sum, cluster) => {
        const { min, max } = rangeAt(demand, result.centers[cluster]);
        const fact = () => say`The ${demand.name} of ${{ cluster }} is ${sum}`;
        if (sum < min * (1 - demand.tolerance)) problems.add(say`${fact()}, below the minimum of ${min}.`);
        if (sum > max * (1 + demand.tolerance)) problems.add(say`${fact()}, above the maximum of ${max}.`);
      });
    }
  },

  admits: ({ request }, members, { site }) =>
    request.demands.every((demand) => {
      const sum = total(members, demand.amountOf);
      return sum >= enough(demand, site) && sum <= allowed(demand, site);
    }),

  addRows({ request }, { program, clusters }) {
    for (const cluster of clusters) for (const demand of request.demands) addRange(program, demand, cluster);
  },

  ruleOut({ request }, { program, clusters }, isOne) {
    for (const cluster of clusters)
      if (isOne(cluster.open)) ruleOutIfInvalid(program, request.demands[0], cluster, isOne);
  },
};

function addRange(program: Program, demand: Demand, { members, site, open, takes }: Cluster): void {
  const { min, max } = rangeAt(demand, site);
  const weigh = (parts: (amount: number) => number, limit: number): Term[] => [
    ...members.map((point, i): Term => [takes[i], parts(demand.amountOf(point))]),
    [open, -limit],
  ];
  const isExact = (limit: number) => demand.tolerance === 0 && limit <= PARTS;
  const upTo = (cap: number) => (amount: number) => Math.min(amount, cap);
  const up = (amount: number) => Math.min(PARTS, Math.ceil((amount / enough(demand, site)) * (PARTS + 1e-6)));
  const down = (amount: number) => partsWithin(amount, allowed(demand, site));
  if (min > 0) addRow(program, 0, isExact(min) ? weigh(upTo(min), min) : weigh(up, PARTS), Infinity);
  if (max < Infinity) addRow(program, -Infinity, isExact(max) ? weigh(upTo(max + 1), max) : weigh(down, PARTS), 0);
}

/** Rounding to parts lets through some clusters that are a little too light or heavy. */
function ruleOutIfInvalid(
  program: Program,
  size: Demand,
  cluster: Cluster,
  isOne: (variable: number) => boolean,
): void {
  const { members, takes, open, site } = cluster;
  const [least, most] = [enough(size, site), allowed(size, site)];
  const isTaken = takes.map(isOne);
  let weight = total(
    members.filter((_, i) => isTaken[i]),
    size.amountOf,
  );
  const isHeavy = weight > most;
  if (!isHeavy && weight >= least) return;
  // Members too light to matter go the other way, so that one row rules out all their combinations.
  for (const i of [...members.keys()].sort((a, b) => size.amountOf(members[a]) - size.amountOf(members[b]))) {
    const changed = weight + (isHeavy ? -1 : 1) * size.amountOf(members[i]);
    if (isTaken[i] !== isHeavy || (isHeavy ? changed <= most : changed >= least)) continue;
    isTaken[i] = !isHeavy;
    weight = changed;
  }
  const decisive = sumOf(takes.filter((_, i) => isTaken[i] === isHeavy));
  if (isHeavy) addRow(program, 0, decisive, decisive.length - 1);
  else addRow(program, 0, [...decisive, [open, -1]], Infinity);
}
