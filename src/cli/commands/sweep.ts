import { type Command, InvalidArgumentError, type Option } from "commander";
import { sweep, type Variant } from "../../api/sweep.js";
import { InfeasibleError, InputError } from "../../errors.js";
import { counted } from "../../io/wording.js";
import { boundText } from "../../report/aims.js";
import { formatNumber, withUnit } from "../../report/format.js";
import { isSolved, type Run, type SolvedRun } from "../../report/model.js";
import { minimised, unitOf } from "../../report/objective.js";
import { settingsOf } from "../../report/subject.js";
import { omissionsOf } from "../../report/sweep.js";
import type { Result } from "../../types.js";
import { formatExact } from "../../wording/numbers.js";
import { addConstraintFlags, addPointFlags, addReadFlags, addSearchFlags, type RequestFlags } from "../flags/groups.js";
import { addLimitFlags } from "../flags/limits.js";
import { ListFlag } from "../flags/repeats.js";
import { addMapFlags, type ReportFlags } from "../flags/report.js";
import { type Request, readRequest } from "../input/request.js";
import { checkOutputs, printSummary, writing } from "../output/files.js";
import { checkReportFlags, inUnit, planReport, saveReport } from "../output/report.js";
import { countPoints, describeMeasure, describeMissing, summarize } from "../output/summary.js";
import { supervise } from "../terminal/supervise.js";
import { flagOf, inCommandWords, wordRefusal } from "../terminal/wording.js";

type Swept = keyof Variant;

type SweepFlags = Omit<RequestFlags, Swept> & { [Name in Swept]?: NonNullable<Variant[Name]>[] } & ReportFlags & {
    json?: boolean;
  };

const HEADINGS: Record<Swept, string> = { clusters: "asked for", maxClusters: "at most", minSize: "min size" };
const SWEPT = Object.keys(HEADINGS) as Swept[];

const MOST_RUNS = 100;
const LIST_FORM = "It must be a list of numbers above 0 with no thousands separators, such as 5,10,2000.";

const EXAMPLES = `
Give a list to one of --min-size, --clusters and --max-clusters. 4..8 stands for 4,5,6,7,8.

Examples:
  quorate sweep stops.csv --min-size 5,10,20,50
  quorate sweep towns.csv --min-size 20000,50000,100000 --weight population --report sizes.html
  quorate sweep deliveries.csv --clusters 4..12 --balance 5%`;

function listFlag(flags: string, description: string, read: (text: string) => unknown): Option {
  const readPart = (part: string): unknown[] => {
    // In "1,050" the second part is no number of its own: nobody writes 50 that way.
    if (/^(0\d|$)/.test(part)) throw new InvalidArgumentError(LIST_FORM);
    const [, first, last] = /^(\d+)\.\.(\d+)$/.exec(part)?.map(Number) ?? [];
    if (!(first <= last)) return [read(part)];
    return Array.from({ length: Math.min(last - first, MOST_RUNS) + 1 }, (_, i) => read(String(first + i)));
  };
  return new ListFlag(`${flags} <n,n,...>`, description, (text) => text.split(",").flatMap(readPart));
}

export function declare(program: Command): void {
  const command = program
    .command("sweep")
    .description("compare several minimum sizes, or numbers of clusters")
    .argument("<file>", "any file that quorate cluster reads; - is standard input")
    .addHelpText("after", EXAMPLES)
    .action(runSweep);
  addLimitFlags(command, listFlag)
    .optionsGroup("Output:")
    .option("--report <file>", "write a chart and a map for each run (.html), or one picture (.svg)")
    .option("--json", "print the table as JSON");
  addMapFlags(command);
  addPointFlags(command);
  addConstraintFlags(command);
  addSearchFlags(command);
  addReadFlags(command);
}

/** The option that has a list. */
function findSwept(flags: SweepFlags): Swept {
  const given = SWEPT.filter((name) => flags[name] !== undefined);
  const lists = given.filter((name) => flags[name]?.length !== 1);
  if (lists.length > 1) throw new InputError(`Give a list to only one of ${lists.map(flagOf).join(" and ")}.`);
  const swept = lists[0] ?? given.find((name) => typeof flags[name]?.[0] === "number");
  if (swept === undefined) throw new InputError("Say what to compare, such as --min-size 5,10,20 or --clusters 4..8.");
  const word = flags[swept]?.find((value) => typeof value !== "number");
  if (word) throw new InputError(`A list for --clusters holds numbers. Give ${word} alone, with a list of --min-size.`);
  if ((flags[swept]?.length ?? 0) > MOST_RUNS)
    throw new InputError(`${flagOf(swept)} may list at most ${MOST_RUNS} values.`);
  return swept;
}

async function runSweep(file: string, flags: SweepFlags): Promise<void> {
  const { minSize, clusters, maxClusters } = flags;
  const swept = findSwept(flags);
  const values = flags[swept] as number[];
  checkReportFlags(flags);
  checkOutputs(flags, { "--report": flags.report }, [
    file,
    flags.sites,
    flags.distances,
    flags.neighbours,
    flags.background,
  ]);
  const first = { minSize: minSize?.[0], clusters: clusters?.[0], maxClusters: maxClusters?.[0] };
  // All runs share one map, so its islands are judged by the run with the largest clusters.
  const strictest = swept === "minSize" ? Math.max(...values) : Math.min(...values);
  const request = await readRequest(file, { ...flags, ...first, [swept]: strictest });
  const report = await planReport(request, flags);
  const variants = values.map((value): Variant => ({ [swept]: value }));
  const outcomes = await inCommandWords(request, async () => {
    const all = await supervise((controls) => sweep(request.input, { ...request.options, ...controls }, variants));
    if (all.every((outcome) => outcome instanceof InfeasibleError)) throw all[values.indexOf(Math.min(...values))];
    return all;
  });
  const runs = outcomes.map((outcome, i): Run => {
    const run = { name: formatExact(values[i]), settings: settingsOf({ ...request.options, ...variants[i] }) };
    return outcome instanceof InfeasibleError
      ? { ...run, failure: wordRefusal(outcome, request) }
      : { ...run, result: outcome, gains: [] };
  });
  if (report) await writing(() => saveReport(report, request, runs, swept));
  // For each run, what `quorate cluster --json` prints.
  const results = runs.map((run, i) => ({
    ...variants[i],
    ...(isSolved(run) ? summarize(request, run.result).json : { error: run.failure }),
  }));
  printSummary(flags, {}, { json: { results }, lines: toLines(request, runs, swept) });
}

type TableColumn = [heading: string, cell: (run: SolvedRun) => string];

/** What was minimised comes first, with its bound, and then the other measures of distance. */
function figureColumns({ unit, options }: Request, runs: SolvedRun[]): TableColumn[] {
  const figureOf = ({ result, settings }: SolvedRun) => minimised(result, settings);
  const [figure, length] = [figureOf(runs[0]), unit?.name ?? ""];
  const others: [name: string, lengthIn: (result: Result) => number][] = [
    ["radius", (result) => result.radius],
    ["mean", (result) => result.meanDistance],
  ];
  if (options.weights) others.push(["weighted mean", (result) => result.weightedMeanDistance ?? 0]);
  return [
    [withUnit(figure.shortName, unitOf(figure, length)), (run) => formatNumber(figureOf(run).value)],
    [withUnit("bound", unitOf(figure, length)), (run) => boundText(figureOf(run))],
    ...others
      .filter(([name]) => name !== figure.shortName)
      .map(([name, lengthIn]): TableColumn => [withUnit(name, length), (run) => formatNumber(lengthIn(run.result))]),
  ];
}

function columnsOf(request: Request, runs: Run[], swept: Swept): TableColumn[] {
  const size = (pick: (a: number, b: number) => number) => (run: SolvedRun) =>
    formatNumber(run.result.sizes.reduce(pick, run.result.sizes[0] ?? 0), 7);
  const [rows, weight] = omissionsOf({ weights: request.points.weights, weightName: "weight" }, runs);
  const columns: (TableColumn | false)[] = [
    ["clusters", ({ result }) => formatExact(result.sizes.length)],
    swept !== "minSize" && ["smallest", size((a, b) => Math.min(a, b))],
    swept !== "minSize" && ["largest", size((a, b) => Math.max(a, b))],
    rows !== undefined && ["left out", (run) => formatExact(rows.amount(run))],
    weight !== undefined && [weight.name, (run) => formatNumber(weight.amount(run), 7)],
    ...figureColumns(request, runs.filter(isSolved)),
    ["optimal", ({ result }) => (result.optimal ? "proved" : "not proved")],
  ];
  return columns.filter((column) => column !== false);
}

function toLines(request: Request, runs: Run[], swept: Swept): string[] {
  const { points, unit } = request;
  const columns = columnsOf(request, runs, swept);
  const header = [HEADINGS[swept], ...columns.map(([heading]) => heading)];
  const rows = runs
    .map((run) => inUnit(run, unit))
    .map((run) => [run.name, ...(isSolved(run) ? columns.map(([, cell]) => cell(run)) : [])]);
  const widths = header.map((name, i) => Math.max(name.length, ...rows.map((row) => row[i]?.length ?? 0)));
  const align = (cells: string[]) => cells.map((cell, i) => cell.padStart(widths[i])).join("  ");
  return [
    align(header),
    ...runs.map((run, i) => (isSolved(run) ? align(rows[i]) : `${align(rows[i])}  ${run.failure}`)),
    "",
    `${counted(countPoints(request), "point")}. ${describeMeasure(request)}`,
    ...describeMissing(request.regions?.leftOut ?? 0, points.skipped.count),
  ];
}
