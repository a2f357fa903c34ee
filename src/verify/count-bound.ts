import type { Certificate } from "../types.js";
import { say } from "../wording/phrase.js";
import { readClaim } from "./claim.js";
import type { Clustering } from "./clustering.js";
import { type Checks, examine, type Finding } from "./evidence/index.js";
import type { Problems } from "./problems.js";
import type { Request } from "./request.js";
import { fewestByTotals, mostByTotals } from "./totals.js";

export interface CountBounds {
  /** The bound on each group's number of clusters. Without groups, the only key is undefined. */
  byGroup: Map<unknown, number>;
  /** All of them are proved here, and together they prove the result's `countBound`. */
  isChecked: boolean;
}

/** Undefined unless the fewest or the most clusters are asked for. */
export function* checkCountBound(
  request: Request,
  result: Clustering,
  problems: Problems,
): Checks<CountBounds | undefined> {
  const { goal, options } = request;
  const { countBound, certificate } = result;
  if (!goal) {
    if (countBound !== undefined)
      problems.add('The result has a countBound, but neither "fewest" nor "most" is asked for.');
    return undefined;
  }
  const stronger = goal === "fewest" ? Math.max : Math.min;
  const byGroup = boundsByTotals(request);
  let isChecked = true;
  for (const entry of [certificate?.counts ?? []].flat()) {
    const isWellFormed = Number.isInteger(entry?.clusters) && entry.evidence;
    const finding = isWellFormed
      ? yield* examineCount(request, entry.clusters, entry.evidence)
      : { flaw: "it is malformed" };
    isChecked &&= finding !== undefined && !finding.flaw;
    if (finding?.flaw) problems.add(say`The evidence for the number of clusters fails: ${finding.flaw}.`);
    const group = options.groups?.[entry?.evidence?.points?.[0]];
    const known = byGroup.get(group);
    if (isWellFormed && known !== undefined) byGroup.set(group, stronger(known, entry.clusters));
  }
  const shown = [...byGroup.values()].reduce((sum, bound) => sum + bound, 0);
  if (countBound === undefined || stronger(countBound, shown) === shown) return { byGroup, isChecked };
  problems.add(`The countBound is given as ${countBound}, but the totals and the certificate show only ${shown}.`);
  return { byGroup, isChecked: false };
}

function boundsByTotals(request: Request): Map<unknown, number> {
  const members = new Map<unknown, number[]>();
  for (let point = 0; point < request.distances.pointCount; point++) {
    const group = request.options.groups?.[point];
    if (!members.get(group)?.push(point)) members.set(group, [point]);
  }
  const boundOf = request.goal === "fewest" ? fewestByTotals : mostByTotals;
  return new Map(Array.from(members, ([group, points]) => [group, boundOf(request, points)]));
}

/** The evidence must rule out every valid clustering with a number of clusters beyond `clusters`, whatever its radius. */
function* examineCount(request: Request, clusters: number, evidence: Certificate): Checks<Finding> {
  const { goal, count, outliers, distances, options } = request;
  const { maxRadius, groups } = options;
  const beyond = goal === "fewest" ? { least: 0, most: clusters - 1 } : { least: clusters + 1, most: count.most };
  // With no limit on the radius, any member will do for a free center.
  const sited = { ...request, freeCenters: request.freeCenters && maxRadius !== undefined };
  const claim = readClaim(sited, evidence, { outliers, spareWeight: Infinity, countAmong: () => beyond });
  if (typeof claim === "string") return { flaw: claim };
  if (groups && new Set(claim.points.indices.map((point) => groups[point])).size > 1)
    return { flaw: "it is about several groups" };
  if (maxRadius === undefined) return yield* examine({ ...claim, reach: Infinity });
  const finding = yield* examine({ ...claim, reach: maxRadius * (1 + Number.EPSILON) + Number.MIN_VALUE });
  if (!finding?.flaw) return finding;
  // Evidence that fails only through distances within rounding of maxRadius is neither proved nor wrong.
  return (yield* examine({ ...claim, reach: maxRadius - distances.slack(maxRadius) }))?.flaw ? finding : undefined;
}
