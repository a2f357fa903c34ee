/** What a result says, in plain words. Each sentence claims only what the result proves or a real run found. */

import { counted } from "../io/wording.js";
import { formatExact } from "../wording/numbers.js";
import { countClaim, outcomeOf, restsOnPoints, rivals, territoryClaim, wantsBalance } from "./claims.js";
import { capitalize, formatBound, formatLength, formatNumber } from "./format.js";
import { extent } from "./map/projection.js";
import type { Settings, SolvedRun, Subject, Varied } from "./model.js";

export function rowName(subject: Subject, point: number): string {
  return `${subject.rowNoun} ${formatExact(subject.rowNumbers[point])}`;
}

export function sizeName(subject: Subject, size: number): string {
  return subject.weightName === undefined ? counted(size, "row") : `${formatNumber(size, 7)} ${subject.weightName}`;
}

function sizeRule({ minSize, maxSize, balance }: Settings): string {
  if (balance !== undefined) return balance > 0 ? `, balanced within ${formatExact(100 * balance)}%` : ", balanced";
  if (minSize === undefined) return maxSize === undefined ? "" : ` of at most ${formatExact(maxSize)}`;
  return maxSize === undefined
    ? ` of at least ${formatExact(minSize)}`
    : ` of ${formatExact(minSize)} to ${formatExact(maxSize)}`;
}

export function headline({ weightName }: Subject, { result, settings }: SolvedRun): string {
  const rule = sizeRule(settings);
  const served = counted(result.labels.length - result.unassigned, "row");
  const weight = weightName === undefined || rule === "" ? "" : ` by ${weightName}`;
  return `${served} in ${counted(result.sizes.length, "cluster")}${rule}${weight}`;
}

/** What the reader should know beside the radius: about the count, what is served, and the sizes. */
export function sideNotes({ weightName, unit }: Subject, { result, settings }: SolvedRun): string[] {
  const { sizes, served, unassigned, weightedMeanDistance: travelled } = result;
  if (sizes.length === 0) return [];
  const most = served === "weight" ? `the greatest total of ${weightName}` : "the most rows";
  return [
    countClaim(settings, outcomeOf(result)),
    served && unassigned > 0 && settings.clusters !== "fewest" && `The aim was to serve ${most}.`,
    travelled !== undefined && `Weighted by ${weightName}, the mean distance is ${formatLength(travelled, unit)}.`,
    wantsBalance(settings, ...extent(sizes)) &&
      "The sizes are very uneven. A balance would keep them near the average.",
  ].filter((note) => typeof note === "string");
}

/** The rows that are in no cluster, or nothing if there are none. */
export function omissions({ skipped }: Subject, { result: { unassigned } }: SolvedRun): string {
  const sentences = [];
  if (unassigned > 0) sentences.push(`${counted(unassigned, "row")} left out.`);
  if (skipped > 0) sentences.push(`${counted(skipped, "row")} skipped as unusable.`);
  return sentences.join(" ");
}

/** `result.optimal` speaks of the chosen objective, which need not be the radius. */
export function radiusIsOptimal({ result, settings }: SolvedRun): boolean {
  return result.radius <= result.lowerBound || (result.optimal && (settings.objective ?? "radius") === "radius");
}

export function boundText(run: SolvedRun, unit: string): string {
  return (radiusIsOptimal(run) ? formatLength : formatBound)(run.result.lowerBound, unit);
}

export function verdict({ unit }: Subject, run: SolvedRun): string {
  const { radius, lowerBound, sizes } = run.result;
  if (sizes.length === 0) return "No cluster was formed, so there is no radius to judge.";
  const reach = `Every member is within ${formatLength(radius, unit)} of its center.`;
  const which = rivals(run.settings, outcomeOf(run.result), "as many rows");
  const rival = which === "" ? "valid clustering" : `clustering${which}`;
  if (radiusIsOptimal(run)) return `${reach} No ${rival} has a smaller radius: that is proved.`;
  if (lowerBound === 0) return `${reach} No lower bound above 0 is proved, so a much smaller radius may be possible.`;
  const ratio = radius / lowerBound;
  const gap =
    ratio < 2
      ? `${formatNumber(Math.ceil((ratio - 1) * 1000) / 10)}% above`
      : `${formatNumber(Math.ceil(ratio * 10) / 10)} times`;
  return `${reach} No ${rival} gets below ${formatBound(lowerBound, unit)}, so this radius is at most ${gap} the best possible.`;
}

/** The rows that hold the radius up, and why. */
export interface Cause {
  title: string;
  text: string;
  /** What a mark on the map says. */
  label: string;
  points: number[];
}

export function cause(subject: Subject, run: SolvedRun): Cause | undefined {
  const { certificate, radius, distances } = run.result;
  if (!(radius > 0)) return undefined;
  const { kind, points } = certificate;
  const bound = boundText(run, subject.unit);
  const territory = (them: string) =>
    `${capitalize(territoryClaim(run.settings, certificate, them, `with a radius below ${bound}`))}.`;
  const namesNoRow = points.length === 0 || (kind === "territory" && !restsOnPoints(run.settings, certificate));
  if (kind === "none" || kind === "open-sites" || namesNoRow) {
    const farthest = distances.reduce(
      (best, distance, i) => (distances[best] >= distance || !(distance >= 0) ? best : i),
      0,
    );
    const sites =
      kind === "open-sites" ? ` The sites that must open cannot all be filled from nearer than ${bound}.` : "";
    const limits = kind === "territory" ? ` ${territory("")}` : "";
    const text = `It lies ${formatLength(distances[farthest], subject.unit)} from its center.${sites}${limits}`;
    return { title: "The farthest row", text, label: "farthest from its center", points: [farthest] };
  }
  const one = points.length === 1;
  const forced = radiusIsOptimal(run) ? "the radius" : "the bound";
  const them = one ? "it" : "any of them";
  const spare = run.settings.outliers || run.settings.maxRadius !== undefined;
  const text = {
    witness: `No center nearer to ${them} than ${bound} has enough rows within that distance to form a cluster.`,
    connected: `No center nearer to ${them} than ${bound} can be reached through enough neighbouring rows within that distance.`,
    packing: `Below ${bound} ${one ? "it needs" : "each needs"} a cluster of its own, and too few rows lie near enough.`,
    subproblem: `An exact search found no way to serve ${one ? "it" : "them"} with any radius below ${bound}.`,
    territory: territory(one ? "it" : "them"),
  }[kind];
  return {
    title: one ? `The row that forces ${forced}` : `The ${counted(points.length, "row")} that force ${forced}`,
    text: spare && kind === "witness" && !one ? `${text} They cannot all be left out.` : text,
    label: one ? `forces ${forced}` : `one of ${formatExact(points.length)} that force ${forced}`,
    points,
  };
}

/** For each run with more outliers: the flag, and what that run achieved. */
export function gains({ unit }: Subject, run: SolvedRun): [flag: string, outcome: string][] {
  return run.gains.map(({ outliers, radius }) => {
    const saving = Math.floor(100 * (1 - radius / run.result.radius));
    const outcome = `radius ${formatLength(radius, unit)}${saving > 0 ? `, ${saving}% less` : ""}`;
    return [`--outliers ${outliers}`, radius < run.result.radius ? outcome : "no smaller radius found"];
  });
}

const HEADINGS = { minSize: "Minimum", clusters: "Clusters", maxClusters: "At most", method: "Method" };

export function comparisonHeader(varies: Varied): string[] {
  return [HEADINGS[varies], varies === "clusters" ? "Largest" : "Clusters", "Radius", "Bound", "Mean"];
}

export function comparisonCells(run: SolvedRun, varies: Varied): string[] {
  const { sizes, radius, meanDistance } = run.result;
  const second = varies === "clusters" ? formatNumber(extent(sizes)[1]) : formatExact(sizes.length);
  return [run.name, second, formatNumber(radius), boundText(run, ""), formatNumber(meanDistance)];
}
