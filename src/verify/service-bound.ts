// Checks that `maxRadius` serves the most: that no valid clustering leaves out fewer points, or less weight.
import type { Certificate } from "../types.js";
import { say } from "../wording/phrase.js";
import { type Allowance, isOfOneGroup, type Rivals } from "./claim.js";
import { narrowed, total } from "./demands.js";
import { range } from "./distances.js";
import { type Checks, examineAtAnyRadius, type Finding } from "./evidence/index.js";
import type { Problems } from "./problems.js";
import { byGroup, type Request } from "./request.js";

/** `leftOut` is all that some whole groups leave out. A finding with a flaw means only that nothing is shown. */
export function* checkService(
  request: Request,
  leftOut: readonly number[],
  services: Certificate["services"],
  countAmong: Rivals["countAmong"],
  problems: Problems,
): Checks<Finding> {
  const { options, links, served, demands } = request;
  const open = byGroup(request, served === "weight" ? leftOut.filter(demands[0].amountOf) : leftOut);
  const findings: Finding[] = [];
  for (const evidence of [services ?? []].flat().filter((each) => each && isOfOneGroup(request, each))) {
    const group = options.groups?.[evidence.points[0]];
    const points = open.get(group);
    if (!points) continue;
    open.delete(group);
    const finding = yield* examineAtAnyRadius(request, evidence, { ...losingLess(request, points), countAmong });
    if (finding?.flaw) problems.add(say`The evidence that no more can be served fails: ${finding.flaw}.`);
    findings.push(finding);
  }
  const points = [...open.values()].flat();
  if (points.length > 0) {
    // The others need no evidence if no cluster could serve any of them.
    const witnesses: Certificate = { version: 1, kind: links ? "connected" : "witness", bound: 0, points };
    findings.push(yield* examineAtAnyRadius(request, witnesses, { outliers: 0, spareWeight: 0, countAmong }));
  }
  return findings.find((finding) => finding?.flaw) ?? (findings.includes(undefined) ? undefined : {});
}

/** What a clustering may leave out if it is to serve as much as one that leaves out these points. */
export function losingAsMuch(request: Request, leftOut: readonly number[]): Allowance {
  const { served, outliers, demands } = request;
  const [{ amountOf, tolerance }] = demands;
  const rounding = tolerance === 0 ? 0 : (leftOut.length + 1) * Number.EPSILON;
  return {
    outliers: served === "points" ? leftOut.length : outliers,
    spareWeight: served === "weight" ? total(leftOut, amountOf) * (1 + rounding) : Infinity,
  };
}

function losingLess(request: Request, leftOut: readonly number[]): Allowance {
  const { outliers, spareWeight } = losingAsMuch(request, leftOut);
  if (request.served === "points") return { outliers: outliers - 1, spareWeight };
  const { groups } = request.options;
  const group = range(request.distances.pointCount).filter((point) => groups?.[point] === groups?.[leftOut[0]]);
  const { amountOf, tolerance } = narrowed(request.demands[0], group);
  const loss = total(leftOut, amountOf);
  return { outliers, spareWeight: tolerance === 0 ? loss - 1 : loss * (1 - tolerance) };
}
