// Says why totals alone rule a request out, with the numbers and the nearest value that could work.

import { sumOf } from "../arrays.js";
import { InfeasibleError } from "../errors.js";
import type { Problem } from "../model/problem.js";
import { amountOf } from "../rule/rule.js";
import type { Options } from "../types.js";
import { type Phrase, say, show } from "../wording/phrase.js";
import { type Advise, advisor, extreme, NO_ADVICE, type Outlook, sizesAround, tidy } from "./advice.js";
import { noBalance, noCount } from "./count-feasibility.js";
import { noConnectedFit, tooSmallIslands } from "./island-feasibility.js";
import { poseProblem, totalOf } from "./pose.js";
import type { Part } from "./prepare.js";

const [MIN_SIZE, MAX_SIZE] = ["minSize", "maxSize"].map((option) => ({ option }));

/** Throws if counting alone shows that the part has no clustering. */
export function checkTotals(part: Part, problem: Problem, options: Options): void {
  const advise = advisor(options, problem.space.size, (changed) => outlookOf(part, changed));
  const reason = findReason(part, problem, options, advise);
  if (reason) throw new InfeasibleError(say`${whereIs(part)}${reason}`);
}

function findReason(part: Part, problem: Problem, options: Options, advise: Advise): Phrase | undefined {
  // With maxRadius, a group that can form no cluster is simply left out.
  if (problem.maxRadius !== undefined && part.group !== undefined && !problem.count?.goal) return undefined;
  if (problem.count?.goal === "most" && problem.outliers >= problem.space.size && part.group !== undefined)
    return undefined;
  for (const find of [noPoints, noBalance, tooFew, tooHeavy, tooSmallIslands, noCount, noFit, noConnectedFit]) {
    const reason = find(part, problem, options, advise);
    if (reason) return reason;
  }
  return undefined;
}

/** With any of these, a request can fail even though its totals are right. */
const BEYOND_TOTALS = ["groups", "quotas", "adjacency", "maxRadius", "siteMinSizes", "siteMaxSizes"] as const;

function outlookOf(part: Part, options: Options): Outlook {
  const problem = poseProblem(part, options);
  if (findReason(part, problem, options, NO_ADVICE)) return "fails";
  // A space that is no metric may have pairs that cannot be reached.
  if (!problem.space.isMetric || BEYOND_TOTALS.some((option) => options[option] !== undefined)) return "open";
  const { weights, minSize = 0, maxSize = Infinity } = options;
  if (!weights) return "works";
  // Weights must be packed, unless all points fit one cluster or each is one by itself.
  const fits = (size: number) => minSize <= size && size <= maxSize;
  const isFree = !problem.count && problem.space.selfCentered;
  return isFree && (fits(totalOf(part, weights)) || part.pointOrder.every((point) => fits(weights[point])))
    ? "works"
    : "open";
}

export function whereIs({ group }: Part): string {
  return group === undefined ? "" : `In group ${show(group)}: `;
}

function noPoints(_: Part, { space }: Problem, { minSize }: Options): Phrase | undefined {
  const below = minSize === undefined ? "" : say`, so the total is 0, below ${{ option: "minSize", value: minSize }}`;
  if (space.size === 0) return say`There are no points${below}.`;
  return space.siteCount === 0 ? say`There are no candidate sites; give at least one.` : undefined;
}

function tooFew(part: Part, { rule, openSites }: Problem, options: Options, advise: Advise): Phrase | undefined {
  const { minSize = 0, weights, quotas = [] } = options;
  const minimum = { option: "minSize", value: minSize };
  const clusters = Math.max(1, openSites.length);
  const each = clusters > 1 ? ` for each of the ${clusters} sites that must open` : "";
  const total = totalOf(part, weights);
  if (total < clusters * rule.min[0] && total < clusters * minSize) {
    const most = sizesAround(total / clusters, options).below;
    const have = weights ? `The weights total ${tidy(total)}` : `The total is ${total} point${total === 1 ? "" : "s"}`;
    const advice = advise([{ of: "minSize", suggestion: most }], extreme(say`largest ${MIN_SIZE}`));
    return say`${have}, below ${minimum}${each}.${advice}`;
  }
  for (const [i, { members, min, name }] of quotas.entries()) {
    const count = totalOf(part, members);
    if (count >= clusters * min) continue;
    const kind = name === undefined ? `quotas[${i}]` : show(name);
    const most = Math.floor(count / clusters);
    const advice = advise([{ of: "quotas", quota: i, suggestion: most }], extreme(say`largest quota`));
    return say`The points of ${kind} number ${count}, below its quota of ${min}${each}.${advice}`;
  }
  return undefined;
}

function tooHeavy(
  { pointOrder }: Part,
  { rule, outliers }: Problem,
  options: Options,
  advise: Advise,
): Phrase | undefined {
  const { weights, maxSize } = options;
  if (!weights || !rule.capped || maxSize === undefined) return undefined;
  const heavy = Array.from(pointOrder.filter((_, i) => rule.max.some((max, m) => amountOf(rule, i, m) > max)));
  if (heavy.filter((point) => weights[point] > maxSize).length <= outliers) return undefined;
  const point = heavy.sort((a, b) => weights[b] - weights[a])[outliers];
  const advice = advise([{ of: "maxSize", suggestion: weights[point] }], extreme(say`least ${MAX_SIZE}`));
  return say`The weight of ${{ point }} is ${weights[point]}, above ${{ option: "maxSize", value: maxSize }}.${advice}`;
}

/** The size of each point, in rising order. */
function risingSizes({ pointOrder }: Part, { weights }: Options): Float64Array {
  return Float64Array.from(pointOrder, (point) => weights?.[point] ?? 1).sort();
}

/** How many of the heaviest points must be left out for the others to fit in `room`. */
function countBeyond(part: Part, options: Options, room: number): number {
  let total = 0;
  return risingSizes(part, options).filter((size) => {
    total += size;
    return total > room;
  }).length;
}

/** No number of clusters is both few enough for the minimums and the sites, and many enough for the maximum. */
function noFit(part: Part, { space, rule, outliers }: Problem, options: Options, advise: Advise): Phrase | undefined {
  const { minSize = options.weights ? 0 : 1, maxSize, weights, quotas = [] } = options;
  if (maxSize === undefined || !rule.capped || rule.bySite || outliers >= space.size) return undefined;
  const total = totalOf(part, weights);
  const allowed = Math.min(
    space.siteCount,
    ...quotas.map(({ members, min }) => (min ? totalOf(part, members) / min : Infinity)),
  );
  const most = Math.floor(Math.min(allowed, rule.min[0] > 0 ? total / rule.min[0] : allowed));
  const served =
    weights && outliers > 0 ? sumOf(risingSizes(part, options).subarray(0, space.size - outliers)) : total - outliers;
  const room = most * Math.min(...rule.max);
  if (served <= room) return undefined;
  const needed = Math.ceil(served / maxSize);
  const cause =
    `${weights ? `A total weight of ${tidy(served)}` : `${served} points`} cannot be split into clusters of ${minSize} ` +
    `to ${maxSize}: that takes at least ${needed} clusters, and at most ${most} can be formed.`;
  const [larger, smaller] = [sizesAround(served / most, options).above, sizesAround(total / needed, options).below];
  return say`${cause}${advise([
    most > 0 && larger > maxSize && { of: "maxSize", suggestion: larger },
    needed <= allowed && smaller < minSize && { of: "minSize", suggestion: smaller },
    { of: "outliers", suggestion: countBeyond(part, options, room) },
  ])}`;
}
