// Threads in Node and in browsers. Node's modules are fetched at run time, so that bundlers never see them.
import type { Worker as NodeWorker } from "node:worker_threads";
import { SCRIPT } from "#pool-script";

/** Either end of the channel to a worker. */
export interface Port {
  post(message: unknown): void;
  listen(onMessage: (message: never) => void): void;
}

export interface Thread extends Port {
  onFailure(handler: (error: unknown) => void): void;
  /** Whether the thread keeps the process alive. */
  hold(isHeld: boolean): void;
  stop(): void;
}

/** Undefined in browsers, and before Node 20.16. */
function nodeThreads(): typeof import("node:worker_threads") | undefined {
  return globalThis.process?.getBuiltinModule?.("node:worker_threads");
}

/** Node's permission model forbids threads, unless it is given `--allow-worker`. */
export function canStartScripts(): boolean {
  return nodeThreads() !== undefined && process.permission?.has("worker") !== false;
}

/** Runs the text of a script on a new thread of Node's. No file is looked for, so none can stand in for ours. */
export function startScript(script: string | undefined): NodeWorker {
  const threads = nodeThreads();
  if (!threads || script === undefined)
    throw new Error("threads need Node.js 20.16 or later, and a bundle made for it");
  // The parent's flags, such as --input-type, would be wrong for this script.
  return new threads.Worker(script, { eval: true, execArgv: [] });
}

export const THREAD_COUNTS = "a whole number from 1 to 1024";

export function isThreadCount(value: number): boolean {
  return Number.isInteger(value) && value >= 1 && value <= 1024;
}

export function coreCount(): number {
  const os = globalThis.process?.getBuiltinModule?.("node:os");
  return os?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** Starts `src/worker.ts`. Null where there are no threads. */
export function startThread(): Thread | null {
  try {
    return nodeThreads() ? startNodeThread() : startWebThread();
  } catch {
    return null;
  }
}

function startNodeThread(): Thread {
  const worker = startScript(SCRIPT);
  return {
    post: (message) => worker.postMessage(message),
    listen: (onMessage) => worker.on("message", onMessage as (message: unknown) => void),
    onFailure: (handler) => worker.on("error", handler),
    hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

function startWebThread(): Thread {
  const worker = new Worker(new URL("../worker.js", import.meta.url), { type: "module" });
  return {
    ...webPort(worker),
    onFailure: (handler) => worker.addEventListener("error", (event) => handler(event.error ?? event.message)),
    hold: () => undefined,
    stop: () => worker.terminate(),
  };
}

/** Inside a worker: the channel to the thread that started it. */
export function parentPort(): Port {
  const port = nodeThreads()?.parentPort;
  if (!port) return webPort(globalThis as unknown as Worker);
  return {
    post: (message) => port.postMessage(message),
    listen: (onMessage) => port.on("message", onMessage as (message: unknown) => void),
  };
}

function webPort(target: Worker): Port {
  return {
    post: (message) => target.postMessage(message),
    listen: (onMessage) => target.addEventListener("message", (event) => onMessage(event.data as never)),
  };
}
