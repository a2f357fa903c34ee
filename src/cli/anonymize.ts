import type { Command } from "commander";
import type { AnonymizeOptions } from "../api/anonymize.js";
import {
  addOutputFlags,
  addReadFlags,
  byFlag,
  choice,
  numberFlag,
  type OutputFlags,
  type PointFlags,
  type ReadFlags,
  wholeFrom,
} from "./flags.js";
import { UNITS } from "./units.js";

export interface AnonymizeFlags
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

export function addAnonymizeCommand(program: Command): void {
  const command = program
    .command("anonymize")
    .description("replace numeric columns so that each combination is shared by several rows (k-anonymity)")
    .argument("<file>", "in any format that cluster reads; - is standard input")
    .addHelpText("after", EXAMPLES)
    .action(async (file, flags) => (await import("./run/anonymize.js")).runAnonymize(file, flags))
    .optionsGroup("Release:")
    .requiredOption("-m, --min-size <k>", "the fewest rows that share a combination (required)", wholeFrom(2))
    .option("--columns <a,b>", "the columns to mask, by name or position (default: longitude and latitude)")
    .addOption(choice("--aggregate <how>", "what replaces a cluster's values, mean by default", ["mean", "median"]))
    .option("--drop <a,b>", "leave these columns out (repeatable)", (text, earlier: string[] = []) => [
      ...earlier,
      text,
    ])
    .addOption(byFlag("never mix rows that differ in this column (repeatable)"))
    .option("--strict", "refuse a row with a missing value instead of emptying its chosen columns")
    .optionsGroup("Positions:")
    .addOption(choice("--metric <name>", "default: haversine for longitude and latitude", ["euclidean", "haversine"]))
    .addOption(choice("--unit <unit>", "of the largest displacement, km by default", Object.keys(UNITS)))
    .option("--centroids", "stand each line or polygon at its centroid")
    .optionsGroup("Search:")
    .addOption(choice("--method <name>", "fast searches less, and loses more", ["auto", "fast"]))
    .option("--seed <n>", "the random seed", numberFlag("a whole number", Number.isSafeInteger))
    .option("--threads <n>", "the most threads to use (default: all cores)", wholeFrom(1));
  addOutputFlags(command, "the release");
  addReadFlags(command);
}
