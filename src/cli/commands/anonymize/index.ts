import type { Command } from "commander";
import type { AnonymizeOptions } from "../../../anonymize/index.js";
import { ANONYMIZE_CHECKS as CHECKS } from "../../../anonymize/request.js";
import { wholeFrom } from "../../../api/options.js";
import { InputError } from "../../../errors.js";
import { anonymizeAsync, type Release } from "../../../index.js";
import { columnHandle, findColumn } from "../../../io/columns/lookup.js";
import { coordinateName } from "../../../io/columns/names.js";
import type { Table, TablePoints } from "../../../io/index.js";
import { positionColumns } from "../../../io/output/added.js";
import { counted, quoted, quotedList } from "../../../io/wording.js";
import {
  addOutputFlags,
  addReadFlags,
  byFlag,
  choice,
  numberFlag,
  type OutputFlags,
  type PointFlags,
  type ReadFlags,
} from "../../flags/groups.js";
import { coordinatesOf, readPoints } from "../../input/request.js";
import { columnList, readGroups, readMainTable } from "../../input/tables.js";
import { checkOutputs, printSummary, writing } from "../../output/files.js";
import { formatNumber, notice } from "../../terminal/print.js";
import { supervise } from "../../terminal/supervise.js";
import { chooseUnit, formatLength, toUnit, UNITS, type Unit } from "../../terminal/units.js";
import { inCommandWords } from "../../terminal/wording.js";
import { writeRelease } from "./release.js";

interface AnonymizeFlags
  extends ReadFlags,
    OutputFlags,
    Omit<PointFlags, "metric">,
    Pick<AnonymizeOptions, "minSize" | "aggregate" | "metric" | "method" | "seed" | "threads"> {
  by?: string[];
  drop?: string[];
}

const EXAMPLES = `
Examples:
  quorate anonymize staff.csv --min-size 5 --columns age,salary --drop name,email -o release.csv
  quorate anonymize homes.geojson --min-size 10 --by county -o release.geojson

Only the chosen columns are masked. Any other that could identify a person belongs in --columns, --by or --drop.`;

export function declare(program: Command): void {
  const command = program
    .command("anonymize")
    .description("replace numeric columns so that each combination is shared by several rows (k-anonymity)")
    .argument("<file>", "in any format that cluster reads; - is standard input")
    .addHelpText("after", EXAMPLES)
    .action(runAnonymize)
    .optionsGroup("Release:")
    .requiredOption(
      "-m, --min-size <k>",
      "the fewest rows that share a combination (required)",
      numberFlag(wholeFrom(2)),
    )
    .option("--columns <a,b>", "the columns to mask, by name or position (default: longitude and latitude)")
    .addOption(choice("--aggregate <how>", "what replaces a cluster's values, mean by default", ["mean", "median"]))
    .option("--drop <a,b>", "leave these columns out (repeatable)", (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ])
    .addOption(byFlag("never mix rows that differ in this column (repeatable)"))
    .option("--strict", "refuse a row with a missing value instead of emptying its chosen columns")
    .optionsGroup("Positions:")
    .addOption(choice("--metric <name>", "default: haversine for longitude and latitude", CHECKS.metric.choices))
    .addOption(choice("--unit <unit>", "of the largest displacement, km by default", Object.keys(UNITS)))
    .option("--centroids", "stand each line or polygon at its centroid")
    .optionsGroup("Search:")
    .addOption(choice("--method <name>", "fast searches less, and loses more", CHECKS.method.choices))
    .option("--seed <n>", "the random seed", numberFlag(CHECKS.seed))
    .option("--threads <n>", "the most threads to use (default: all cores)", numberFlag(CHECKS.threads));
  addOutputFlags(command, "the release");
  addReadFlags(command);
}

async function runAnonymize(file: string, flags: AnonymizeFlags): Promise<void> {
  checkOutputs(flags, {}, [file]);
  const table = await readMainTable(file, flags);
  const points = readPoints(table, flags);
  const unit = chooseUnit(points.metric, flags.unit);
  const [strata, dropped] = (["by", "drop"] as const).map((flag) =>
    (flags[flag] ?? []).flatMap((list) => columnList(table, list)).map((name) => findColumn(table, name, `--${flag}`)),
  );
  checkColumns(table, points, flags, { "--by": strata, "--drop": dropped });
  dropped.push(...earlierResults(table, [...points.columnIndices, ...strata, ...dropped]));

  const { minSize, aggregate, method, seed, threads, output } = flags;
  const groups = flags.by && readGroups(table, points.rows, flags.by);
  const metric = points.geographic ? "haversine" : "euclidean";
  const options = { minSize, aggregate, metric, method, seed, threads, groups } as const;
  const release = await inCommandWords({ table, points, unit }, () =>
    supervise(({ signal, onProgress }) => anonymizeAsync(coordinatesOf(points), { ...options, signal, onProgress })),
  );
  if (output !== undefined) {
    const replace = positionColumns(table, points, release.coords);
    const drop = dropped.map((column) => columnHandle(table, column));
    await writing(() => writeRelease({ table, points, strata, replace, drop }, output, flags));
  }
  printSummary(flags, {}, summarize(points, release, flags, unit));
}

function checkColumns(
  table: Table,
  points: TablePoints,
  flags: AnonymizeFlags,
  others: Record<string, number[]>,
): void {
  // A guess that missed a column would release it as it is.
  if (flags.columns === undefined && !points.geographic) {
    throw new InputError(`Name the columns to mask with --columns. ${table.name} has ${quotedList(table.columns)}.`);
  }
  for (const [flag, columns] of Object.entries(others)) {
    const both = columns.find((column) => points.columnIndices.includes(column));
    if (both === undefined) continue;
    throw new InputError(`${quoted(table.columns[both])} is to be masked, so it cannot be in ${flag} too.`);
  }
  const roles = points.columns.map((name) => coordinateName(name)?.role);
  if (points.dims > 2 && roles.includes("longitude") && roles.includes("latitude")) {
    notice("Beside other columns, longitude and latitude are averaged as plain numbers, not on the sphere.");
  }
}

/** The columns that `quorate cluster` once added. A distance and a center flag lead back to the original values. */
function earlierResults(table: Table, spokenFor: readonly number[]): number[] {
  const names = table.columns.map((name) => name.trim().toLowerCase());
  const isOurs = (name: string, base: string) => new RegExp(`^(${base}|quorate_${base}(_\\d+)?)$`).test(name);
  if (!names.some((name) => isOurs(name, "is_center"))) return [];
  // A name that was taken got a prefix, so the first of a series is ours only if there are as many flags.
  const runs = names.filter((name) => isOurs(name, "is_center")).length;
  const found = ["cluster", "is_center", "distance"]
    .flatMap((base) => [...names.keys()].filter((column) => isOurs(names[column], base)).slice(-runs))
    .filter((column) => !spokenFor.includes(column));
  if (found.length > 0) {
    const list = quotedList(found.map((column) => table.columns[column]));
    notice(`Dropped ${list}, from an earlier clustering, which would give away original values.`);
  }
  return found;
}

function summarize(points: TablePoints, release: Release, flags: AnonymizeFlags, unit: Unit | null) {
  const { sizes, informationLoss, maxDisplacement } = release;
  const { minSize, aggregate = "mean" } = flags;
  const json = {
    points: points.rows.length,
    suppressed: points.skipped.count,
    clusters: sizes.length,
    smallest: sizes.reduce((a, b) => Math.min(a, b)),
    largest: sizes.reduce((a, b) => Math.max(a, b)),
    columns: points.columns,
    aggregate,
    informationLoss,
    maxDisplacement: maxDisplacement === undefined ? null : toUnit(maxDisplacement, unit),
    unit,
  };
  const range = [...new Set([json.smallest, json.largest])].map((size) => formatNumber(size)).join(" to ");
  const lines = [
    `${counted(json.points, "row")} in ${counted(json.clusters, "cluster")} of ${range}.`,
    `Each gets its cluster's ${points.geographic ? "centroid" : aggregate} in ${quotedList(points.columns, 8)}.`,
    `Information loss: ${formatNumber(informationLoss, 4)}% of the variance.`,
  ];
  if (maxDisplacement !== undefined) lines.push(`The largest displacement is ${formatLength(maxDisplacement, unit)}.`);
  if (json.suppressed > 0) {
    const warning = json.suppressed < minSize ? ` That is fewer than ${minSize}, so the gap itself stands out.` : "";
    lines.push(
      `All of those columns are emptied in ${counted(json.suppressed, "row")} with a missing value.${warning}`,
    );
  }
  lines.push(
    flags.output === undefined
      ? "Nothing was written: -o FILE writes the release."
      : `Recounted as written: every combination occurs at least ${minSize} times.`,
  );
  return { json, lines };
}
