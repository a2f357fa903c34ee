/** What a result says, in plain words. Each sentence claims only what the result proves or a real run found. */

import { sumOf } from "../arrays.js";
import { counted } from "../io/wording.js";
import { formatExact } from "../wording/numbers.js";
import { boundText } from "./aims.js";
import { outcomeOf, restsOnPoints, rivals, territoryClaim, wantsBalance } from "./claims.js";
import { capitalize, formatLength, formatNumber, shorten } from "./format.js";
import { extent } from "./map/projection.js";
import type { SolvedRun, Subject } from "./model.js";
import { minimised } from "./objective.js";

/** `row` counts the points, and then the absent rows. */
export function rowNumber({ rowNumbers, absent }: Subject, row: number): number {
  return rowNumbers[row] ?? absent.rowNumbers[row - rowNumbers.length];
}

export function rowName(subject: Subject, row: number): string {
  return `${subject.rowNoun} ${formatExact(rowNumber(subject, row))}`;
}

export function sizeName({ weightName }: Subject, size: number): string {
  return weightName === undefined ? counted(size, "row") : `${formatNumber(size, 7)} ${shorten(weightName, 40)}`;
}

/** The figures that were not minimised, and the range of the sizes. */
export function figuresLine(subject: Subject, { result, settings }: SolvedRun): string {
  const { sizes, radius, meanDistance, weightedMeanDistance } = result;
  if (sizes.length === 0) return "No cluster could be formed.";
  const { objective } = minimised(result, settings);
  const length = (value: number) => formatLength(value, subject.unit);
  const means = [
    objective !== "mean" && `the mean is ${length(meanDistance)}`,
    objective !== "weighted-mean" &&
      weightedMeanDistance !== undefined &&
      `the weighted mean is ${length(weightedMeanDistance)}`,
  ].filter(Boolean);
  const [smallest, largest] = extent(sizes);
  return [
    `Every member is within ${length(radius)} of its center${means.length > 0 ? `; ${means.join(" and ")}` : ""}.`,
    `Each cluster has ${smallest === largest ? "" : `${formatNumber(smallest, 7)} to `}${sizeName(subject, largest)}.`,
    ...(wantsBalance(settings, smallest, largest) ? ["A balance would keep them near the average."] : []),
  ].join(" ");
}

/** The rows that are in no cluster, or nothing if there are none. */
export function omissions(subject: Subject, { result: { unassigned, labels } }: SolvedRun): string {
  const { weights, absent } = subject;
  const onIslands = sumOf(absent.onIsland);
  const skipped = absent.onIsland.length - onIslands;
  const weight = weights ? `, with ${sizeName(subject, sumOf(weights.filter((_, point) => labels[point] < 0)))}` : "";
  const sentences = [
    unassigned > 0 && `${counted(unassigned, "row")} left out${weight}.`,
    onIslands > 0 && `${counted(onIslands, "row")} left out on small islands.`,
    skipped > 0 && `${counted(skipped, "row")} skipped as unusable.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

export function whyLeftOut({ rowNumbers, absent }: Subject, { settings }: SolvedRun, row: number): string {
  if (row >= rowNumbers.length)
    return absent.onIsland[row - rowNumbers.length] ? "On a small island" : "Unusable values";
  return settings.maxRadius === undefined || settings.clusters === "fewest" ? "Outlier" : "No place within reach";
}

/** `result.optimal` speaks of the chosen objective, which need not be the radius. */
function radiusIsOptimal({ result, settings }: SolvedRun): boolean {
  return result.radius <= result.lowerBound || (result.optimal && (settings.objective ?? "radius") === "radius");
}

function radiusBound(run: SolvedRun, unit: string): string {
  return boundText({ bound: run.result.lowerBound, isProved: radiusIsOptimal(run) }, unit);
}

/** What is proved about the radius where another figure was minimised, or nothing. */
export function radiusAside({ unit }: Subject, run: SolvedRun): string {
  if ((run.settings.objective ?? "radius") === "radius" || !(run.result.lowerBound > 0)) return "";
  const [radius, which] = [
    formatLength(run.result.radius, unit),
    rivals(run.settings, outcomeOf(run.result), "as many rows"),
  ];
  return `The radius was not minimised. It is ${radius}, and no clustering${which} has one below ${radiusBound(run, unit)}.`;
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
  const bound = radiusBound(run, subject.unit);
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
