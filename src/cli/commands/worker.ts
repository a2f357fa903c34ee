import { once } from "node:events";
import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { CHECKS } from "../../api/options.js";
import { parseServer } from "../../engine/redis.js";
import { openWorkDir, startWorker } from "../../engine/worker.js";
import { counted } from "../../io/wording.js";
import { ENGINE, WORK_DIR } from "../flags/engine.js";
import { numberFlag } from "../flags/groups.js";
import { notice } from "../terminal/print.js";
import { Interrupted, interruptible } from "../terminal/supervise.js";

interface WorkerFlags {
  engine: string;
  workDir: string;
  threads?: number;
}

const EXAMPLES = `
Example, with one worker on each machine:
  quorate worker --engine redis://queue.internal:6379 --work-dir /mnt/shared/work
  quorate cluster fixes/ --min-size 50 -o clustered.csv \\
    --engine redis://queue.internal:6379 --work-dir /mnt/shared/work

Ctrl-C lets the jobs in hand finish. A second Ctrl-C leaves them to other workers.`;

export function declare(program: Command): void {
  program
    .command("worker")
    .description("take jobs from quorate cluster --engine, on this machine or another")
    .requiredOption(...ENGINE)
    .requiredOption(...WORK_DIR)
    .option("--threads <n>", "how many jobs to run at once (default: one for each core)", numberFlag(CHECKS.threads))
    .addHelpText("after", EXAMPLES)
    .action(runWorker);
}

async function runWorker({ engine, workDir, threads = availableParallelism() }: WorkerFlags): Promise<void> {
  const server = parseServer(engine);
  const { stop, failure } = await startWorker({ server, workDir: openWorkDir(workDir), threads, onNotice: notice });
  await interruptible((signal) => {
    notice(`Ready for jobs from Redis at ${server.name}, on ${counted(threads, "thread")}.`);
    return Promise.race([once(signal, "abort"), failure]);
  }).catch((error) => error instanceof Interrupted || Promise.reject(error));
  notice("Finishing the jobs in hand.");
  await stop();
  // Being stopped is how a worker's work ends, and its threads may be waiting for a server that is gone.
  process.exit(0);
}
