// `--report`, for the commands that have it: from what they read and found to what the report shows.
import { InputError, unlessRefused } from "../../errors.js";
import { placeOnEarth } from "../../io/columns/system.js";
import { type PointOptions, type Table, type TablePoints, tablePoints } from "../../io/index.js";
import { counted } from "../../io/wording.js";
import { tryOutliers } from "../../report/gains.js";
import { type Gain, isSolved, type Report, type Run, type Subject } from "../../report/model.js";
import {
  axesOf,
  drawnPositions,
  drawnResult,
  rowsOf,
  settingsOf,
  subjectOf,
  subjectOfRegions,
} from "../../report/subject.js";
import type { Progress, Result } from "../../types.js";
import type { Request } from "../input/request.js";
import { columnList } from "../input/tables.js";
import { supervise } from "../terminal/supervise.js";
import { allToUnit, toUnit } from "../terminal/units.js";

export function reportFormat(path: string): "html" | "svg" {
  if (/\.html?$/i.test(path)) return "html";
  if (/\.svg$/i.test(path)) return "svg";
  throw new InputError(`Cannot tell what kind of --report to write to ${path}. End its name in .html or .svg.`);
}

/** The clustering is safe by now, so this is a stage of proof: Ctrl-C ends it and keeps the result. */
function measureGains({ input, options }: Request, result: Result): Promise<Gain[]> {
  return supervise((controls) => {
    const onProgress = ({ fraction }: Progress) =>
      controls.onProgress({ stage: "prove what --outliers gains", fraction });
    return tryOutliers(input, { ...options, ...controls, onProgress }, result);
  });
}

/** With `--distances`, coordinates are a bonus: those that are named, or else longitudes and latitudes if there are any. */
function positionsForDrawing(table: Table, options: PointOptions): TablePoints | undefined {
  const positions = unlessRefused(() => tablePoints(table, options));
  return positions && (options.columns || placeOnEarth(positions)) ? positions : undefined;
}

function describeSubject({ table, points, regions, sites, unit, flags }: Request): Subject {
  const columns = flags.columns === undefined ? undefined : columnList(table, flags.columns);
  const { centroids, crs } = flags;
  const positions = drawnPositions(
    "coords" in points ? points : positionsForDrawing(table, { columns, centroids, crs }),
  );
  const shown = regions?.places ? subjectOfRegions(table, regions) : subjectOf(table, points, positions);
  const subject = { ...shown, unit: unit?.name ?? "", weightName: flags.weight };
  if (regions?.leftOut) subject.remarks.push(`Left out ${counted(regions.leftOut, table.lineNoun)} on small islands.`);
  if (flags.standardize) subject.remarks.push(`Distances are in standard deviations (${flags.standardize}).`);
  if (flags.distances !== undefined) subject.remarks.push("Distances are your own, and not measured on a map.");
  if (!sites) return subject;
  const siteColumns = subject.geographic ? undefined : positions?.columns;
  const sitePositions = drawnPositions(
    "coords" in sites.points
      ? sites.points
      : (positionsForDrawing(sites.table, { columns: siteColumns }) ??
          positionsForDrawing(sites.table, { columns: siteColumns, crs: positions?.crs })),
  );
  const isSameSpace = sitePositions?.geographic === subject.geographic && sitePositions.dims === subject.axes.length;
  return {
    ...subject,
    sites: { names: sites.names, axes: isSameSpace ? axesOf(sitePositions, sites.points.rows) : [] },
  };
}

export function inUnit(run: Run, unit: Request["unit"]): Run {
  if (!isSolved(run)) return run;
  const { distances, radius, lowerBound, meanDistance, weightedMeanDistance } = run.result;
  const result = {
    ...run.result,
    distances: allToUnit(distances, unit),
    radius: toUnit(radius, unit),
    lowerBound: toUnit(lowerBound, unit),
    meanDistance: toUnit(meanDistance, unit),
    weightedMeanDistance: weightedMeanDistance && toUnit(weightedMeanDistance, unit),
  };
  return { ...run, result, gains: run.gains.map((gain) => ({ ...gain, radius: toUnit(gain.radius, unit) })) };
}

/** Takes results as the library gives them. */
export async function saveReport(
  path: string,
  request: Request,
  runs: Run[],
  varies?: Report["varies"],
): Promise<void> {
  const subject = describeSubject(request);
  const measured = "coords" in request.points ? request.points : undefined;
  const drawn = runs.map((run) =>
    isSolved(run) ? { ...run, result: drawnResult(run.result, subject, measured) } : run,
  );
  const report = { subject, runs: drawn.map((run) => inUnit(run, request.unit)), varies };
  const { writeReport } = await import("../../report/write.js");
  return writeReport(path, reportFormat(path), report, rowsOf(request.table, request.points));
}

/** Does the slow part of a report on one clustering, and returns what writes it. */
export async function prepareReport(path: string, request: Request, result: Result): Promise<() => Promise<void>> {
  const run = {
    name: "",
    settings: settingsOf(request.options),
    result,
    gains: await measureGains(request, result),
  };
  return () => saveReport(path, request, [run]);
}
