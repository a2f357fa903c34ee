// Says why a request cannot be met, with the numbers and the nearest value that would work.
import { InfeasibleError } from "../errors.js";
import { Ledger } from "../rule/ledger.js";
import { amountOf } from "../rule/rule.js";
import { countLeftOut, LEFT_OUT, type Problem, type Solution } from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { show } from "../space/embedding.js";
import type { Options } from "../types.js";
import type { Part } from "./prepare.js";

/** Throws if counting alone shows that the part has no clustering. */
export function checkTotals(part: Part, problem: Problem, options: Options): void {
  // With maxRadius, a group that can form no cluster is simply left out.
  if (problem.maxRadius !== undefined && part.group !== undefined) return;
  const reason = tooFew(part, problem, options) ?? tooHeavy(part, problem, options) ?? noFit(part, problem, options);
  if (reason) throw new InfeasibleError(whereIs(part) + reason);
}

/** Whether the part holds enough for one cluster. */
export function hasQuorum({ space, rule }: Problem): boolean {
  if (!rule.amounts) return space.size >= rule.min[0];
  const ledger = new Ledger(rule, 1);
  for (let point = 0; point < space.size && !ledger.isQuorate(0); point++) ledger.add(0, point);
  return ledger.isQuorate(0);
}

function whereIs({ group }: Part): string {
  return group === undefined ? "" : `In group ${show(group)}: `;
}

function totalOf({ pointOrder }: Part, amounts?: ArrayLike<number | boolean>): number {
  if (!amounts) return pointOrder.length;
  let total = 0;
  for (let i = 0; i < pointOrder.length; i++) total += +amounts[pointOrder[i]];
  return total;
}

/** Hides the rounding in a sum of fractions. */
const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(12)));

function tooFew(part: Part, { space, rule, openSites }: Problem, options: Options): string | undefined {
  const { minSize, weights, quotas = [] } = options;
  if (space.size === 0) return `There are no points, so the total is 0, below minSize ${minSize}.`;
  if (space.siteCount === 0) return "There are no candidate sites; give at least one.";
  const clusters = Math.max(1, openSites.length);
  const each = clusters > 1 ? ` for each of the ${clusters} sites that must open` : "";
  const total = totalOf(part, weights);
  if (total < clusters * rule.min[0]) {
    const most = weights ? tidy(total / clusters) : Math.floor(total / clusters);
    const have = weights ? `The weights total ${tidy(total)}` : `The total is ${total} point${total === 1 ? "" : "s"}`;
    return `${have}, below minSize ${minSize}${each}.${most > 0 ? ` The largest minSize that could work is ${most}.` : ""}`;
  }
  for (const [i, { members, min, name }] of quotas.entries()) {
    const count = totalOf(part, members);
    if (count >= clusters * min) continue;
    const kind = name === undefined ? `quotas[${i}]` : show(name);
    const most = Math.floor(count / clusters);
    return `The points of ${kind} number ${count}, below its quota of ${min}${each}. The largest quota that could work is ${most}.`;
  }
  return undefined;
}

function tooHeavy({ pointOrder }: Part, { rule, outliers }: Problem, options: Options): string | undefined {
  const { weights, maxSize } = options;
  if (!weights || !rule.capped) return undefined;
  const heavy = Array.from(pointOrder.filter((_, i) => rule.max.some((max, m) => amountOf(rule, i, m) > max)));
  if (heavy.length <= outliers) return undefined;
  const point = heavy.sort((a, b) => weights[b] - weights[a])[outliers];
  return `The weight of point ${point} is ${weights[point]}, above maxSize ${maxSize}. The least maxSize that could work is ${weights[point]}.`;
}

/** The total weight of the lightest `count` points. */
function lightest({ pointOrder }: Part, weights: ArrayLike<number>, count: number): number {
  const sorted = Float64Array.from(pointOrder, (point) => weights[point]).sort();
  return sorted.subarray(0, count).reduce((sum, weight) => sum + weight, 0);
}

/** No number of clusters is both few enough for the minimums and the sites, and many enough for the maximum. */
function noFit(part: Part, { space, rule, outliers }: Problem, options: Options): string | undefined {
  const { minSize, maxSize, weights, quotas = [] } = options;
  if (maxSize === undefined || !rule.capped || outliers >= space.size) return undefined;
  const total = totalOf(part, weights);
  const allowed = Math.min(
    space.siteCount,
    ...quotas.map(({ members, min }) => (min ? totalOf(part, members) / min : Infinity)),
  );
  const most = Math.floor(Math.min(allowed, total / rule.min[0]));
  const served = weights && outliers > 0 ? lightest(part, weights, space.size - outliers) : total - outliers;
  if (served <= most * Math.min(...rule.max)) return undefined;
  const share = (amount: number, parts: number, round: (value: number) => number): number =>
    weights ? tidy(amount / parts) : round(amount / parts);
  const needed = Math.ceil(served / maxSize);
  const orMin = needed <= allowed ? ` or minSize ${share(total, needed, Math.floor)}` : "";
  return (
    `${weights ? `A total weight of ${tidy(served)}` : `${served} points`} cannot be split into clusters of ${minSize} ` +
    `to ${maxSize}: that takes at least ${needed} clusters, and at most ${most} can be formed. ` +
    `The nearest that could work is maxSize ${share(served, most, Math.ceil)}${orMin}.`
  );
}

/** The error for a solution that falls short of the constraints. Its bound may prove that all must. */
export function shortfall(part: Part, problem: Problem, solution: Solution): InfeasibleError {
  const { space, outliers, maxRadius = Number.MAX_VALUE } = problem;
  const within = problem.maxRadius === undefined ? "" : ` within maxRadius ${tidy(space.toLength(maxRadius))}`;
  if (solution.bound.distance > maxRadius) {
    return new InfeasibleError(whereIs(part) + explainProof(part, problem, solution, within));
  }
  const leftOut = countLeftOut(solution.centerOf);
  const best = leftOut > outliers ? `The best found leaves ${leftOut} out, so outliers ${leftOut} may work. ` : "";
  return new InfeasibleError(
    `${whereIs(part)}No clustering was found${within}, but it is not proved that none exists. ${best}The method "exact" can settle it.`,
    { proved: false },
  );
}

function explainProof(part: Part, problem: Problem, { centerOf, bound }: Solution, within: string): string {
  const { outliers, maxRadius = Number.MAX_VALUE } = problem;
  const larger = bound.distance < Infinity ? `a maxRadius of at least ${bound.length}` : "";
  if (bound.kind === "open-sites") {
    const sites = (bound.sites ?? []).map((site) => `site ${part.siteOrder[site]}`).join(", ");
    const remedy = larger ? `It takes ${larger}.` : "Lower minSize, or let it stay closed.";
    return `Too few points can be reached${within} from ${sites}, which must open. ${remedy}`;
  }
  const quorums = new Quorums(problem);
  const lost = centerOf.reduce((n, site, point) => n + +(site === LEFT_OUT && !quorums.canServe(point, maxRadius)), 0);
  const remedy = [`outliers of at least ${Math.max(lost, outliers + 1)}`, larger].filter(Boolean).join(", or ");
  const cause =
    bound.kind === "witness"
      ? `No center that could fill a cluster can serve point ${part.pointOrder[bound.points[0]]}${within}`
      : `It is proved that no clustering meets all constraints${within}`;
  return `${cause}. It takes ${remedy}, or a smaller minSize.`;
}
