// The progress bar and Ctrl-C, for any long computation.
import type { Options, Progress } from "../../types.js";
import { notice } from "./print.js";

export type Controls = Required<Pick<Options, "signal" | "finishSignal" | "onProgress">>;

/** The user stopped the command. */
export class Interrupted extends Error {
  override readonly name = "Interrupted";
  constructor(readonly signal: "SIGINT" | "SIGTERM") {
    super("Stopped.");
  }
}

/** Runs work that has something to clean up, so that Ctrl-C aborts it instead of ending the process under it. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>, absorb = () => false): Promise<T> {
  const stop = new AbortController();
  const onSignal = (signal: Interrupted["signal"]) => {
    if (signal === "SIGINT" && absorb()) return;
    stopListening(); // One more Ctrl-C ends the process, even if the work does not answer.
    stop.abort(new Interrupted(signal));
  };
  const stopListening = () => process.off("SIGINT", onSignal).off("SIGTERM", onSignal);
  process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
  try {
    const value = await work(stop.signal);
    stop.signal.throwIfAborted();
    return value;
  } catch (error) {
    throw stop.signal.aborted ? stop.signal.reason : error;
  } finally {
    stopListening();
  }
}

/**
 * Runs a solver with a progress bar, if standard error is a terminal. Ctrl-C aborts it, except during the search for a
 * proof: that search ends, and the best result so far is returned.
 */
export async function supervise<T>(solve: (controls: Controls) => Promise<T>): Promise<T> {
  const bar = process.stderr.isTTY && process.env.TERM !== "dumb" ? await createBar() : undefined;
  const finish = new AbortController();
  let isProving = false;
  const onProgress = (progress: Progress) => {
    isProving = progress.stage.startsWith("prove");
    bar?.show(progress);
  };
  const finishEarly = () => {
    if (!isProving || finish.signal.aborted) return false;
    bar?.hide();
    notice("Keeping the best result so far. Press Ctrl-C again to discard it.");
    finish.abort();
    return true;
  };
  try {
    return await interruptible((signal) => solve({ signal, finishSignal: finish.signal, onProgress }), finishEarly);
  } finally {
    bar?.hide();
  }
}

async function createBar(): Promise<{ show(progress: Progress): void; hide(): void }> {
  const { default: library } = await import("cli-progress");
  const bar = new library.SingleBar({
    format: "{bar} {percentage}% {stage}",
    barsize: 24,
    barCompleteChar: "█",
    barIncompleteChar: "░",
    clearOnComplete: true,
    // Cutting long lines leaves the terminal's wrapping on, so there is nothing to restore if the process is killed.
    linewrap: true,
  });
  let isShown = false;
  return {
    show({ stage, fraction }) {
      if (isShown) bar.update(fraction, { stage });
      else bar.start(1, fraction, { stage });
      isShown = true;
    },
    hide() {
      if (isShown) bar.stop();
      isShown = false;
    },
  };
}
