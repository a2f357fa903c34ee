import type { Command } from "commander";
import { addConstraintFlags, addMinSizeFlag, addPointFlags, addReadFlags, type RequestFlags } from "./flags.js";

export interface VerifyFlags extends RequestFlags {
  minSize: number;
  certificate?: string;
  centersFile?: string;
  json?: boolean;
}

const EXAMPLES = `
Give the constraints that the table must meet, with the flags of quorate cluster. Exits with 1 if a check fails.

Examples:
  quorate verify clustered.csv --min-size 10
  quorate verify clustered.csv --min-size 50000 --weight population --certificate proof.json
  quorate verify clustered.csv --min-size 10 --centers free --centers-file centers.csv`;

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("recheck a table that quorate cluster wrote, and its certificate")
    .argument("<file>", "the table, with its cluster column; - is standard input")
    .option("--certificate <file>", "also recheck this proof, from --certificate-out or --json")
    .option("--centers-file <file>", "where free centers lie, from --centers-out")
    .option("--json", "print the verdict as JSON")
    .addHelpText("after", EXAMPLES)
    .action(async (file, flags) => (await import("./run/verify.js")).runVerify(file, flags));
  addMinSizeFlag(command);
  addPointFlags(command);
  addConstraintFlags(command);
  addReadFlags(command);
}
