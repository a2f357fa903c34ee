// What `quorate verify` says.
import { servedOf } from "../../api/limits.js";
import { counted } from "../../io/wording.js";
import { countClaim, hasGoal, rivals } from "../../report/claims.js";
import { OBJECTIVES, withArticle } from "../../report/objective.js";
import { settingsOf } from "../../report/subject.js";
import type { Verification } from "../../verify/index.js";
import { formatGap } from "../../wording/numbers.js";
import { fromSaved, type SavedCertificate } from "../input/certificate.js";
import type { Request } from "../input/request.js";
import type { Written } from "../input/written.js";
import { formatBound, formatLength, toUnit, unitFor } from "../terminal/units.js";
import { countPoints, describeMeasure, describeMissing, describeNeighbours } from "./summary.js";

/** The figure that was minimised, and the bound on it if that is confirmed. */
interface Standing {
  value: number;
  bound?: number;
  isTight: boolean;
}

export function describeVerdict(
  request: Request,
  written: Written,
  saved: SavedCertificate | undefined,
  verdict: Verification,
) {
  const { points, metric, unit, options } = request;
  const { valid, problems, radius, boundChecked } = verdict;
  const bound = saved && boundChecked ? fromSaved(request, saved).bound : undefined;
  const unassigned = Array.from(written.labels).filter((label) => label < 0).length;
  const { objective = "radius" } = options;
  const [value, floor] = [verdict.objectiveValue, objective === "radius" ? bound : verdict.objectiveBound];
  const isTight = valid && floor !== undefined && value <= floor * (1 + 1e-9);
  const settings = settingsOf(options);
  const countBound = verdict.countChecked ? saved?.countBound : undefined;
  const outcome = { unassigned, served: servedOf(options), countBound, clusters: written.names.length };
  const isCountBest = !hasGoal(settings) || countBound === outcome.clusters;
  const objectiveUnit = unitFor(objective, unit);
  const json = {
    ...{ valid, problems, points: countPoints(request), skipped: points.skipped.count },
    unassigned: unassigned + (request.regions?.leftOut ?? 0),
    ...{ clusters: written.names.length, radius: toUnit(radius, unit), boundChecked },
    ...{ objective, objectiveValue: toUnit(value, objectiveUnit) },
    objectiveBound: floor === undefined ? null : toUnit(floor, objectiveUnit),
    ...{ lowerBound: bound === undefined ? null : toUnit(bound, unit), countBound },
    ...{ optimal: isTight && verdict.serviceChecked !== false && isCountBest, metric, unit },
  };
  if (!valid) {
    const note =
      unit && unit.size !== 1 ? [`Distances above are in ${metric === "haversine" ? "km" : "the map's unit"}.`] : [];
    return {
      json,
      lines: ["Not valid:", ...problems.map((problem) => `  ${problem}`), ...note, describeMeasure(request)],
    };
  }
  const lines = [
    `Valid: ${counted(json.points - json.unassigned, "point")} in ${counted(json.clusters, "cluster")}, with a radius of ` +
      `${formatLength(radius, unit)}.`,
    ...(objective === "radius" ? [] : [`The ${OBJECTIVES[objective].name} is ${formatLength(value, objectiveUnit)}.`]),
    ...describeMissing(json.unassigned, json.skipped),
    ...describeNeighbours(request),
    ...(hasGoal(settings)
      ? [countClaim(settings, outcome) ?? `No proof of the ${settings.clusters} clusters is checked.`]
      : []),
    !saved
      ? "No --certificate was given, so no lower bound is checked."
      : objective !== "radius" && saved.objective !== objective
        ? `The certificate has no bound on the ${OBJECTIVES[objective].name}.`
        : describeBound(request, `no clustering${rivals(settings, outcome)}`, { value, bound: floor, isTight }),
    describeMeasure(request),
  ];
  return { json, lines };
}

function describeBound({ unit, options }: Request, rival: string, { value, bound, isTight }: Standing): string {
  const { objective = "radius" } = options;
  const figure = OBJECTIVES[objective];
  if (bound === undefined) return "The certificate could not be decided, so its bound is not confirmed.";
  if (isTight) return `The certificate holds: ${rival} has a smaller ${figure.name}.`;
  if (bound === 0) return "The certificate claims no lower bound.";
  const floor = `${withArticle(figure)} below ${formatBound(bound, unitFor(objective, unit))}`;
  return `The certificate holds: ${rival} has ${floor}, so this is within ${formatGap(value / bound - 1)}.`;
}
