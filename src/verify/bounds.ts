// Checks the bounds in the order in which clusterings rank: on the number of clusters, on what is served, on the radius.
import type { Certificate } from "../types.js";
import { say } from "../wording/phrase.js";
import { type Flaw, type Rivals, readClaim } from "./claim.js";
import type { Clustering, Measured } from "./clustering.js";
import { type CountBounds, checkCountBound } from "./count-bound.js";
import { type Checks, examine, type Finding } from "./evidence/index.js";
import type { Problems } from "./problems.js";
import type { Request } from "./request.js";
import { checkService, losingAsMuch } from "./service-bound.js";

/** The kinds of certificate that hold for any number of clusters. */
const COUNTLESS = ["none", "witness", "connected"];

const holds = (finding: Finding): boolean => finding !== undefined && !finding.flaw;

export function* checkBounds(
  request: Request,
  result: Clustering,
  { radius, leftOut }: Measured,
  problems: Problems,
): Checks<{ boundChecked: boolean; countChecked?: boolean; serviceChecked?: boolean }> {
  const { certificate, lowerBound = certificate?.bound ?? 0 } = result;
  const flaw = flawOfFigures(request, lowerBound, certificate, problems.isEmpty ? radius : Infinity);
  const counts = yield* checkCountBound(request, result, problems);
  const countAmong = countsOfRivals(request, result.centers.length, counts);
  // A group's number of clusters is known only through the bounds on the others.
  const isCountSure = !counts || counts.bounds.size <= 1 || counts.isChecked;

  const [own, others] = request.served ? splitByGroups(request, leftOut, certificate) : [[], []];
  const ownService = yield* checkService(request, own, certificate?.services, countAmong, problems);
  const otherService = yield* checkService(request, others, certificate?.services, countAmong, problems);
  // Unless the other groups serve the most, a rival may serve more there, and leave out more of the certificate's.
  const rivals = { ...losingAsMuch(request, otherService?.flaw ? leftOut : own), countAmong };

  let finding: Finding = flaw ? { flaw } : undefined;
  if (!flaw && certificate) finding = yield* examine(readClaim(request, certificate, rivals));
  if (finding?.flaw) problems.add(say`The certificate fails: ${finding.flaw}.`);
  const isCountless = COUNTLESS.includes(certificate?.kind ?? "none") && !certificate?.services;
  return {
    boundChecked: holds(finding) && otherService !== undefined && (isCountSure || isCountless),
    ...(counts && { countChecked: counts.isChecked && result.countBound !== undefined }),
    ...(request.served && { serviceChecked: holds(ownService) && holds(otherService) && (isCountSure || isCountless) }),
  };
}

/** The points of the groups that a certificate names, or of all if it names none; and the other points. */
function splitByGroups({ options: { groups } }: Request, points: number[], certificate?: Certificate): number[][] {
  const named = new Set([certificate?.points ?? []].flat().map((point) => groups?.[point]));
  const isOwn = (point: number) => named.size === 0 || named.has(groups?.[point]);
  return [points.filter(isOwn), points.filter((point) => !isOwn(point))];
}

function flawOfFigures(
  { distances }: Request,
  lowerBound: number,
  certificate: Certificate | undefined,
  radius: number,
): Flaw {
  const exceeds = (a: number, b: number) => a > b + distances.slack(b);
  const bound = certificate?.bound ?? 0;
  if (!(lowerBound >= 0) || exceeds(lowerBound, bound))
    return `it is for ${bound}, but the lower bound is given as ${lowerBound}`;
  return exceeds(bound, radius) ? `its bound ${bound} is above the radius ${radius} of this clustering` : undefined;
}

/** Where the number of clusters is the goal, the rivals have as many as the result. */
function countsOfRivals(request: Request, clusters: number, counts?: CountBounds): Rivals["countAmong"] {
  const { goal, options } = request;
  return (points) => {
    if (!counts) return request.count;
    const groups = new Set<unknown>(points.map((point) => options.groups?.[point]));
    if (groups.size === counts.bounds.size) return { least: clusters, most: clusters };
    let [own, others] = [0, 0];
    for (const [group, bound] of counts.bounds) {
      if (groups.has(group)) own += bound;
      else others += bound;
    }
    return goal === "fewest" ? { least: own, most: clusters - others } : { least: clusters - others, most: own };
  };
}
