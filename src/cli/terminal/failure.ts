import { CommanderError } from "commander";
import { InfeasibleError, InputError } from "../../errors.js";
import { notice, printJson, printLines } from "./print.js";
import { Interrupted } from "./supervise.js";
import { commandFacts } from "./wording.js";

export const EXIT = { checkFailed: 1, badInput: 2, infeasible: 3, internal: 70, SIGINT: 130, SIGTERM: 143 } as const;

/** What a command made did not pass its own check. */
export class CheckFailed extends Error {
  override readonly name = "CheckFailed";
}

interface Failure {
  code: number;
  /** What stands before the message on standard error. */
  label: string;
  /** As `--json` prints it. */
  error: { name: string; message: string; proved?: boolean; signal?: string };
}

let hasFailed = false;

// Parsing the flags may be what fails, so until then the arguments are taken at face value.
let wantsJson = process.argv.slice(2).find((argument) => argument === "--json" || argument === "--") === "--json";

/** Says, once the flags are parsed, whether a failure is to be printed as JSON too. */
export function printFailuresAsJson(isWanted: boolean): void {
  wantsJson = isWanted;
}

/** Says what went wrong in one sentence, and ends the process with the code for it. */
export function fail(error: unknown): void {
  if (hasFailed) return;
  hasFailed = true;
  // Commander ends by an error even when all it was asked for is the help or the version.
  const code = error instanceof CommanderError && error.exitCode === 0 ? 0 : reportFailure(error);
  process.exitCode = code;
  // Workers may still be busy, so exit, but only once both streams have drained.
  process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
}

/** Prints the failure, with `--json` for programs too, and returns its exit code. */
export function reportFailure(thrown: unknown): number {
  const { code, label, error } = explain(thrown);
  // Commander has printed its own message.
  if (!(thrown instanceof CommanderError)) notice(label + error.message);
  if (process.env.QUORATE_DEBUG && thrown instanceof Error) printLines(thrown.stack?.split("\n") ?? [], process.stderr);
  if (wantsJson) printJson({ error: { ...error, facts: commandFacts(thrown) } });
  return code;
}

function explain(thrown: unknown): Failure {
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  if (thrown instanceof Interrupted) {
    const { name, signal } = thrown;
    return { code: EXIT[signal], label: "", error: { name, message, signal } };
  }
  if (thrown instanceof CheckFailed) {
    return { code: EXIT.checkFailed, label: "check failed: ", error: { name: thrown.name, message } };
  }
  if (thrown instanceof InfeasibleError) {
    const { name, proved } = thrown;
    return { code: EXIT.infeasible, label: proved ? "impossible: " : "none found: ", error: { name, message, proved } };
  }
  if (thrown instanceof CommanderError) return badInput(message.replace(/^error: /, ""));
  if (thrown instanceof InputError || (thrown instanceof Error && "syscall" in thrown)) return badInput(message);
  if (/allocation failed|out of memory/i.test(message)) {
    return badInput(`There is not enough memory for this input (${message}).`);
  }
  const error = { name: "InternalError", message: `${message} (QUORATE_DEBUG=1 shows where, for a bug report)` };
  return { code: EXIT.internal, label: "internal error: ", error };
}

function badInput(message: string): Failure {
  return { code: EXIT.badInput, label: "error: ", error: { name: "InputError", message } };
}
