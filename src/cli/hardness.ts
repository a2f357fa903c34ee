import type { Command } from "commander";
import { OUTPUT_FORMATS } from "../io/formats.js";
import { choice, type OutputFlags } from "./flags.js";

export interface HardnessFlags extends OutputFlags {
  svg?: string;
  decode?: string;
  encoding?: string;
}

const EXAMPLES = `
With free centers and a minimum of 4, the optimal radius is 1/2 if exactly one variable of each clause can be true,
and at least √13/4 if not.

Examples:
  quorate hardness formula.cnf -o points.csv --svg points.svg
  quorate cluster points.csv -m 4 --weight weight --metric euclidean --centers free --method exact -o clusters.csv
  quorate hardness formula.cnf --decode clusters.csv`;

export function addHardnessCommand(program: Command): void {
  program
    .command("hardness")
    .description("turn a positive planar 1-in-3 formula into weighted points")
    .argument("<formula>", "a DIMACS CNF file; - is standard input")
    .option("-o, --output <file>", "write the points as x,y,weight; - is standard output")
    .addOption(choice("--format <format>", "of --output, by default that of its extension", OUTPUT_FORMATS))
    .option("--svg <file>", "draw the points, and with --decode their clusters")
    .option("--decode <file>", "print the assignment that these clustered points stand for")
    .option("--encoding <name>", "the formula's text encoding (default: detected)")
    .option("--json", "print the summary as JSON")
    .addHelpText("after", EXAMPLES)
    .action(async (file, flags) => (await import("./run/hardness.js")).runHardness(file, flags));
}
