// `--report`, for the commands that have it: from what they read and found to what the report shows.

import { InputError, unlessRefused } from "../../errors.js";
import { findColumn } from "../../io/columns/lookup.js";
import { placeOnEarth } from "../../io/columns/system.js";
import { type PointOptions, readTable, type Table, type TablePoints, tablePoints } from "../../io/index.js";
import { backgroundOf } from "../../report/background.js";
import { tryOutliers } from "../../report/gains.js";
import { type Gain, isSolved, type Report, type Run, type Subject } from "../../report/model.js";
import { siteNames } from "../../report/names.js";
import {
  axesOf,
  drawnPositions,
  drawnRun,
  rowsOf,
  settingsOf,
  subjectOf,
  subjectOfRegions,
} from "../../report/subject.js";
import { tilesAt } from "../../report/tiles.js";
import type { Progress, Result } from "../../types.js";
import type { ReportFlags } from "../flags/report.js";
import type { Request } from "../input/request.js";
import { columnList, groupColumns } from "../input/tables.js";
import { notice } from "../terminal/print.js";
import { supervise } from "../terminal/supervise.js";
import { allToUnit, toUnit, unitFor } from "../terminal/units.js";
import { flagOf } from "../terminal/wording.js";

function reportFormat(path: string): "html" | "svg" {
  if (/\.html?$/i.test(path)) return "html";
  if (/\.svg$/i.test(path)) return "svg";
  throw new InputError(`Cannot tell what kind of --report to write to ${path}. End its name in .html or .svg.`);
}

const NEEDS: [flag: keyof ReportFlags, needed: keyof ReportFlags][] = [
  ["background", "report"],
  ["backgroundLayer", "background"],
  ["tiles", "report"],
  ["tilesCredit", "tiles"],
];

/** Refuses what can be seen to be wrong before any file is read. */
export function checkReportFlags(flags: ReportFlags): void {
  for (const [name, needed] of NEEDS) {
    if (flags[name] !== undefined && flags[needed] === undefined) {
      throw new InputError(`${flagOf(name)} needs ${flagOf(needed)} too.`);
    }
  }
  if (flags.background === "-") throw new InputError("--background takes a file, and not standard input.");
  const format = flags.report === undefined ? undefined : reportFormat(flags.report);
  if (flags.tiles === undefined) return;
  if (format === "svg")
    throw new InputError("--tiles is for a page, since a picture fetches nothing. End the name of --report in .html.");
  tilesAt(flags.tiles);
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

function columnIn(table: Table, name: string | undefined): number | undefined {
  return name === undefined ? undefined : findColumn(table, name);
}

/** Where the rows lie, in the system of their file. */
function positionsOf({ table, points, flags }: Request): TablePoints | undefined {
  if ("coords" in points) return points;
  const columns = flags.columns === undefined ? undefined : columnList(table, flags.columns);
  return positionsForDrawing(table, { columns, centroids: flags.centroids, crs: flags.crs });
}

function describeSites({ sites, flags }: Request, subject: Subject, positions?: TablePoints): Subject["sites"] {
  if (!sites) return undefined;
  const { table, points } = sites;
  const columns = subject.geographic ? undefined : positions?.columns;
  const own = drawnPositions(
    "coords" in points
      ? points
      : (positionsForDrawing(table, { columns }) ?? positionsForDrawing(table, { columns, crs: positions?.crs })),
  );
  const isSameSpace = own?.geographic === subject.geographic && own.dims === subject.axes.length;
  const others = [flags.openSites, flags.siteMinSize, flags.siteMaxSize].map((name) => columnIn(table, name));
  const hints = { id: columnIn(table, flags.siteId), taken: [...(own?.columnIndices ?? []), ...others] };
  return { names: siteNames(table, points.rows, hints), axes: isSameSpace ? axesOf(own, points.rows) : [] };
}

function describeSubject(request: Request, positions: TablePoints | undefined): Subject {
  const { table, points, regions, unit, flags } = request;
  const roles = { id: columnIn(table, flags.id), weight: columnIn(table, flags.weight) };
  const drawn = drawnPositions(positions);
  const subject = regions ? subjectOfRegions(table, regions, roles, drawn) : subjectOf(table, points, drawn, roles);
  if (flags.standardize) subject.remarks.push(`Distances are in standard deviations (${flags.standardize}).`);
  if (flags.distances !== undefined) subject.remarks.push("Distances are your own, and not measured on a map.");
  return {
    ...subject,
    unit: unit?.name ?? "",
    groupColumns: flags.by && groupColumns(table, flags.by),
    sites: describeSites(request, subject, drawn),
  };
}

async function readBackground(path: string, layer: string | undefined, subject: Subject, positions?: TablePoints) {
  if (subject.axes.length !== 2) {
    throw new InputError(`--background needs a map of 2 coordinates, and these rows have ${subject.axes.length}.`);
  }
  const inOwnWords = (message: string) => {
    const own = message.replaceAll("--layer", "--background-layer");
    const namesOtherFlag = / --(?!background)[a-z]/.test(own);
    return namesOtherFlag ? `${own} Those flags reach only the file that is clustered, so change ${path} itself.` : own;
  };
  const onNotice = (message: string) => notice(inOwnWords(message));
  try {
    const map = { inDegrees: subject.geographic, crs: positions && placeOnEarth(positions) };
    return backgroundOf(await readTable(path, { layer, onNotice }), map, onNotice);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`Cannot draw --background. ${inOwnWords(error.message)}`)
      : error;
  }
}

/** All of a report that is known before the clustering. */
export interface PlannedReport {
  path: string;
  subject: Subject;
}

/** It comes first, so that a map that cannot be drawn is refused before the long work. */
export async function planReport(request: Request, flags: ReportFlags): Promise<PlannedReport | undefined> {
  const { report: path, background, backgroundLayer, tiles, tilesCredit } = flags;
  if (path === undefined) return undefined;
  const positions = positionsOf(request);
  const subject = describeSubject(request, positions);
  if (tiles !== undefined && !subject.geographic) {
    throw new InputError(
      "--tiles needs longitude and latitude, or a coordinate system that is known. --crs names one.",
    );
  }
  if (tiles !== undefined) subject.tiles = tilesAt(tiles, tilesCredit);
  if (background !== undefined) {
    subject.background = await readBackground(
      background,
      backgroundLayer,
      subject,
      request.regions?.places ?? positions,
    );
  }
  return { path, subject };
}

export function inUnit(run: Run, unit: Request["unit"]): Run {
  if (!isSolved(run)) return run;
  const { distances, radius, lowerBound, meanDistance, weightedMeanDistance, objectiveValue, objectiveBound } =
    run.result;
  const objectiveUnit = unitFor(run.settings.objective, unit);
  const result = {
    ...run.result,
    distances: allToUnit(distances, unit),
    radius: toUnit(radius, unit),
    lowerBound: toUnit(lowerBound, unit),
    objectiveValue: toUnit(objectiveValue, objectiveUnit),
    objectiveBound: toUnit(objectiveBound, objectiveUnit),
    meanDistance: toUnit(meanDistance, unit),
    weightedMeanDistance: weightedMeanDistance && toUnit(weightedMeanDistance, unit),
  };
  return { ...run, result, gains: run.gains.map((gain) => ({ ...gain, radius: toUnit(gain.radius, unit) })) };
}

/** Takes results as the library gives them. */
export async function saveReport(
  { path, subject }: PlannedReport,
  { table, points, unit }: Request,
  runs: Run[],
  varies?: Report["varies"],
): Promise<void> {
  const drawn = runs.map((run) => inUnit(isSolved(run) ? drawnRun(run, subject, table, points) : run, unit));
  const { writeReport } = await import("../../report/write.js");
  return writeReport(path, reportFormat(path), { subject, runs: drawn, varies }, rowsOf(table, points));
}

/** Does the slow part of a report on one clustering, and returns what writes it. */
export async function prepareReport(
  report: PlannedReport,
  request: Request,
  result: Result,
): Promise<() => Promise<void>> {
  const run = {
    name: "",
    settings: settingsOf(request.options),
    result,
    gains: await measureGains(request, result),
  };
  return () => saveReport(report, request, [run]);
}
