import { type Command, InvalidArgumentError } from "commander";
import { CHECKS } from "../../api/options.js";
import { sweep } from "../../api/sweep.js";
import { InfeasibleError } from "../../errors.js";
import { counted } from "../../io/wording.js";
import { boundText } from "../../report/findings.js";
import { formatNumber } from "../../report/format.js";
import { isSolved, type Run } from "../../report/model.js";
import { formatExact } from "../../wording/numbers.js";
import { inWords } from "../../wording/phrase.js";
import {
  addConstraintFlags,
  addPointFlags,
  addReadFlags,
  addSearchFlags,
  numberFlag,
  type RequestFlags,
} from "../flags/groups.js";
import { type Request, readRequest } from "../input/request.js";
import { checkOutputs, printSummary, writing } from "../output/files.js";
import { inUnit, reportFormat, saveReport, settingsOf } from "../output/report.js";
import { describeMeasure, describeMissing, summarize } from "../output/summary.js";
import { supervise } from "../terminal/supervise.js";
import { commandWording, inCommandWords } from "../terminal/wording.js";

interface SweepFlags extends RequestFlags {
  minSize: number[];
  report?: string;
  json?: boolean;
}

const MOST_SIZES = 100;

const EXAMPLES = `
Examples:
  quorate sweep stops.csv --min-size 5,10,20,50
  quorate sweep towns.csv --min-size 20000,50000,100000 --weight population --report sizes.html`;

const readSize = numberFlag({
  ...CHECKS.minSize,
  allowed: "a list of numbers above 0 with no thousands separators, such as 5,10,2000",
});

function collectSizes(text: string, earlier: number[] = []): number[] {
  // In "1,050" the second part is no size of its own: nobody writes 50 that way.
  const sizes = text.split(",").map((part) => readSize(/^0\d/.test(part) ? "" : part));
  const distinct = [...new Set([...earlier, ...sizes])];
  if (distinct.length > MOST_SIZES) throw new InvalidArgumentError(`It may list at most ${MOST_SIZES} sizes.`);
  return distinct;
}

export function declare(program: Command): void {
  const command = program
    .command("sweep")
    .description("compare what several minimum sizes cost")
    .argument("<file>", "any file that quorate cluster reads; - is standard input")
    .addHelpText("after", EXAMPLES)
    .action(runSweep)
    .optionsGroup("Clusters:")
    .requiredOption("-m, --min-size <n,n,...>", "the minimum sizes to try (required)", collectSizes)
    .optionsGroup("Output:")
    .option("--report <file>", "write a chart and a map for each size (.html), or one picture (.svg)")
    .option("--json", "print the table as JSON");
  addPointFlags(command);
  addConstraintFlags(command);
  addSearchFlags(command);
  addReadFlags(command);
}

async function runSweep(file: string, flags: SweepFlags): Promise<void> {
  const { report, minSize: sizes } = flags;
  if (report !== undefined) reportFormat(report);
  checkOutputs(flags, { "--report": report }, [file, flags.sites, flags.distances]);
  const request = await readRequest(file, flags);
  const outcomes = await inCommandWords(request, async () => {
    const all = await supervise((controls) => sweep(request.input, { ...request.options, ...controls }, sizes));
    if (all.every((outcome) => outcome instanceof InfeasibleError)) throw all[sizes.indexOf(Math.min(...sizes))];
    return all;
  });
  const runs = outcomes.map((outcome, i): Run => {
    const run = { name: formatExact(sizes[i]), settings: settingsOf(request, sizes[i]) };
    return outcome instanceof InfeasibleError
      ? { ...run, failure: inWords(outcome.phrase, commandWording(request)) }
      : { ...run, result: outcome, gains: [] };
  });
  if (report !== undefined) await writing(() => saveReport(report, request, runs, "size"));
  printSummary(flags, {}, { json: toJson(request, runs), lines: toLines(request, runs) });
}

/** For each size, what `quorate cluster --json` prints. */
function toJson(request: Request, runs: Run[]): object {
  const results = runs.map((run) => ({
    minSize: run.settings.minSize,
    ...(isSolved(run) ? summarize(request, run.result).json : { error: run.failure }),
  }));
  return { results };
}

function toLines(request: Request, runs: Run[]): string[] {
  const { points, unit } = request;
  const leavesOut = runs.some((run) => isSolved(run) && run.result.unassigned > 0);
  const ifLeftOut = (cell: string) => (leavesOut ? [cell] : []);
  const lengths = ["radius", "bound", "mean"].map((name) => (unit ? `${name} (${unit})` : name));
  const header = ["min size", "clusters", ...ifLeftOut("left out"), ...lengths, "optimal"];
  const rows = runs.map((found) => {
    const run = inUnit(found, unit);
    if (!isSolved(run)) return [run.name];
    const { sizes, unassigned, radius, meanDistance, optimal } = run.result;
    const counts = [formatExact(sizes.length), ...ifLeftOut(formatExact(unassigned))];
    const proof = optimal ? "proved" : "not proved";
    return [run.name, ...counts, formatNumber(radius), boundText(run, ""), formatNumber(meanDistance), proof];
  });
  const widths = header.map((name, i) => Math.max(name.length, ...rows.map((row) => row[i]?.length ?? 0)));
  const align = (cells: string[]) => cells.map((cell, i) => cell.padStart(widths[i])).join("  ");
  return [
    align(header),
    ...runs.map((run, i) => (isSolved(run) ? align(rows[i]) : `${align(rows[i])}  ${run.failure}`)),
    "",
    `${counted(points.rows.length, "point")}. ${describeMeasure(request)}`,
    ...describeMissing(0, points.skipped.count),
  ];
}
