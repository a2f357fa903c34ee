// Says why a search ended without a valid clustering, and what to try next.

import { Quorums } from "../bounds/quorums.js";
import { InfeasibleError } from "../errors.js";
import { countLeftOut, isComplete, LEFT_OUT, type Problem, reachOf, type Solution } from "../model/problem.js";
import type { Options } from "../types.js";
import { joinPhrases, type Phrase, say, using } from "../wording/phrase.js";
import { type Change, isAllowed, ONLY_A_BOUND, roundedUp, tidy } from "./advice.js";
import { whereIs } from "./feasibility.js";
import type { Part, Prepared } from "./prepare.js";
import { accepts } from "./support.js";

/** A search that failed, and the call that it was for. */
export interface Attempt {
  part: Part;
  problem: Problem;
  solution: Solution;
  options: Options;
  prepared: Prepared;
  isAsync: boolean;
}

/** A bound that is less than this factor above `maxRadius` says only that `maxRadius` fails. */
const WORTH_SAYING = 1.01;

/** The limits that a message may ask to loosen. */
const LIMITS = [
  ...(["minSize", "maxSize", "balance", "clusters", "maxClusters", "quotas"] as const),
  ...(["siteMinSizes", "siteMaxSizes"] as const),
];

/** The error for a solution that falls short of the constraints. Its bound may prove that all must. */
export function shortfall(attempt: Attempt): InfeasibleError {
  const { part, problem, solution, options } = attempt;
  const within =
    options.maxRadius === undefined ? [] : say` within ${{ option: "maxRadius", value: tidy(options.maxRadius) }}`;
  const proved = solution.bound.distance > reachOf(problem);
  const explanation = proved
    ? say`${provedCause(attempt, within)}${provedAdvice(attempt)}`
    : say`No clustering was found${within}, but it is not proved that none exists.${bestFound(attempt)}${howToSettle(attempt)}`;
  return new InfeasibleError(say`${whereIs(part)}${explanation}${withoutRadius(options)}`, { proved });
}

function provedCause({ part, problem, solution: { bound } }: Attempt, within: Phrase): Phrase {
  if (bound.kind === "open-sites") {
    const sites = (bound.sites ?? []).map((site) => [{ site: part.siteOrder[site] }]);
    return say`Too few points can be reached${within} from ${joinPhrases(sites, ", ")}, which must open.`;
  }
  return bound.kind === "witness" || bound.kind === "connected"
    ? say`No center that could fill a ${problem.adjacency ? "connected " : ""}cluster can serve ${{ point: part.pointOrder[bound.points[0]] }}${within}.`
    : say`It is proved that no clustering meets all constraints${within}.`;
}

function provedAdvice(attempt: Attempt): Phrase {
  const { problem, solution, options } = attempt;
  const { bound, centerOf } = solution;
  const quorums = new Quorums(problem);
  const reach = reachOf(problem);
  const lost = centerOf.reduce((n, site, point) => n + +(site === LEFT_OUT && !quorums.canServe(point, reach)), 0);
  const isRadiusKnown = bound.distance < Infinity && bound.length > WORTH_SAYING * (options.maxRadius ?? Infinity);
  const bounds: (Change | false)[] = [
    lost > problem.outliers && bound.kind !== "open-sites" && { of: "outliers", suggestion: lost },
    isRadiusKnown && { of: "maxRadius", suggestion: roundedUp(bound.length) },
  ];
  const needs = bounds
    .filter((change) => change !== false)
    .filter((change) => isAllowed(options, change, problem.space.size))
    .map((fact) => say`${fact.of === "maxRadius" ? "a " : ""}${{ option: fact.of }} of at least ${fact}`);
  if (needs.length > 0) return say` It takes ${joinPhrases(needs, ", or ")}.${ONLY_A_BOUND}`;
  const given = LIMITS.filter((option) => options[option] !== undefined).map((option) => [{ option }]);
  const loosen = given.length > 0 ? say` Other values of ${joinPhrases(given, " or ")} may help.` : "";
  return say`${bestFound(attempt)}${loosen}${bound.kind === "open-sites" ? " Fewer sites that must open may help." : ""}`;
}

/** Nothing unless all that is wrong with the solution is that it leaves too many out. */
function bestFound({ problem, solution, options }: Attempt): Phrase {
  const leftOut = countLeftOut(solution.centerOf);
  const isEnough = isComplete({ ...problem, outliers: leftOut }, solution);
  if (!isEnough || !isAllowed(options, { of: "outliers", suggestion: leftOut }, problem.space.size)) return [];
  return say` The best found leaves ${leftOut} out, so ${using("outliers", leftOut)} may work.`;
}

/** The first request for a proof that goes with the other options. Any objective has the same valid clusterings. */
function howToSettle({ options, prepared, isAsync }: Attempt): Phrase {
  if (options.timeLimit !== undefined) return say` A longer ${{ option: "timeLimit" }} may settle it.`;
  const requests: Options[] = [{ method: "exact" }, { method: "exact", objective: "radius" }];
  const request =
    options.method !== "exact" &&
    requests.find((more) => accepts({ ...options, ...more }, { dims: prepared.positions?.dims }));
  if (!request) return [];
  const facts = Object.entries(request).map(([option, value]) => [{ option, value }]);
  return say` Using ${joinPhrases(facts, " and ")}${isAsync ? "" : " in clusterAsync"} can settle it.`;
}

/** Without its limit on the radius, the same request shows what radius it takes. */
function withoutRadius(options: Options): Phrase {
  const isOption = options.maxRadius !== undefined && accepts({ ...options, maxRadius: undefined, serve: undefined });
  if (!isOption) return [];
  const serve = options.serve === undefined ? "" : say` and ${{ option: "serve" }}`;
  return say` Leave out ${{ option: "maxRadius" }}${serve} to see what radius the other limits take, if they can be met.`;
}
