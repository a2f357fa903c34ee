// What `quorate cluster` says about its result.
import { accepts } from "../../api/support.js";
import { sumOf } from "../../arrays.js";
import { counted, quoted, quotedList } from "../../io/wording.js";
import { wantsBalance } from "../../report/claims.js";
import { minimised } from "../../report/objective.js";
import { settingsOf } from "../../report/subject.js";
import type { Result } from "../../types.js";
import { abridged, toSaved } from "../input/certificate.js";
import type { Request } from "../input/request.js";
import { formatNumber } from "../terminal/print.js";
import { formatLength, toUnit, unitFor } from "../terminal/units.js";
import { describeEvidence, describeQuality, gapOf } from "./quality.js";

const BALANCE_HINT = "The sizes are very uneven. --balance 10% asks for each to be within a tenth of the average.";

/** `whole` replaces figures, where `request` and `result` hold only a part of an input that is too large to hold. */
export function summarize(
  request: Request,
  result: Result,
  whole: { points?: number; clusters?: number; certificate?: object } = {},
): { json: object; lines: string[] } {
  const { points, unit } = request;
  const smallest = result.sizes.reduce((a, b) => Math.min(a, b), result.sizes[0] ?? 0);
  const largest = result.sizes.reduce((a, b) => Math.max(a, b), 0);
  const { objective = "radius" } = request.options;
  const json = {
    objective,
    objectiveValue: toUnit(result.objectiveValue, unitFor(objective, unit)),
    objectiveBound: toUnit(result.objectiveBound, unitFor(objective, unit)),
    gap: gapOf(minimised(result, { objective })),
    points: countPoints(request),
    skipped: points.skipped.count,
    unassigned: result.unassigned + (request.regions?.leftOut ?? 0),
    clusters: result.centers.length,
    radius: toUnit(result.radius, unit),
    lowerBound: toUnit(result.lowerBound, unit),
    optimal: result.optimal,
    meanDistance: toUnit(result.meanDistance, unit),
    weightedMeanDistance: result.weightedMeanDistance && toUnit(result.weightedMeanDistance, unit),
    served: result.served,
    countBound: result.countBound,
    smallest,
    largest,
    metric: result.metric,
    unit,
    columns: "columns" in points ? points.columns : [],
    certificate: abridged(toSaved(request, result)),
    ...whole,
  };
  const sizes = smallest === largest ? formatNumber(largest) : `${formatNumber(smallest)} to ${formatNumber(largest)}`;
  const each =
    request.flags.weight === undefined ? `of ${sizes}` : `with ${quoted(request.flags.weight)} totalling ${sizes}`;
  const served = counted(json.points - json.unassigned, "point");
  const lines = [
    json.clusters > 0 ? `${served} in ${counted(json.clusters, "cluster")} ${each}.` : "No cluster can be formed.",
    ...describeMissing(json.unassigned, json.skipped),
    ...describeServed(request, result),
    ...(json.clusters > 0 ? describeQuality(request, result) : []),
    ...(objective === "radius" ? describeEvidence(request, result) : []),
    ...(wantsBalance(settingsOf(request.options), smallest, largest) ? [BALANCE_HINT] : []),
    ...describeClosedSites(request, result),
    ...describeNeighbours(request),
    describeMeasure(request),
  ];
  return { json, lines };
}

/** Where only maximums are given, the fewest clusters rank before the objective, which surprises those who chose one. */
function describeClosedSites({ sites, options, input }: Request, { centers }: Result): string[] {
  const count = sites?.names.length ?? 0;
  if (centers.length >= count || options.clusters !== undefined || settingsOf(options).clusters !== "fewest") return [];
  // A weight may be below 1.
  const [flag, change] = options.weights
    ? [`--max-clusters ${count}`, { maxClusters: count }]
    : ["-m 1", { minSize: 1 }];
  if (!accepts({ ...options, ...change }, { input })) return [];
  return [
    `As few sites as possible are opened, since only maximums are given. ${flag} lets all ${formatNumber(count)} open.`,
  ];
}

/** Islands that are left out never reach the library, but are points all the same. */
export function countPoints({ points, regions }: Request): number {
  return points.rows.length + (regions?.leftOut ?? 0);
}

export function describeNeighbours({ table, regions, flags: { contiguous, neighbours } }: Request): string[] {
  if (!regions) return [];
  const { areas, places, adjacency } = regions;
  const triangulation = `the Delaunay triangulation of ${quotedList(places?.columns ?? [])}`;
  const drawn = areas ? `the polygons (${contiguous})` : triangulation;
  const sources = [contiguous && (regions.hasOwnLinks ? `the links in ${table.name}` : drawn), neighbours];
  const pairs = adjacency.reduce((sum, { length }) => sum + length, 0) / 2;
  return [
    `Each cluster is connected, over ${counted(pairs, "pair")} of neighbours from ${sources.filter(Boolean).join(" and ")}.`,
  ];
}

export function describeMissing(unassigned: number, skipped: number): string[] {
  const parts = [
    ...(unassigned > 0 ? [`${counted(unassigned, "point")} left out`] : []),
    ...(skipped > 0 ? [`${counted(skipped, "row")} skipped for want of usable values`] : []),
  ];
  return parts.length > 0 ? [`${parts.join(", and ")}.`] : [];
}

/** Says what `--max-radius` served the most of, wherever that is a choice or a number of clusters limits it. */
function describeServed({ options, flags, unit }: Request, { served, unassigned, sizes }: Result): string[] {
  const { weights, maxRadius = 0 } = options;
  const { clusters, maxClusters } = settingsOf(options);
  if (!served || unassigned === 0 || clusters === "fewest" || !(weights || clusters || maxClusters)) return [];
  const aim = `The aim was to serve as ${served === "weight" ? `much ${quoted(flags.weight ?? "")}` : "many points"} as possible within ${formatLength(maxRadius, unit)}`;
  if (!weights) return [`${aim}.`];
  const [part, whole] = [sizes, Float64Array.from(weights)].map((list) => formatNumber(sumOf(list)));
  const other = served === "weight" ? "--serve points counts points" : "--serve weight counts that";
  return [`${aim}. Of ${quoted(flags.weight ?? "")}, ${part} of ${whole} is served; ${other} instead.`];
}

export function describeMeasure({
  points,
  metric,
  unit,
  flags,
}: Pick<Request, "points" | "metric" | "unit" | "flags">): string {
  if (!("columns" in points)) return `Distances are those of ${flags.distances}.`;
  const scale = flags.standardize ? `, standardized (${flags.standardize})` : unit ? `, in ${unit}` : "";
  return `Measured on ${quotedList(points.columns, 8)} with the ${metric} metric${scale}.`;
}
