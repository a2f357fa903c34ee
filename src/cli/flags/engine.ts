// The flags that `quorate cluster` and `quorate worker` meet by.
import type { Command } from "commander";
import { wholeFrom } from "../../api/options.js";
import { InputError } from "../../errors.js";
import { numberFlag } from "./groups.js";

export interface EngineFlags {
  engine?: string;
  workDir?: string;
  tileSize?: number;
}

export const DEFAULT_TILE_SIZE = 1_000_000;

// The URL has no parser here, because commander would quote a rejected one, password and all.
export const ENGINE = ["--engine <url>", "the Redis server: redis://HOST:PORT, or rediss:// for TLS"] as const;
export const WORK_DIR = ["--work-dir <folder>", "a folder that the command and all workers share"] as const;

export function addEngineFlags(command: Command): Command {
  return command
    .optionsGroup("Several machines (see quorate worker):")
    .option(...ENGINE)
    .option(...WORK_DIR)
    .option(
      "--tile-size <points>",
      `about how many points one job holds (default: ${DEFAULT_TILE_SIZE})`,
      numberFlag(wholeFrom(1)),
    );
}

/** Refuses what means nothing without `--engine`. */
export function usesEngine(
  { engine, workDir, tileSize, minSize }: EngineFlags & { minSize?: number },
  moreFiles: readonly string[],
): boolean {
  if (engine !== undefined && minSize === undefined) {
    throw new InputError("--engine needs --min-size: its tiles cannot agree on a number of clusters.");
  }
  if (engine !== undefined) return true;
  if (workDir !== undefined || tileSize !== undefined) {
    throw new InputError(`${workDir === undefined ? "--tile-size" : "--work-dir"} needs --engine too.`);
  }
  if (moreFiles.length > 0) throw new InputError("There are too many arguments: only --engine reads several files.");
  return false;
}
