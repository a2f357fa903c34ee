// What the summary says of how good a result is, and why.
import { accepts } from "../../api/support.js";
import { describeRow, findColumn } from "../../io/columns/lookup.js";
import { geometryIn } from "../../io/geo/geometry.js";
import { counted, quoted } from "../../io/wording.js";
import { countClaim, outcomeOf, rivals, territoryClaim } from "../../report/claims.js";
import { type Minimised, minimised, withArticle } from "../../report/objective.js";
import { settingsOf } from "../../report/subject.js";
import type { Result } from "../../types.js";
import { formatGap } from "../../wording/numbers.js";
import type { Request } from "../input/request.js";
import { listSome } from "../terminal/print.js";
import { formatBound, formatLength, unitFor } from "../terminal/units.js";

/** The share by which the value exceeds its bound. Null without a bound. */
export function gapOf({ value, bound, isProved }: Minimised): number | null {
  return isProved ? 0 : bound === undefined ? null : value / bound - 1;
}

export function describeReach(
  { radius, meanDistance }: Pick<Result, "radius" | "meanDistance">,
  unit: Request["unit"],
): string {
  return `The farthest point is ${formatLength(radius, unit)} from its center; the mean is ${formatLength(meanDistance, unit)}.`;
}

/** The figure that was minimised comes first. */
export function describeQuality(request: Request, result: Result): string[] {
  const { unit, flags, options } = request;
  const { objective = "radius" } = options;
  const { weightedMeanDistance: travelled } = result;
  const figure = minimised(result, { objective });
  const lengths = [
    objective === "mean"
      ? `The farthest point is ${formatLength(result.radius, unit)} from its center.`
      : describeReach(result, unit),
    travelled !== undefined &&
      objective !== "weighted-mean" &&
      `Weighted by ${quoted(flags.weight ?? "")}, the mean is ${formatLength(travelled, unit)}.`,
  ];
  const proofs = [countClaim(settingsOf(options), outcomeOf(result)), describeProof(request, result, figure)];
  const value = `The ${figure.name} is ${formatLength(figure.value, unitFor(objective, unit))}.`;
  const lines = objective === "radius" ? [...lengths, ...proofs] : [value, ...proofs, ...lengths];
  return lines.filter((line) => typeof line === "string");
}

function describeProof({ unit, options, input }: Request, result: Result, figure: Minimised): string {
  const { optimal, unassigned } = result;
  const { maxRadius, timeLimit } = options;
  const { objective, name, value, bound, isProved } = figure;
  const settings = settingsOf(options);
  const rival = `no clustering${rivals(settings, outcomeOf(result))}`;
  const servesMost = maxRadius !== undefined && settings.clusters !== "fewest";
  if (optimal) return `Proved optimal: ${servesMost ? "none serves more, and " : ""}${rival} has a smaller ${name}.`;
  const doubt = servesMost && unassigned > 0 ? ` Another might serve more ${result.served ?? "points"}.` : "";
  if (isProved) return `Proved: ${rival} has a smaller ${name}.${doubt}`;
  const isAuto = timeLimit === undefined && (options.method ?? "auto") === "auto";
  const canTryHarder = isAuto && accepts({ ...options, timeLimit: 60 }, { input, dims: result.dims });
  const advice = canTryHarder ? " --time-limit 60 tries harder." : "";
  if (bound === undefined) return `Not proved optimal, and no lower bound is known.${advice}`;
  const floor = `${rival} has ${withArticle(figure)} below ${formatBound(bound, unitFor(objective, unit))}`;
  return `Not proved optimal, but within ${formatGap(value / bound - 1)} of the best: ${floor}.${advice}`;
}

export function describeEvidence(request: Request, { certificate, radius, lowerBound }: Result): string[] {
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
