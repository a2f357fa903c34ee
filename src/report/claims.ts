/** What the summary and the report both say about a result. Each sentence claims only what the result proves. */
import { counted } from "../io/wording.js";
import type { Certificate, Result } from "../types.js";
import { formatExact } from "../wording/numbers.js";
import type { Settings } from "./model.js";

/** Sizes are very uneven if the largest is more than this many times the smallest. */
const UNEVEN = 2;

type Outcome = Pick<Result, "unassigned" | "served" | "countBound"> & { clusters: number };

export function outcomeOf({ unassigned, served, countBound, sizes }: Result): Outcome {
  return { unassigned, served, countBound, clusters: sizes.length };
}

export function hasGoal({ clusters }: Settings): boolean {
  return typeof clusters === "string";
}

/** What follows the word "clustering" to name those that the lower bound holds for. `many` words a number of points. */
export function rivals(settings: Settings, { unassigned, served, clusters }: Outcome, many = "as many"): string {
  const count = hasGoal(settings) ? ` into ${counted(clusters, "cluster")}` : "";
  if (settings.maxRadius === undefined || (settings.clusters === "fewest" && unassigned === 0)) return count;
  return `${count} that serves ${served === "weight" ? "as much weight" : many}`;
}

/** How far the fewest or the most clusters are proved to be that. */
export function countClaim(settings: Settings, { countBound, clusters }: Outcome): string | undefined {
  if (countBound === undefined || clusters === 0) return undefined;
  const isMost = settings.clusters === "most";
  const [count, bound] = [clusters, countBound].map(formatExact);
  if (countBound === clusters) return `Proved: ${count} is the ${isMost ? "most" : "fewest"} clusters possible.`;
  return isMost
    ? `Not proved the most clusters: more than ${count} might fit, but no more than ${bound}.`
    : `Not proved the fewest clusters: fewer than ${count} might do, but no fewer than ${bound}.`;
}

/** Whether a number of clusters was asked for with no word about sizes, and they came out very uneven. */
export function wantsBalance(settings: Settings, smallest: number, largest: number): boolean {
  const { clusters, minSize, maxSize, balance, siteMinSizes, siteMaxSizes } = settings;
  const isFree = [minSize, maxSize, balance, siteMinSizes, siteMaxSizes].every((limit) => limit === undefined);
  return typeof clusters === "number" && isFree && largest > UNEVEN * smallest;
}

/**
 * Whether a territory certificate rests on reaching its `points`. If points may be left out, they are only cases of
 * the proof; and without a row that asks to reach any, a point merely names the group.
 */
export function restsOnPoints({ outliers, maxRadius, clusters }: Settings, { refutation }: Certificate): boolean {
  const mayLeaveOut = Boolean(outliers) || (maxRadius !== undefined && clusters !== "fewest");
  return !mayLeaveOut && (refutation?.rows ?? []).some(({ kind }) => kind === "reach");
}

/**
 * A territory certificate, such as "at most 4 clusters fit, and no 4 centers can reach these 30 points within 9 km".
 * `them` names its points, and `limit` says what a smaller radius is.
 */
export function territoryClaim(settings: Settings, certificate: Certificate, them: string, limit: string): string {
  const { clusters = 0, rows = [] } = certificate.refutation ?? {};
  const isAsked = hasGoal(settings) || [settings.clusters, settings.maxClusters].includes(clusters);
  const room = `at most ${counted(clusters, "cluster")} ${isAsked ? "may be formed" : clusters === 1 ? "fits" : "fit"}`;
  const centers = clusters === 1 ? "no one center" : `no ${formatExact(clusters)} centers`;
  const has = (...kinds: string[]) => rows.some(({ kind }) => kinds.includes(kind));
  const duties = [
    restsOnPoints(settings, certificate) ? `reach ${them}` : "serve enough points",
    has("supply", "demand", "least") && "keep to the limits",
    settings.requiredSites && has("site") && "include the sites that must open",
  ].filter(Boolean);
  return `${room}, and ${centers} can ${duties.join(" and ")} ${limit}`;
}
