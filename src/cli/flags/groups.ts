// The groups of flags that commands share.

import { type Command, InvalidArgumentError, Option } from "commander";
import { CHECKS, type Check } from "../../api/options.js";
import type { Contiguity } from "../../io/areas/contacts.js";
import { INPUT_FORMATS, OUTPUT_FORMATS } from "../../io/formats/index.js";
import type { OutputFormat, ReadOptions } from "../../io/types.js";
import type { Options } from "../../types.js";
import { UNITS, type UnitName } from "../terminal/units.js";
import { ListFlag } from "./repeats.js";

/** Reads a flag's text as a number that passes the check. */
export function numberFlag({ allowed, test }: Check): (text: string) => number {
  return (text) => {
    const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : Number.NaN;
    if (Number.isFinite(value) && test(value)) return value;
    throw new InvalidArgumentError(`It must be ${allowed}${/\d,\d/.test(text) ? ", written without commas" : ""}.`);
  };
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export interface QuotaFlag {
  column: string;
  value: string;
  min: number;
}

function readQuota(text: string): QuotaFlag[] {
  const [, column, value, min] = /^(.+?)=(.*):(\d+)$/s.exec(text) ?? [];
  if (!(Number(min) >= 1)) throw new InvalidArgumentError("Write COLUMN=VALUE:N with N from 1, such as arm=treated:1.");
  return [{ column, value, min: Number(min) }];
}

export interface ReadFlags extends Omit<ReadOptions, "format" | "onNotice"> {
  inputFormat?: ReadOptions["format"];
}

export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup("Reading the file (all detected by default):")
    .addOption(choice("--input-format <format>", "the file's format", INPUT_FORMATS))
    .option("--sheet <name>", "the sheet of a workbook, by name or number")
    .option("--layer <name>", "one of several layers, lists or zipped files, by name or number")
    .option("--encoding <name>", "the text encoding, such as windows-1252")
    .option("--delimiter <char>", "what separates cells: a character, or tab or space")
    .addOption(choice("--decimal <mark>", "the decimal mark", [".", ","]))
    .option("--header", "the first row names the columns")
    .option("--no-header", "the first row is data")
    .option("--no-quotes", 'read " as an ordinary character')
    .option("--ragged", "accept rows with too few or too many cells");
}

export interface PointFlags extends Pick<Options, "metric"> {
  columns?: string[];
  crs?: string;
  unit?: UnitName;
  centroids?: boolean;
  strict?: boolean;
}

export function addPointFlags(command: Command): Command {
  return command
    .optionsGroup("Points:")
    .addOption(new ListFlag("--columns <a,b>", "the coordinate columns, by name or position; detected by default"))
    .addOption(
      choice("--metric <name>", "default: haversine for longitude and latitude, else euclidean", CHECKS.metric.choices),
    )
    .option("--crs <code>", "the coordinate system of a file that names none, such as EPSG:25832")
    .addOption(
      choice("--unit <unit>", "of all distances (default: km, or a projected system's own)", Object.keys(UNITS)),
    )
    .option("--centroids", "stand each line or polygon at its centroid")
    .option("--strict", "refuse a row without usable values instead of skipping it");
}

export interface ConstraintFlags
  extends Pick<Options, "minSize" | "maxSize" | "clusters" | "maxClusters" | "balance">,
    Pick<Options, "outliers" | "maxRadius" | "serve" | "standardize" | "centers" | "objective"> {
  weight?: string;
  by?: string[];
  quota?: QuotaFlag[];
  sites?: string;
  siteColumns?: string[];
  openSites?: string;
  siteMinSize?: string;
  siteMaxSize?: string;
  distances?: string;
  distanceColumns?: string;
  symmetric?: boolean;
  id?: string;
  siteId?: string;
}

export function byFlag(description: string): Option {
  return new ListFlag("--by <column>", description);
}

/** All that defines a valid clustering, apart from the limits on size and number. */
export function addConstraintFlags(command: Command): Command {
  command
    .optionsGroup("Clusters:")
    .option("--weight <column>", "measure sizes in this column, such as population")
    .addOption(byFlag("never mix rows that differ in this column"))
    .addOption(new ListFlag("--quota <column=value:n>", "at least n such rows in each cluster", readQuota))
    .option("--outliers <n>", "leave out up to n points to shrink the radius", numberFlag(CHECKS.outliers))
    .option(
      "--max-radius <distance>",
      "serve as much as possible within this distance; alone, all with the fewest clusters",
      numberFlag(CHECKS.maxRadius),
    )
    .addOption(choice("--serve <what>", "what --max-radius serves the most of", CHECKS.serve.choices))
    .addOption(choice("--objective <name>", "what to minimise, radius by default", CHECKS.objective.choices))
    .addOption(choice("--centers <where>", "at input points, the default, or anywhere", CHECKS.centers.choices))
    .addOption(
      choice("--standardize [how]", "measure in standard deviations", CHECKS.standardize.choices).preset("z-score"),
    )
    .optionsGroup("Candidate sites and your own distances:")
    .option("--sites <file>", "choose the centers among these sites")
    .addOption(new ListFlag("--site-columns <a,b>", "the sites' coordinate columns, detected by default"))
    .option("--open-sites <column>", "the column that marks sites that must open")
    .option("--site-min-size <column>", "the column with each site's least size, if it opens")
    .option("--site-max-size <column>", "the column with each site's greatest size")
    .option("--distances <file>", "your own distances: a matrix, or one pair on each row")
    .option("--distance-columns <a,b,c>", "for one pair on each row: the point, center and distance columns")
    .option("--symmetric", "a distance that is given one way holds both ways")
    .option("--id <column>", "the points' ids")
    .option("--site-id <column>", "the sites' ids");
  return addRegionFlags(command);
}

interface RegionFlags {
  contiguous?: Contiguity;
  tolerance?: number;
  neighbours?: string;
  neighbourColumns?: string;
  islands?: "join" | "leave";
}

function addRegionFlags(command: Command): Command {
  const contiguous = "keep each cluster connected: polygons by a border (rook) or a corner (queen), points by Delaunay";
  return command
    .optionsGroup("Connected regions:")
    .addOption(choice("--contiguous [how]", contiguous, ["rook", "queen"]).preset("rook"))
    .option("--tolerance <metres>", "borders this near each other touch", numberFlag(CHECKS.maxRadius))
    .option("--neighbours <file>", "a .gal, .gwt or graph file, or pairs of ids; alone or besides --contiguous")
    .option("--neighbour-columns <a,b>", "the two columns of ids in that file (default: detected)")
    .addOption(
      choice("--islands <what>", "join a too small island to its nearest area, or leave it out", ["join", "leave"]),
    );
}

export type SearchFlags = Pick<Options, "method" | "timeLimit" | "epsilon" | "seed" | "threads">;

export function addSearchFlags(command: Command): Command {
  return command
    .optionsGroup("Search:")
    .addOption(choice("--method <name>", "the algorithm, auto by default", CHECKS.method.choices))
    .option(
      "--time-limit <seconds>",
      "keep closing the gap to the lower bound for this long",
      numberFlag(CHECKS.timeLimit),
    )
    .option("--epsilon <e>", "the ε of the methods net and net-prune", numberFlag(CHECKS.epsilon))
    .option("--seed <n>", "the random seed", numberFlag(CHECKS.seed))
    .option("--threads <n>", "the most threads to use (default: all cores)", numberFlag(CHECKS.threads));
}

export interface OutputFlags {
  output?: string;
  format?: OutputFormat;
  formulaGuard?: boolean;
  json?: boolean;
}

export function addOutputFlags(command: Command, table: string): Command {
  return command
    .optionsGroup("Output:")
    .option("-o, --output <file>", `write ${table}; - is standard output`)
    .addOption(choice("--format <format>", "of --output, by default that of its extension", OUTPUT_FORMATS))
    .option("--no-formula-guard", "write text that a spreadsheet would run as it is")
    .option("--json", "print the summary as JSON");
}

export type RequestFlags = ReadFlags & PointFlags & ConstraintFlags & RegionFlags & SearchFlags;
