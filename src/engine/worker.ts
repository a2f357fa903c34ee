// Takes jobs from the queue until it is told to stop.
import { accessSync, constants, mkdirSync, realpathSync } from "node:fs";
import { fileError } from "../io/files/file-error.js";
import type { OnNotice } from "../io/types.js";
import { Outage } from "./outage.js";
import { connect, isLasting, loadPeers, QUEUE, type Refusal, reasonFrom, type Server, type Ticket } from "./redis.js";

export interface WorkerSettings {
  server: Server;
  workDir: string;
  /** Each runs one job at a time. */
  threads: number;
  onNotice: OnNotice;
}

export interface RunningWorker {
  /** Rejects if Redis refuses something that it will always refuse. */
  failure: Promise<never>;
  /** Lets the jobs in hand finish. */
  stop(): Promise<void>;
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

export async function startWorker({ server, workDir, threads, onNotice }: WorkerSettings): Promise<RunningWorker> {
  const { Worker } = await loadPeers();
  const link = await connect(server);
  const { connection } = link;
  const worker = new Worker<Ticket, Refusal | null>(QUEUE, new URL("./processor.js", import.meta.url), {
    ...{ ...RECOVERY, ...link, concurrency: threads, runRetryDelay: 1000 },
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
  const refusal = (error: unknown) =>
    new Outage(`Redis at ${server.name} refuses what a worker needs (${reasonFrom(server, error)}).`);
  const failure = new Promise<never>((_, reject) => {
    let last: string | undefined;
    worker.on("error", (error) => {
      const reason = reasonFrom(server, error);
      if (isLasting(error)) reject(refusal(error));
      else if (connection.status === "ready" && reason !== last) onNotice(`${reason}.`);
      last = reason;
    });
  });
  worker.on("failed", (_, error) => onNotice(`A job failed: ${error.message}`));
  worker.on("completed", (_, answer) => answer && onNotice(`A job failed: ${answer.message}`));
  await Promise.race([failure, worker.waitUntilReady().catch((error) => Promise.reject(refusal(error)))]);
  return {
    failure,
    async stop() {
      // Without Redis there is no one to hand results to, and closing would wait for it.
      if (connection.status === "ready") await worker.close();
      connection.disconnect();
    },
  };
}
