// Takes jobs from the queue until it is told to stop.
import { accessSync, constants, mkdirSync, realpathSync } from "node:fs";
import { fileError } from "../io/files/file-error.js";
import type { OnNotice } from "../io/types.js";
import { connect, loadPeers, QUEUE, type Refusal, reasonFrom, type Server, type Ticket } from "./redis.js";

export interface WorkerSettings {
  server: Server;
  workDir: string;
  /** Each runs one job at a time. */
  threads: number;
  onNotice: OnNotice;
}

/** A dead worker's job goes to another within about ten seconds. Taking one back too early only wastes work. */
const RECOVERY = { lockDuration: 6000, stalledInterval: 2000, maxStalledCount: 3 };

/** Creates the folder if need be, and returns its full path. */
export function openWorkDir(path: string): string {
  try {
    mkdirSync(path, { recursive: true });
    accessSync(path, constants.W_OK);
    return realpathSync(path);
  } catch (error) {
    throw fileError(error, "write", `in --work-dir ${path}`);
  }
}

/** Returns the way to stop, which lets the jobs in hand finish. */
export async function startWorker({
  server,
  workDir,
  threads,
  onNotice,
}: WorkerSettings): Promise<() => Promise<void>> {
  const { Worker } = await loadPeers();
  const connection = await connect(server);
  const worker = new Worker<Ticket, Refusal | null>(QUEUE, new URL("./processor.js", import.meta.url), {
    ...{ ...RECOVERY, connection, concurrency: threads, runRetryDelay: 1000 },
    ...{ useWorkerThreads: true, workerThreadsOptions: { workerData: { workDir } } },
  });
  let isAway = false;
  connection.on("reconnecting", () => {
    if (!isAway) onNotice(`Lost Redis at ${server.name}. Waiting for it to return.`);
    isAway = true;
  });
  connection.on("ready", () => {
    if (isAway) onNotice(`Redis at ${server.name} is back.`);
    isAway = false;
  });
  worker.on("error", (error) => connection.status === "ready" && onNotice(`${reasonFrom(server, error)}.`));
  worker.on("failed", (_, error) => onNotice(`A job failed: ${error.message}`));
  worker.on("completed", (_, refusal) => refusal && onNotice(`A job failed: ${refusal.message}`));
  await worker.waitUntilReady();
  return async () => {
    // Without Redis there is no one to hand results to, and closing would wait for it.
    if (connection.status === "ready") await worker.close();
    connection.disconnect();
  };
}
