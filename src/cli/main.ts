#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command } from "commander";
import { refuseConflictingRepeats } from "./flags/repeats.js";
import { fail, printFailuresAsJson } from "./terminal/failure.js";
import { printable } from "./terminal/print.js";

const { version } = createRequire(import.meta.url)("../../package.json");

const COMMANDS: Record<string, () => Promise<{ declare(program: Command): void }>> = {
  cluster: () => import("./commands/cluster/index.js"),
  sweep: () => import("./commands/sweep.js"),
  verify: () => import("./commands/verify.js"),
  assign: () => import("./commands/assign.js"),
  anonymize: () => import("./commands/anonymize/index.js"),
  hardness: () => import("./commands/hardness.js"),
  worker: () => import("./commands/worker.js"),
};

const program = new Command("quorate")
  .description(
    "Split points into clusters of a given size or number, and prove how close to the best possible they are.",
  )
  .version(version)
  .exitOverride()
  .hook("preAction", (_, command) => printFailuresAsJson(command.opts().json === true))
  .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
  .addHelpText(
    "after",
    `
Start with:
  quorate cluster stops.csv --min-size 10 -o clustered.csv

Exit codes: 0 done, 1 a check failed, 2 bad input or usage, 3 no clustering meets the constraints.`,
  );

// A reader that has seen enough, such as `head`, closes the pipe. The other outputs are still written.
process.stdout.on("error", (error: NodeJS.ErrnoException) => error.code === "EPIPE" || fail(error));
process.stderr.on("error", () => {});
process.on("uncaughtException", fail);

// Only the chosen command is loaded, which keeps start-up quick. The help and a misspelt name need them all.
const chosen = process.argv[2];
const loaders = Object.hasOwn(COMMANDS, chosen) ? [COMMANDS[chosen]] : Object.values(COMMANDS);
for (const { declare } of await Promise.all(loaders.map((load) => load()))) declare(program);
program.commands.forEach(refuseConflictingRepeats);
program.parseAsync().catch(fail);
