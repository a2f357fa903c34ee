// The worker command, and the flags with which `quorate cluster` uses workers.
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { wholeFrom } from "./flags.js";

export interface EngineFlags {
  engine?: string;
  workDir?: string;
  tileSize?: number;
}

export interface WorkerFlags {
  engine: string;
  workDir: string;
  threads?: number;
}

export const DEFAULT_TILE_SIZE = 1_000_000;

// The URL has no parser here, because commander would quote a rejected one, password and all.
const ENGINE = ["--engine <url>", "the Redis server: redis://HOST:PORT, or rediss:// for TLS"] as const;
const WORK_DIR = ["--work-dir <folder>", "a folder that the command and all workers share"] as const;

const EXAMPLES = `
Example, with one worker on each machine:
  quorate worker --engine redis://queue.internal:6379 --work-dir /mnt/shared/work
  quorate cluster fixes/ --min-size 50 -o clustered.csv \\
    --engine redis://queue.internal:6379 --work-dir /mnt/shared/work

Ctrl-C lets the jobs in hand finish. A second Ctrl-C leaves them to other workers.`;

export function addWorkerCommand(program: Command): void {
  program
    .command("worker")
    .description("take jobs from quorate cluster --engine, on this machine or another")
    .requiredOption(...ENGINE)
    .requiredOption(...WORK_DIR)
    .option("--threads <n>", "how many jobs to run at once (default: one for each core)", wholeFrom(1))
    .addHelpText("after", EXAMPLES)
    .action(async (flags) => (await import("./run/worker.js")).runWorker(flags));
}

export function addEngineFlags(command: Command): Command {
  return command
    .optionsGroup("Several machines (see quorate worker):")
    .option(...ENGINE)
    .option(...WORK_DIR)
    .option(
      "--tile-size <points>",
      `about how many points one job holds (default: ${DEFAULT_TILE_SIZE})`,
      wholeFrom(1),
    );
}

/** Refuses what means nothing without `--engine`. */
export function usesEngine({ engine, workDir, tileSize }: EngineFlags, moreFiles: readonly string[]): boolean {
  if (engine !== undefined) return true;
  if (workDir !== undefined || tileSize !== undefined) {
    throw new InputError(`${workDir === undefined ? "--tile-size" : "--work-dir"} needs --engine too.`);
  }
  if (moreFiles.length > 0) throw new InputError("There are too many arguments: only --engine reads several files.");
  return false;
}
