// Checks `countBound` and `lowerBound` against their evidence.
import type { Certificate } from "../types.js";
import { say } from "../wording/phrase.js";
import { type Flaw, type Rivals, readClaim } from "./claim.js";
import type { Clustering, Measured } from "./clustering.js";
import { type CountBounds, checkCountBound } from "./count-bound.js";
import { total } from "./demands.js";
import { type Checks, examine, type Finding } from "./evidence/index.js";
import type { Problems } from "./problems.js";
import type { Count, Request } from "./request.js";

export function* checkBounds(
  request: Request,
  result: Clustering,
  measured: Measured,
  problems: Problems,
): Checks<{ boundChecked: boolean; countChecked?: boolean }> {
  const isValid = problems.isEmpty;
  const counts = yield* checkCountBound(request, result, problems);
  const { certificate, lowerBound = certificate?.bound ?? 0 } = result;
  const flaw = flawOfFigures(request, lowerBound, certificate, isValid ? measured.radius : Infinity);
  let finding: Finding = flaw ? { flaw } : undefined;
  if (!flaw && certificate) {
    finding = yield* examine(readClaim(request, certificate, rivalsOf(request, result, measured, counts)));
  }
  if (finding?.flaw) problems.add(say`The certificate fails: ${finding.flaw}.`);
  // A group's number of clusters is known only through the bounds on the others.
  const leansOnCounts = counts !== undefined && counts.byGroup.size > 1 && !counts.isChecked;
  const mayCount = !["none", "witness", "connected"].includes(certificate?.kind ?? "none");
  return {
    boundChecked: finding !== undefined && !finding.flaw && !(leansOnCounts && mayCount),
    ...(counts && { countChecked: counts.isChecked && result.countBound !== undefined }),
  };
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

/** The radius ranks last: its rivals have as many clusters where that is the goal, and with `maxRadius` serve as much. */
function rivalsOf(request: Request, result: Clustering, { leftOut }: Measured, counts?: CountBounds): Rivals {
  const { served, demands, goal, options } = request;
  const clusters = result.centers.length;
  const countAmong = (points: readonly number[]): Count => {
    if (!counts) return request.count;
    const groups = new Set<unknown>(points.map((point) => options.groups?.[point]));
    if (groups.size === counts.byGroup.size) return { least: clusters, most: clusters };
    let [own, others] = [0, 0];
    for (const [group, bound] of counts.byGroup) {
      if (groups.has(group)) own += bound;
      else others += bound;
    }
    return goal === "fewest" ? { least: own, most: clusters - others } : { least: clusters - others, most: own };
  };
  return {
    outliers: served === "points" ? leftOut.length : request.outliers,
    spareWeight: served === "weight" ? total(leftOut, demands[0].amountOf) * (1 + demands[0].tolerance / 20) : Infinity,
    countAmong,
  };
}
