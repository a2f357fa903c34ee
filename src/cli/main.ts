#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command } from "commander";
import { addAnonymizeCommand } from "./anonymize.js";
import { addAssignCommand } from "./assign.js";
import { addClusterCommand } from "./cluster.js";
import { fail } from "./failure.js";
import { addHardnessCommand } from "./hardness.js";
import { addSweepCommand } from "./sweep.js";
import { printable } from "./terminal.js";
import { addVerifyCommand } from "./verify.js";
import { addWorkerCommand } from "./worker.js";

const { version } = createRequire(import.meta.url)("../../package.json");

const program = new Command("quorate")
  .description("Split points into clusters of a minimum size, and prove how close to the best possible they are.")
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
  .addHelpText(
    "after",
    `
Start with:
  quorate cluster stops.csv --min-size 10 -o clustered.csv

Exit codes: 0 done, 1 a check failed, 2 bad input or usage, 3 no clustering meets the constraints.`,
  );

// A command's file only declares it. What it runs is imported when it is chosen, which keeps start-up quick.
addClusterCommand(program);
addSweepCommand(program);
addVerifyCommand(program);
addAssignCommand(program);
addAnonymizeCommand(program);
addHardnessCommand(program);
addWorkerCommand(program);

// A reader that has seen enough, such as `head`, closes the pipe. The other outputs are still written.
process.stdout.on("error", (error: NodeJS.ErrnoException) => error.code === "EPIPE" || fail(error));
process.stderr.on("error", () => {});
process.on("uncaughtException", fail);
program.parseAsync().catch(fail);
