import type { Command } from "commander";
import { type Assignment, assign } from "../../api/assign.js";
import { CHECKS } from "../../api/options.js";
import { InputError } from "../../errors.js";
import { type Column, type Table, type TablePoints, tablePoints, writeTable } from "../../io/index.js";
import { counted } from "../../io/wording.js";
import { METRICS } from "../../space/embedding.js";
import {
  addOutputFlags,
  addPointFlags,
  addReadFlags,
  byFlag,
  numberFlag,
  type OutputFlags,
  type PointFlags,
  type ReadFlags,
  type RequestFlags,
} from "../flags/groups.js";
import { ListFlag } from "../flags/repeats.js";
import { centerColumn, centerPlaces, namedCenters, readCenters, recordedSetting } from "../input/centers-file.js";
import { readCertificate, type SavedCertificate } from "../input/certificate.js";
import { readCounterparts } from "../input/counterparts.js";
import { checkStandardInput, coordinatesOf, readPoints } from "../input/request.js";
import { columnList, groupColumns, readGroups, readMainTable, readSideTable } from "../input/tables.js";
import { checkOutputs, printSummary, writing } from "../output/files.js";
import { describeReach } from "../output/quality.js";
import { describeMeasure, describeMissing } from "../output/summary.js";
import { notice } from "../terminal/print.js";
import { chooseUnit, fromUnit, toUnit, type Unit } from "../terminal/units.js";
import { inCommandWords } from "../terminal/wording.js";

interface AssignFlags extends ReadFlags, PointFlags, OutputFlags {
  centers: string;
  centerColumns?: string[];
  certificate?: string;
  maxRadius?: number;
  by?: string[];
}

const EXAMPLES = `
Examples:
  quorate assign new.csv --centers centers.csv -o assigned.csv
  quorate assign new.csv --centers depots.geojson --max-radius 500 --unit m -o -
  quorate assign new.csv --centers centers.csv --columns age,score --certificate proof.json -o assigned.csv`;

export function declare(program: Command): void {
  const command = program
    .command("assign")
    .description("give new points their nearest existing center")
    .argument("<file>", "the new points; - is standard input")
    .requiredOption("--centers <file>", "from --centers-out, or any file of points (required)")
    .addOption(new ListFlag("--center-columns <a,b>", "the centers' coordinate columns, detected by default"))
    .option("--certificate <file>", "take the metric and the scaling from this --certificate-out file")
    .option(
      "--max-radius <distance>",
      "leave out points with no center within this distance",
      numberFlag(CHECKS.maxRadius),
    )
    .addOption(byFlag("choose only among centers that agree in this column"))
    .addHelpText("after", EXAMPLES)
    .action(runAssign);
  addOutputFlags(command, "every row with its cluster and distance");
  addPointFlags(command);
  addReadFlags(command);
}

async function runAssign(file: string, given: AssignFlags): Promise<void> {
  const inputs = [file, given.centers, given.certificate];
  checkStandardInput(inputs);
  checkOutputs(given, {}, inputs);
  const saved = given.certificate === undefined ? undefined : await readCertificate(given.certificate);
  const table = await readMainTable(file, given);
  // The centers say which metric to use, and the metric how to read the points. So the centers are opened first.
  const centersTable = await readSideTable(given.centers, given, (opened) => opened);
  const { by, maxRadius } = given;
  const flags = { ...given, centers: undefined, ...recallMeasure(centersTable, saved, given) };
  const { points, centers, asWritten } = readBoth(table, centersTable, flags);
  const { metric, dims } = points;
  const unit = chooseUnit(metric, flags.unit, saved?.scaling ? undefined : points.crs);
  const options = {
    maxRadius: maxRadius === undefined ? undefined : fromUnit(maxRadius, unit),
    groups: by && readGroups(table, points.rows, by),
    centerGroups:
      by &&
      readGroups(
        centersTable,
        centers.points.rows,
        groupColumns(table, by).map((name) => centerColumn(centersTable, name)),
      ),
  };
  const source = { centerCoords: centers.points.coords, dims, metric, scaling: saved?.scaling };
  const result = await inCommandWords({ table, points, unit }, () => assign(coordinatesOf(points), source, options));

  const { output, format, formulaGuard } = flags;
  if (output !== undefined) {
    const add = assignedColumns(table, points, result, centers.names, unit);
    await writing(() => writeTable(table, output, { format, formulaGuard, add, points: asWritten, onNotice: notice }));
  }
  const { unassigned } = result;
  const json = {
    ...{ points: points.rows.length, skipped: points.skipped.count, unassigned, clusters: centers.names.length },
    ...{ radius: toUnit(result.radius, unit), meanDistance: toUnit(result.meanDistance, unit), metric, unit },
  };
  const lines = [
    `${counted(json.points - unassigned, "point")} given the nearest of ${counted(json.clusters, "center")}.`,
    ...describeMissing(unassigned, json.skipped),
    ...(unassigned < json.points ? [describeReach(result, unit)] : []),
    describeMeasure({ points, metric, unit, flags }),
  ];
  printSummary(flags, {}, { json, lines });
}

/** Centers on a map were chosen by that map's distances, so the points move onto it. Otherwise the centers move. */
function readBoth(table: Table, centersTable: Table, flags: RequestFlags & Pick<AssignFlags, "centerColumns">) {
  const places = centerPlaces(centersTable, flags, notice);
  const crs = centersTable.position?.crs ?? places.crs;
  if (crs?.kind !== "projected") {
    const points = readPoints(table, flags, [], true);
    return { points, centers: readCenters(centersTable, points, flags, notice), asWritten: points };
  }
  const { metric, centroids, strict } = flags;
  const columns = places.columns === undefined ? undefined : columnList(centersTable, places.columns);
  const located = tablePoints(centersTable, { ...places, columns, crs, metric, centroids, strict });
  const own = { flag: "--columns", columns: flags.columns, exclude: groupColumns(table, flags.by), onNotice: notice };
  const points = readCounterparts(table, located, flags, own);
  const { asWritten } = points;
  return { points: { ...points, columns: asWritten.columns }, centers: namedCenters(centersTable, located), asWritten };
}

/** How the clustering measured, as far as its files tell. */
function recallMeasure(centers: Table, saved: SavedCertificate | undefined, flags: AssignFlags) {
  const standardize = recordedSetting(centers, "standardize", CHECKS.standardize.choices);
  if (standardize && !saved?.scaling) {
    throw new InputError(
      `${centers.name} was made with --standardize. To measure the same way, save the scaling with quorate cluster ` +
        "--certificate-out FILE, and pass that file as --certificate.",
    );
  }
  const recorded = METRICS.find((name) => name === saved?.metric) ?? recordedSetting(centers, "metric", METRICS);
  return { metric: flags.metric ?? recorded, standardize };
}

function assignedColumns(
  { rowCount }: Table,
  { rows }: TablePoints,
  { labels, distances }: Assignment,
  names: string[],
  unit: Unit | null,
): Column[] {
  const areNumbers = names.every((name) => /^(0|[1-9]\d{0,8})$/.test(name));
  const cluster = new Array<string | number | null>(rowCount).fill(null);
  const distance = new Float64Array(rowCount).fill(Number.NaN);
  labels.forEach((label, point) => {
    if (label < 0) return;
    cluster[rows[point]] = areNumbers ? Number(names[label]) : names[label];
    distance[rows[point]] = toUnit(distances[point], unit);
  });
  return [
    { name: "cluster", values: cluster, type: areNumbers ? "integer" : undefined },
    { name: "distance", values: distance },
  ];
}
