// What BullMQ runs on a worker's threads. Solving blocks its thread, and the main one must stay free to renew locks.
import { workerData } from "node:worker_threads";
import { InfeasibleError, InputError } from "../errors.js";
import { RunFolder } from "./folder.js";
import { Outage } from "./outage.js";
import { type Refusal, type Ticket, VERSION } from "./redis.js";
import { runJob } from "./steps/index.js";

/** What it throws is retried, perhaps by another worker. */
export default async function processJob({ data }: { data: Ticket }): Promise<Refusal | null> {
  const workDir: string = workerData.workDir;
  if (data?.version !== VERSION) throw new Error(`A worker runs quorate ${VERSION}, and the command another version.`);
  const folder = new RunFolder(workDir, data.run);
  if (!folder.exists || !folder.has(`${data.key}.job`)) {
    throw new Error(`A worker cannot find the run in ${workDir}. Its --work-dir must be the same shared folder.`);
  }
  try {
    await runJob(folder, data.key);
    return null;
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof InfeasibleError) return { kind: error.proved ? "infeasible" : "not-found", message };
    if (error instanceof InputError) return { kind: error instanceof Outage ? "outage" : "input", message };
    throw error;
  }
}
