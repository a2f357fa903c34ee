import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parseServer } from "../../engine/redis.js";
import { openWorkDir, startWorker } from "../../engine/worker.js";
import { counted } from "../../io/wording.js";
import { Interrupted, interruptible } from "../supervise.js";
import { notice } from "../terminal.js";
import type { WorkerFlags } from "../worker.js";

export async function runWorker({ engine, workDir, threads = availableParallelism() }: WorkerFlags): Promise<void> {
  const server = parseServer(engine);
  const stop = await startWorker({ server, workDir: openWorkDir(workDir), threads, onNotice: notice });
  await interruptible((signal) => {
    notice(`Ready for jobs from Redis at ${server.name}, on ${counted(threads, "thread")}.`);
    return once(signal, "abort");
  }).catch((error) => error instanceof Interrupted || Promise.reject(error));
  notice("Finishing the jobs in hand.");
  await stop();
  // Being stopped is how a worker's work ends, and its threads may be waiting for a server that is gone.
  process.exit(0);
}
