import type { Command } from "commander";
import {
  addOutputFlags,
  addPointFlags,
  addReadFlags,
  byFlag,
  nonNegative,
  type OutputFlags,
  type PointFlags,
  type ReadFlags,
} from "./flags.js";

export interface AssignFlags extends ReadFlags, PointFlags, OutputFlags {
  centers: string;
  centerColumns?: string;
  certificate?: string;
  maxRadius?: number;
  by?: string[];
}

const EXAMPLES = `
Examples:
  quorate assign new.csv --centers centers.csv -o assigned.csv
  quorate assign new.csv --centers depots.geojson --max-radius 500 --unit m -o -
  quorate assign new.csv --centers centers.csv --columns age,score --certificate proof.json -o assigned.csv`;

export function addAssignCommand(program: Command): void {
  const command = program
    .command("assign")
    .description("give new points their nearest existing center")
    .argument("<file>", "the new points; - is standard input")
    .requiredOption("--centers <file>", "from --centers-out, or any file of points (required)")
    .option("--center-columns <a,b>", "the centers' coordinate columns (default: detected)")
    .option("--certificate <file>", "take the metric and the scaling from this --certificate-out file")
    .option("--max-radius <distance>", "leave out points with no center within this distance", nonNegative)
    .addOption(byFlag("choose only among centers that agree in this column (repeatable)"))
    .addHelpText("after", EXAMPLES)
    .action(async (file, flags) => (await import("./run/assign.js")).runAssign(file, flags));
  addOutputFlags(command, "every row with its cluster and distance");
  addPointFlags(command);
  addReadFlags(command);
}
