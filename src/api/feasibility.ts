// Says why a request cannot be met, with the numbers and the nearest value that would work.

import { sumOf } from "../arrays.js";
import { Quorums } from "../bounds/quorums.js";
import { InfeasibleError } from "../errors.js";
import { countLeftOut, LEFT_OUT, type Problem, type Solution } from "../model/problem.js";
import { amountOf } from "../rule/rule.js";
import type { Options } from "../types.js";
import { joinPhrases, type Phrase, say, show } from "../wording/phrase.js";
import { noConnectedFit, tooSmallIslands } from "./adjacency.js";
import { noBalance, noCount, tidy } from "./count-feasibility.js";
import { totalOf } from "./pose.js";
import type { Part } from "./prepare.js";

const [MIN_SIZE, MAX_SIZE, OUTLIERS] = ["minSize", "maxSize", "outliers"].map((option) => ({ option }));

/** Throws if counting alone shows that the part has no clustering. */
export function checkTotals(part: Part, problem: Problem, options: Options): void {
  // With maxRadius, a group that can form no cluster is simply left out.
  if (problem.maxRadius !== undefined && part.group !== undefined && !problem.count?.goal) return;
  if (problem.count?.goal === "most" && problem.outliers >= problem.space.size && part.group !== undefined) return;
  for (const findReason of [noPoints, noBalance, tooFew, tooHeavy, tooSmallIslands, noCount, noFit, noConnectedFit]) {
    const reason = findReason(part, problem, options);
    if (reason) throw new InfeasibleError(say`${whereIs(part)}${reason}`);
  }
}

function whereIs({ group }: Part): string {
  return group === undefined ? "" : `In group ${show(group)}: `;
}

function noPoints(_: Part, { space }: Problem, { minSize }: Options): Phrase | undefined {
  const below = minSize === undefined ? "" : say`, so the total is 0, below ${{ option: "minSize", value: minSize }}`;
  if (space.size === 0) return say`There are no points${below}.`;
  return space.siteCount === 0 ? say`There are no candidate sites; give at least one.` : undefined;
}

function tooFew(part: Part, { rule, openSites }: Problem, options: Options): Phrase | undefined {
  const { minSize = 0, weights, quotas = [] } = options;
  const minimum = { option: "minSize", value: minSize };
  const clusters = Math.max(1, openSites.length);
  const each = clusters > 1 ? ` for each of the ${clusters} sites that must open` : "";
  const total = totalOf(part, weights);
  if (total < clusters * rule.min[0] && total < clusters * minSize) {
    const most = weights ? tidy(total / clusters) : Math.floor(total / clusters);
    const have = weights ? `The weights total ${tidy(total)}` : `The total is ${total} point${total === 1 ? "" : "s"}`;
    const advice = say` The largest ${MIN_SIZE} that could work is ${{ suggestion: most, of: "minSize" }}.`;
    return say`${have}, below ${minimum}${each}.${most > 0 ? advice : ""}`;
  }
  for (const [i, { members, min, name }] of quotas.entries()) {
    const count = totalOf(part, members);
    if (count >= clusters * min) continue;
    const kind = name === undefined ? `quotas[${i}]` : show(name);
    const most = { suggestion: Math.floor(count / clusters), of: "quotas" };
    return say`The points of ${kind} number ${count}, below its quota of ${min}${each}. The largest quota that could work is ${most}.`;
  }
  return undefined;
}

function tooHeavy({ pointOrder }: Part, { rule, outliers }: Problem, options: Options): Phrase | undefined {
  const { weights, maxSize } = options;
  if (!weights || !rule.capped || maxSize === undefined) return undefined;
  const heavy = Array.from(pointOrder.filter((_, i) => rule.max.some((max, m) => amountOf(rule, i, m) > max)));
  if (heavy.filter((point) => weights[point] > maxSize).length <= outliers) return undefined;
  const point = heavy.sort((a, b) => weights[b] - weights[a])[outliers];
  const advice = say`The least ${MAX_SIZE} that could work is ${{ suggestion: weights[point], of: "maxSize" }}.`;
  return say`The weight of ${{ point }} is ${weights[point]}, above ${{ option: "maxSize", value: maxSize }}. ${advice}`;
}

/** The total weight of the lightest `count` points. */
function lightest({ pointOrder }: Part, weights: ArrayLike<number>, count: number): number {
  const sorted = Float64Array.from(pointOrder, (point) => weights[point]).sort();
  return sumOf(sorted.subarray(0, count));
}

/** No number of clusters is both few enough for the minimums and the sites, and many enough for the maximum. */
function noFit(part: Part, { space, rule, outliers }: Problem, options: Options): Phrase | undefined {
  const { minSize = options.weights ? 0 : 1, maxSize, weights, quotas = [] } = options;
  if (maxSize === undefined || !rule.capped || rule.bySite || outliers >= space.size) return undefined;
  const total = totalOf(part, weights);
  const allowed = Math.min(
    space.siteCount,
    ...quotas.map(({ members, min }) => (min ? totalOf(part, members) / min : Infinity)),
  );
  const most = Math.floor(Math.min(allowed, rule.min[0] > 0 ? total / rule.min[0] : allowed));
  const served = weights && outliers > 0 ? lightest(part, weights, space.size - outliers) : total - outliers;
  if (served <= most * Math.min(...rule.max)) return undefined;
  const share = (amount: number, parts: number, round: (value: number) => number): number =>
    weights ? tidy(amount / parts) : round(amount / parts);
  const needed = Math.ceil(served / maxSize);
  const smaller = { suggestion: share(total, needed, Math.floor), of: "minSize" };
  const larger = { suggestion: share(served, most, Math.ceil), of: "maxSize" };
  const orMin = needed <= allowed ? say` or ${MIN_SIZE} ${smaller}` : "";
  const cause =
    `${weights ? `A total weight of ${tidy(served)}` : `${served} points`} cannot be split into clusters of ${minSize} ` +
    `to ${maxSize}: that takes at least ${needed} clusters, and at most ${most} can be formed.`;
  return say`${cause} The nearest that could work is ${MAX_SIZE} ${larger}${orMin}.`;
}

/** The error for a solution that falls short of the constraints. Its bound may prove that all must. */
export function shortfall(part: Part, problem: Problem, solution: Solution): InfeasibleError {
  const { space, outliers, maxRadius = Number.MAX_VALUE } = problem;
  const within =
    problem.maxRadius === undefined
      ? []
      : say` within ${{ option: "maxRadius", value: tidy(space.toLength(maxRadius)) }}`;
  if (solution.bound.distance > maxRadius) {
    return new InfeasibleError(say`${whereIs(part)}${explainProof(part, problem, solution, within)}`);
  }
  const leftOut = countLeftOut(solution.centerOf);
  const allowance = say`${OUTLIERS} ${{ suggestion: leftOut, of: "outliers" }}`;
  const best = leftOut > outliers ? say`The best found leaves ${leftOut} out, so ${allowance} may work. ` : "";
  const exact = { option: "method", value: "exact" };
  return new InfeasibleError(
    say`${whereIs(part)}No clustering was found${within}, but it is not proved that none exists. ${best}Using ${exact} can settle it.`,
    { proved: false },
  );
}

function explainProof(part: Part, problem: Problem, { centerOf, bound }: Solution, within: Phrase): Phrase {
  const { outliers, maxRadius = Number.MAX_VALUE } = problem;
  const atLeast = (option: string, suggestion: number) => say`${{ option }} of at least ${{ suggestion, of: option }}`;
  const larger = bound.distance < Infinity ? say`a ${atLeast("maxRadius", bound.length)}` : undefined;
  if (bound.kind === "open-sites") {
    const sites = joinPhrases(
      (bound.sites ?? []).map((site) => [{ site: part.siteOrder[site] }]),
      ", ",
    );
    const remedy = larger ? say`It takes ${larger}.` : say`Lower ${MIN_SIZE}, or let it stay closed.`;
    return say`Too few points can be reached${within} from ${sites}, which must open. ${remedy}`;
  }
  const quorums = new Quorums(problem);
  const lost = centerOf.reduce((n, site, point) => n + +(site === LEFT_OUT && !quorums.canServe(point, maxRadius)), 0);
  const remedy = say`${atLeast("outliers", Math.max(lost, outliers + 1))}${larger ? say`, or ${larger}` : ""}`;
  const cause =
    bound.kind === "witness" || bound.kind === "connected"
      ? say`No center that could fill a ${problem.adjacency ? "connected " : ""}cluster can serve ${{ point: part.pointOrder[bound.points[0]] }}${within}`
      : say`It is proved that no clustering meets all constraints${within}`;
  const looser = problem.count && problem.count.most < Infinity ? say`more clusters` : say`a smaller ${MIN_SIZE}`;
  return say`${cause}. It takes ${remedy}, or ${looser}.`;
}
