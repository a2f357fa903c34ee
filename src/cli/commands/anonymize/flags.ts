import type { Command } from "commander";
import { ANONYMIZE_CHECKS as CHECKS, type Settings } from "../../../anonymize/request.js";
import { wholeFrom } from "../../../api/options.js";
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
import { ListFlag } from "../../flags/repeats.js";
import { UNITS } from "../../terminal/units.js";

export interface AnonymizeFlags
  extends ReadFlags,
    OutputFlags,
    Omit<PointFlags, "metric">,
    Omit<Settings, "signal" | "onProgress"> {
  categorical?: string[];
  by?: string[];
  drop?: string[];
  sensitive?: string;
}

export function addAnonymizeFlags(command: Command): void {
  command
    .optionsGroup("Release:")
    .requiredOption(
      "-m, --min-size <k>",
      "the fewest records that share a combination (required)",
      numberFlag(wholeFrom(2)),
    )
    .addOption(new ListFlag("--columns <a,b>", "the numbers, dates and categories to mask; a position by default"))
    .addOption(new ListFlag("--categorical <a,b>", "mask these columns as categories, such as postcodes"))
    .addOption(
      choice("--aggregate <how>", "what replaces numbers and dates, mean by default", CHECKS.aggregate.choices),
    )
    .option("--round", "give means and medians no more decimals than their column has")
    .addOption(new ListFlag("--drop <a,b>", "leave these columns out"))
    .addOption(choice("--missing <how>", "mask a missing value, or empty its record", CHECKS.missing.choices))
    .option("--strict", "refuse a record with a missing value")
    .optionsGroup("Strata and sensitive values:")
    .addOption(byFlag("never mix records that differ in this column"))
    .addOption(
      choice("--small-strata <how>", "what to do with a stratum that is too small", CHECKS.smallStrata.choices),
    )
    .option("--sensitive <column>", "report how much the classes give away about this column")
    .option("--diversity <l>", "the fewest distinct sensitive values in a class", numberFlag(CHECKS.diversity))
    .optionsGroup("Positions:")
    .addOption(choice("--metric <name>", "default: haversine for longitude and latitude", CHECKS.metric.choices))
    .option("--crs <code>", "the coordinate system of a file that names none, such as EPSG:25832")
    .addOption(choice("--unit <unit>", "of the largest displacement, km by default", Object.keys(UNITS)))
    .option("--centroids", "stand each line or polygon at its centroid")
    .optionsGroup("Search:")
    .addOption(choice("--method <name>", "fast searches less, and loses more", CHECKS.method.choices))
    .option("--seed <n>", "the random seed", numberFlag(CHECKS.seed))
    .option("--threads <n>", "the most threads to use (default: all cores)", numberFlag(CHECKS.threads));
  addOutputFlags(command, "the release");
  addReadFlags(command);
}
