// What `quorate cluster` says about its result.
import { accepts } from "../../api/support.js";
import { sumOf } from "../../arrays.js";
import { describeRow, findColumn } from "../../io/columns/lookup.js";
import { geometryIn } from "../../io/geo/geometry.js";
import { counted, quoted, quotedList } from "../../io/wording.js";
import { countClaim, outcomeOf, rivals, territoryClaim, wantsBalance } from "../../report/claims.js";
import { settingsOf } from "../../report/subject.js";
import type { Result } from "../../types.js";
import { formatGap } from "../../wording/numbers.js";
import { toSaved } from "../input/certificate.js";
import type { Request } from "../input/request.js";
import { formatNumber, listSome } from "../terminal/print.js";
import { formatBound, formatLength, toUnit } from "../terminal/units.js";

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
  const json = {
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
    certificate: toSaved(request, result),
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
    ...describeEvidence(request, result),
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

export function describeReach(
  { radius, meanDistance }: Pick<Result, "radius" | "meanDistance">,
  unit: Request["unit"],
): string {
  return `The farthest point is ${formatLength(radius, unit)} from its center; the mean is ${formatLength(meanDistance, unit)}.`;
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

function describeQuality(request: Request, result: Result): string[] {
  const { unit, flags, options } = request;
  const { weightedMeanDistance: travelled } = result;
  return [
    describeReach(result, unit),
    travelled !== undefined &&
      `Weighted by ${quoted(flags.weight ?? "")}, the mean is ${formatLength(travelled, unit)}.`,
    countClaim(settingsOf(options), outcomeOf(result)),
    describeProof(request, result),
  ].filter((line) => typeof line === "string");
}

function describeProof({ unit, options, input }: Request, result: Result): string {
  const { radius, lowerBound, optimal, unassigned } = result;
  const { maxRadius, timeLimit } = options;
  const settings = settingsOf(options);
  const objective = (options.objective ?? "radius").replace("-", " ");
  const rival = `no clustering${rivals(settings, outcomeOf(result))}`;
  const servesMost = maxRadius !== undefined && settings.clusters !== "fewest";
  if (optimal)
    return `Proved optimal: ${servesMost ? "none serves more, and " : ""}${rival} has a smaller ${objective}.`;
  const floor = `${rival} has a radius below ${formatBound(lowerBound, unit)}`;
  const isAuto = timeLimit === undefined && (options.method ?? "auto") === "auto";
  const canTryHarder = isAuto && accepts({ ...options, timeLimit: 60 }, { input, dims: result.dims });
  const advice = canTryHarder ? " --time-limit 60 tries harder." : "";
  if (objective !== "radius")
    return `The ${objective} is not proved optimal${lowerBound > 0 ? `; ${floor}` : ""}.${advice}`;
  const doubt = servesMost && unassigned > 0 ? ` Another might serve more ${result.served ?? "points"}.` : "";
  if (lowerBound >= radius) return `Proved: ${rival} has a smaller radius.${doubt}`;
  if (lowerBound === 0) return `Not proved optimal, and no lower bound is known.${advice}`;
  return `Not proved optimal, but within ${formatGap(radius / lowerBound - 1)} of the best: ${floor}.${advice}`;
}

function describeEvidence(request: Request, { certificate, radius, lowerBound }: Result): string[] {
  const { kind, points, sites = [] } = certificate;
  if (kind === "none" || lowerBound === 0) return [];
  const subject = lowerBound >= radius ? "That radius" : "That bound";
  if (kind === "open-sites") {
    const names = listSome(sites.map((site) => request.sites?.names[site] ?? site));
    return [`${subject} is forced by sites that must open (${names}): too few points lie nearer to them.`];
  }
  const { table } = request;
  const rows = points.map((point) => request.points.rows[point]).sort((a, b) => a - b);
  const where =
    rows.length === 1
      ? `${describeRow(table, rows[0])} (${glimpse(request, rows[0])})`
      : `${table.lineNoun}s ${listSome(rows.map((row) => table.lineOf(row)))}`;
  if (kind === "territory") {
    const them = rows.length === 1 ? `the point at ${where}` : `these ${counted(rows.length, "point")} (${where})`;
    const claim = territoryClaim(settingsOf(request.options), certificate, them, "with a smaller radius");
    return [`${subject} is forced: ${claim}.`];
  }
  const reasons = {
    witness: "no nearer center can gather a full cluster",
    connected: "no nearer center can gather a full cluster that is connected",
    packing: "too few points lie near enough",
    subproblem: `no tighter clusters can serve ${rows.length === 1 ? "it" : "them all"}`,
  };
  return [`${subject} is forced by ${where}: ${reasons[kind]}.`];
}

/** Enough of a row to recognise it: its id, or its first cells. */
function glimpse({ table, flags }: Request, row: number): string {
  if (flags.id !== undefined) return table.text(row, findColumn(table, flags.id));
  const shown = [...table.columns.slice(0, 6).keys()].filter((column) => !geometryIn(table.value(row, column)));
  const cells = (shown.length > 0 ? shown : [0]).map((column) => table.text(row, column).trim());
  const text = cells.filter((cell) => cell !== "").join(", ");
  return text.length > 70 ? `${text.slice(0, 67)}...` : text;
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
