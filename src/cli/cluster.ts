import type { Command } from "commander";
import {
  addConstraintFlags,
  addMinSizeFlag,
  addOutputFlags,
  addPointFlags,
  addReadFlags,
  addSearchFlags,
  type OutputFlags,
  type RequestFlags,
} from "./flags.js";
import { addEngineFlags, type EngineFlags, usesEngine } from "./worker.js";

export interface ClusterFlags extends RequestFlags, OutputFlags, EngineFlags {
  minSize: number;
  centersOut?: string;
  outlinesOut?: string;
  certificateOut?: string;
  report?: string;
}

const EXAMPLES = `
Examples:
  quorate cluster stops.csv --min-size 10
  quorate cluster towns.xlsx --min-size 50000 --weight population -o towns.geojson
  quorate cluster homes.csv --min-size 20 --max-radius 3 --unit mi --centers-out hubs.csv
  quorate cluster homes.csv --min-size 20 --id id --sites stores.csv --site-id name \\
    --distances roads.csv --distance-columns home,store,minutes
  quorate cluster trial.csv --min-size 3 --columns age,score --standardize \\
    --by clinic --quota arm=treated:1 --quota arm=control:2

Ctrl-C during the search for a proof keeps the best result so far. At any other time it leaves your files as they were.`;

export function addClusterCommand(program: Command): void {
  const command = program
    .command("cluster")
    .description("split a file's points into clusters of a minimum size")
    .argument("<file>", "CSV, TSV, GeoJSON, JSON, JSON Lines, Parquet, xlsx or TSPLIB; - is standard input")
    .argument("[more...]", "with --engine: further files or folders, read as one table")
    .addHelpText("after", EXAMPLES)
    .action(async (file, more, flags) =>
      usesEngine(flags, more)
        ? (await import("./run/engine.js")).runOnEngine([file, ...more], flags)
        : (await import("./run/cluster.js")).runCluster(file, flags),
    );
  addMinSizeFlag(command);
  addOutputFlags(command, "every row with its cluster, is_center and distance")
    .option("--report <file>", "write a map and charts, as an offline page (.html) or a picture (.svg)")
    .option("--centers-out <file>", "write one row for each cluster")
    .option("--outlines-out <file>", "write each cluster's outline, as GeoJSON by default")
    .option("--certificate-out <file>", "save the proof of the lower bound, for quorate verify");
  addPointFlags(command);
  addConstraintFlags(command);
  addSearchFlags(command);
  addReadFlags(command);
  addEngineFlags(command);
}
