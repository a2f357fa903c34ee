// Checks the files that a command will write before it starts, and writes them so that Ctrl-C leaves nothing behind.
import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../errors.js";
import { checkWritable, removePendingFiles, writeAllOrNone } from "../../io/files/atomic.js";
import { FORMATS, outputFormat } from "../../io/formats/index.js";
import type { Table } from "../../io/types.js";
import type { OutputFlags } from "../flags/groups.js";
import { reportFailure } from "../terminal/failure.js";
import { formatNumber, printJson, printLines } from "../terminal/print.js";
import { Interrupted } from "../terminal/supervise.js";

/** A path for each flag that was given. */
export type Paths = Record<string, string | undefined>;

/** Refuses outputs that cannot be written, or that would replace an input or one another. `others` are beside -o. */
export function checkOutputs(flags: OutputFlags, others: Paths, inputs: readonly (string | undefined)[]): void {
  if (flags.output !== undefined) {
    const format = outputFormat(flags.output, flags.format);
    if (flags.output === "-" && process.stdout.isTTY && FORMATS[format].signature) {
      throw new InputError(`${format} cannot be shown on a terminal. Name a file with -o, or redirect the output.`);
    }
  } else if (flags.format !== undefined) {
    throw new InputError("--format is that of the table. Say where it goes with -o FILE, or -o - for standard output.");
  }
  const sources = new Set(inputs.map((path) => (path === undefined || path === "-" ? undefined : identify(path))));
  const writers = new Map<string, string>(flags.json ? [["-", "--json"]] : []);
  for (const [flag, path] of Object.entries({ "-o": flags.output, ...others })) {
    if (path === undefined) continue;
    if (path === "" || path.startsWith("--")) throw new InputError(`${flag} needs the name of a file.`);
    checkWritable(path);
    const identity = path === "-" ? path : identify(path);
    if (identity === undefined) continue;
    if (sources.has(identity)) throw new InputError(`${flag} would replace the input ${path}. Choose another name.`);
    if (writers.has(identity)) {
      const target = path === "-" ? "standard output" : path;
      throw new InputError(
        `${writers.get(identity)} and ${flag} would both write to ${target}. Give each its own file.`,
      );
    }
    writers.set(identity, flag);
  }
}

/** Excel's limit, less the header. */
const SHEET_ROWS = 1_048_575;

/** Refuses a table that its format cannot hold, as soon as the input has been read. */
export function checkFits({ rowCount }: Table, { output, format }: OutputFlags): void {
  if (output === undefined || rowCount <= SHEET_ROWS || outputFormat(output, format) !== "xlsx") return;
  throw new InputError(`A sheet cannot hold ${formatNumber(rowCount)} rows. Write CSV or Parquet instead.`);
}

/** The same for all names of one file. Undefined for a device, which many may share, and for a path that is wrong. */
function identify(path: string): string | undefined {
  try {
    const status = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (status) return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
    const full = join(realpathSync(dirname(path)), basename(path));
    return process.platform === "linux" ? full : full.toLowerCase();
  } catch {
    return undefined;
  }
}

/** Runs the writing of a command's files, and puts them in place once all are complete. */
export function writing(write: () => Promise<unknown>): Promise<void> {
  return stoppingCleanly(() => writeAllOrNone(write));
}

/** A signal during `write` removes what is not yet in place, and ends the process. */
export async function stoppingCleanly(write: () => Promise<unknown>): Promise<void> {
  const stop = (signal: "SIGINT" | "SIGTERM") => {
    removePendingFiles();
    process.exit(reportFailure(new Interrupted(signal)));
  };
  process.on("SIGINT", stop).on("SIGTERM", stop).on("exit", removePendingFiles);
  try {
    await write();
  } finally {
    process.off("SIGINT", stop).off("SIGTERM", stop);
  }
}

/** Prints the summary as JSON or as text, which makes way if a file goes to standard output. */
export function printSummary(flags: OutputFlags, others: Paths, summary: { json: object; lines: string[] }): void {
  if (flags.json) printJson(summary.json);
  else printLines(summary.lines, [flags.output, ...Object.values(others)].includes("-") ? process.stderr : undefined);
}
