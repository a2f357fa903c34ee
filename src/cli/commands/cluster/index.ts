import type { Command } from "commander";
import { InputError } from "../../../errors.js";
import { clusterAsync } from "../../../index.js";
import { indexOfRows } from "../../../io/columns/lookup.js";
import { recordedSystem } from "../../../io/columns/system.js";
import { writeAtomically } from "../../../io/files/atomic.js";
import { formatOfExtension, outputFormat } from "../../../io/formats/index.js";
import { type Column, type TablePoints, writeOutlines, writeTable } from "../../../io/index.js";
import { centersTable, clusteredColumns } from "../../../io/output/added.js";
import { writeMergedAreas } from "../../../io/output/outlines.js";
import type { OutputFormat } from "../../../io/types.js";
import type { Result } from "../../../types.js";
import { usesEngine } from "../../flags/engine.js";
import { toSaved } from "../../input/certificate.js";
import { type Request, readPoints, readRequest } from "../../input/request.js";
import { groupColumns, keyReader } from "../../input/tables.js";
import { explanation } from "../../output/explain.js";
import { checkFits, checkOutputs, type Paths, printSummary, writing } from "../../output/files.js";
import { checkReportFlags, planReport, prepareReport } from "../../output/report.js";
import { summarize } from "../../output/summary.js";
import { notice } from "../../terminal/print.js";
import { supervise } from "../../terminal/supervise.js";
import { allToUnit } from "../../terminal/units.js";
import { inCommandWords } from "../../terminal/wording.js";
import { addClusterFlags, type ClusterFlags, centersFormat } from "./flags.js";

const EXAMPLES = `
Give a size, a number of clusters or --max-radius. --max-size or --max-radius alone asks for the fewest clusters.

Examples:
  quorate cluster stops.csv --min-size 10
  quorate cluster deliveries.csv --clusters 8 --balance 5% --report plan.html
  quorate cluster pupils.csv --max-size 30 --max-radius 2
  quorate cluster towns.xlsx --min-size 50000 --weight population -o towns.geojson
  quorate cluster homes.csv --min-size 20 --max-radius 3 --unit mi --centers-out hubs.csv
  quorate cluster homes.csv --min-size 20 --id id --sites stores.csv --site-id name \\
    --distances roads.csv --distance-columns home,store,minutes
  quorate cluster tracts.shp --min-size 20000 --weight people --contiguous --outlines-out regions.gpkg
  quorate cluster trial.csv --min-size 3 --columns age,score --standardize \\
    --by clinic --quota arm=treated:1 --quota arm=control:2

Ctrl-C during the search for a proof keeps the best result so far. At any other time it leaves your files as they were.`;

export function declare(program: Command): void {
  const command = program
    .command("cluster")
    .description("split a file's points into clusters of a given size, number or reach")
    .argument("<file>", "a table or a GIS layer, in any format of --input-format; - is standard input")
    .argument("[more...]", "with --engine: further files or folders, read as one table")
    .addHelpText("after", EXAMPLES)
    .action(async (file, more, flags) =>
      usesEngine(flags, more)
        ? (await import("./engine.js")).runOnEngine([file, ...more], flags)
        : runCluster(file, flags),
    );
  addClusterFlags(command);
}

async function runCluster(file: string, flags: ClusterFlags): Promise<void> {
  const others: Paths = {
    "--centers-out": flags.centersOut,
    "--outlines-out": flags.outlinesOut,
    "--certificate-out": flags.certificateOut,
    "--report": flags.report,
  };
  checkReportFlags(flags);
  checkOutputs(flags, others, [file, flags.sites, flags.distances, flags.neighbours, flags.background]);
  if (flags.centersOut !== undefined) centersFormat(flags.centersOut, flags);
  if (flags.outlinesOut !== undefined && formatOfExtension(flags.outlinesOut)) outputFormat(flags.outlinesOut);
  const request = await readRequest(file, flags);
  checkFits(request.table, flags);
  const positions = findPositions(request, flags);
  const report = await planReport(request, flags);
  const explained = flags.explain ? explanation(request) : undefined;
  const result = await inCommandWords(request, () =>
    supervise((controls) =>
      clusterAsync(request.input, { ...request.options, ...controls, ...explained?.options }),
    ).finally(explained?.print),
  );
  const saveReport = report && (await prepareReport(report, request, result));
  await writing(() => writeFiles(request, result, positions, flags).then(saveReport));
  printSummary(flags, others, summarize(request, result));
}

/** Where the rows lie. With `--distances` that matters only for drawing them. */
function findPositions({ table, points, regions }: Request, flags: ClusterFlags): TablePoints | undefined {
  // Rows on islands that are left out have a position too, and regions may be measured on attributes.
  if (regions?.areas || regions?.places?.dims === 2) return regions.places;
  const isWanted = flags.outlinesOut !== undefined || flags.columns !== undefined || flags.centroids || flags.crs;
  const positions = "coords" in points ? points : isWanted ? readPoints(table, flags) : undefined;
  if (flags.outlinesOut !== undefined && positions?.dims !== 2) {
    throw new InputError(`--outlines-out needs points with 2 coordinates, and these have ${positions?.dims}.`);
  }
  return positions;
}

async function writeFiles(
  request: Request,
  found: Result,
  positions: TablePoints | undefined,
  flags: ClusterFlags,
): Promise<void> {
  const { table, points, sites, unit } = request;
  const { output, centersOut, outlinesOut, certificateOut, formulaGuard } = flags;
  const result = { ...found, distances: allToUnit(found.distances, unit) };
  const manner = { formulaGuard, onNotice: notice };
  if (output !== undefined) {
    const add = clusteredColumns(table, points, result, sites?.names);
    await writeTable(table, output, { ...manner, format: flags.format, add, points: positions });
  }
  if (centersOut !== undefined) {
    const centers = centersTable((sites ?? request).table, (sites ?? request).points, result);
    const format = centersFormat(centersOut, flags);
    await writeTable(centers, centersOut, { ...manner, format, add: contextColumns(request, result, format) });
  }
  if (outlinesOut !== undefined && positions) {
    const { sizes } = result;
    const labels = indexOfRows(table, points.rows).map((point) => result.labels[point] ?? -1);
    const areas = request.regions?.areas;
    if (areas) await writeMergedAreas(areas, { labels, sizes }, outlinesOut);
    else await writeOutlines(positions, { labels: positions.rows.map((row) => labels[row]), sizes }, outlinesOut);
  }
  if (certificateOut !== undefined)
    await writeAtomically(certificateOut, `${JSON.stringify(toSaved(request, found))}\n`);
}

/** What `quorate assign` cannot tell from a center's position: its group, and how distances were measured. */
function contextColumns({ table, points, flags, sites }: Request, result: Result, format?: OutputFormat): Column[] {
  const memberRows = new Int32Array(result.centers.length);
  result.labels.forEach((label, point) => {
    if (label >= 0) memberRows[label] = points.rows[point];
  });
  const hasOwnRow = !sites && !result.centers.includes(-1);
  const groups = (hasOwnRow ? [] : groupColumns(table, flags.by)).map((name) => {
    return { name, values: Array.from(memberRows, keyReader(table, name, "--by")) };
  });
  const namesSystem = format === "geojson" || format === "geopackage" || format === "shapefile";
  const crs = "coords" in points && !namesSystem && recordedSystem(points) ? points.crs?.registered?.code : undefined;
  const settings = Object.entries({ metric: flags.metric, standardize: flags.standardize, crs })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ({ name, values: Array.from(memberRows, () => value) }));
  return [...groups, ...settings];
}
