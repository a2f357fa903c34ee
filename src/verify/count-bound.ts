import type { Certificate } from "../types.js";
import { say } from "../wording/phrase.js";
import { isOfOneGroup } from "./claim.js";
import type { Clustering } from "./clustering.js";
import { range } from "./distances.js";
import { type Checks, examine, examineAtAnyRadius, type Finding } from "./evidence/index.js";
import type { Problems } from "./problems.js";
import { byGroup, type Request } from "./request.js";
import { fewestByTotals, mostByTotals } from "./totals.js";

export interface CountBounds {
  /** The bound on each group's number of clusters. Without groups, the only key is undefined. */
  bounds: Map<unknown, number>;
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
  const boundOf = goal === "fewest" ? fewestByTotals : mostByTotals;
  const groups = byGroup(request, range(request.distances.pointCount));
  const bounds = new Map(Array.from(groups, ([group, points]) => [group, boundOf(request, points)]));
  let isChecked = true;
  for (const entry of [certificate?.counts ?? []].flat()) {
    const isWellFormed = Number.isInteger(entry?.clusters) && entry.evidence;
    const finding = isWellFormed
      ? yield* examineCount(request, entry.clusters, entry.evidence)
      : { flaw: "it is malformed" };
    isChecked &&= finding !== undefined && !finding.flaw;
    if (finding?.flaw) problems.add(say`The evidence for the number of clusters fails: ${finding.flaw}.`);
    const group = options.groups?.[entry?.evidence?.points?.[0]];
    const known = bounds.get(group);
    if (isWellFormed && known !== undefined) bounds.set(group, stronger(known, entry.clusters));
  }
  const shown = [...bounds.values()].reduce((sum, bound) => sum + bound, 0);
  if (countBound === undefined || stronger(countBound, shown) === shown) return { bounds, isChecked };
  problems.add(`The countBound is given as ${countBound}, but the totals and the certificate show only ${shown}.`);
  return { bounds, isChecked: false };
}

/** The evidence must rule out every valid clustering with a number of clusters beyond `clusters`. */
function examineCount(request: Request, clusters: number, evidence: Certificate): Checks<Finding> {
  const { goal, count, outliers } = request;
  const beyond = goal === "fewest" ? { least: 0, most: clusters - 1 } : { least: clusters + 1, most: count.most };
  if (!isOfOneGroup(request, evidence)) return examine("it does not name one group");
  return examineAtAnyRadius(request, evidence, { outliers, spareWeight: Infinity, countAmong: () => beyond });
}
