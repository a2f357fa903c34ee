import { CommanderError } from "commander";
import { InfeasibleError, InputError } from "../../errors.js";
import { notice, printLines } from "./print.js";
import { Interrupted } from "./supervise.js";

export const EXIT = { checkFailed: 1, badInput: 2, infeasible: 3, internal: 70, SIGINT: 130, SIGTERM: 143 } as const;

/** What a command made did not pass its own check. */
export class CheckFailed extends Error {
  override readonly name = "CheckFailed";
}

let hasFailed = false;

/** Says what went wrong in one sentence, and ends the process with the code for it. */
export function fail(error: unknown): void {
  if (hasFailed) return;
  hasFailed = true;
  const { code, message } = explain(error);
  if (message) notice(message);
  if (process.env.QUORATE_DEBUG && error instanceof Error) printLines(error.stack?.split("\n") ?? [], process.stderr);
  process.exitCode = code;
  // Workers may still be busy, so exit, but only once both streams have drained.
  process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
}

function explain(error: unknown): { code: number; message?: string } {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return { code: error.exitCode === 0 ? 0 : EXIT.badInput };
  if (error instanceof Interrupted) return { code: EXIT[error.signal], message: error.message };
  if (error instanceof CheckFailed) return { code: EXIT.checkFailed, message: `check failed: ${error.message}` };
  if (error instanceof InputError) return { code: EXIT.badInput, message: `error: ${error.message}` };
  if (error instanceof InfeasibleError) {
    const verdict = error.proved ? "impossible" : "none found";
    return { code: EXIT.infeasible, message: `${verdict}: ${error.message}` };
  }
  const reason = error instanceof Error ? error.message : String(error);
  if (error instanceof Error && "syscall" in error) return { code: EXIT.badInput, message: `error: ${reason}` };
  if (/allocation failed|out of memory/i.test(reason)) {
    return { code: EXIT.badInput, message: `error: There is not enough memory for this input (${reason}).` };
  }
  return { code: EXIT.internal, message: `internal error: ${reason} (QUORATE_DEBUG=1 shows where, for a bug report)` };
}
