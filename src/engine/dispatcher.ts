// Puts jobs on the BullMQ queue and waits for them. BullMQ schedules them, retries them, and takes them back from
// workers that die. A job counts as done when its report is in the folder, so Redis may lose all that it holds.
import type { Queue, QueueEvents } from "bullmq";
import { InfeasibleError, InputError } from "../errors.js";
import type { OnNotice } from "../io/types.js";
import type { RunFolder } from "./folder.js";
import { Outage } from "./outage.js";
import {
  connect,
  isLasting,
  type Link,
  loadPeers,
  QUEUE,
  type Refusal,
  reasonFrom,
  type Server,
  type Ticket,
  VERSION,
} from "./redis.js";

/** How long Redis, or every worker, may be away before the command gives up. */
const PATIENCE_SECONDS = 20;
/** A worker that has just been started needs this long to show up. */
const QUIET_SECONDS = 3;
const CHECK_MILLISECONDS = 1000;
const JOB_OPTIONS = {
  attempts: 3,
  backoff: { type: "exponential", delay: 1000 },
  removeOnComplete: true,
  removeOnFail: true,
};

/** The jobs that the driver is waiting for. */
interface Stage {
  /** By their ids in the queue. */
  readonly tickets: Map<string, Ticket>;
  /** When Redis last answered, and when it last knew of a worker. */
  heardAt: number;
  staffedAt: number;
  isChecking: boolean;
  /** Drops the jobs among these whose reports have arrived. */
  collect(ids: Iterable<string>): void;
  fail(error: unknown): void;
}

export class Dispatcher {
  private stage?: Stage;
  private hasAskedForWorkers = false;

  private constructor(
    private readonly server: Server,
    private readonly client: Link["connection"],
    private readonly queue: Queue<Ticket>,
    private readonly events: QueueEvents,
    private readonly onNotice: OnNotice,
  ) {
    // A lost connection shows as silence, which `watch` notices.
    const onError = (error: Error) => isLasting(error) && this.stage?.fail(this.refusal(error));
    queue.on("error", onError);
    events.on("error", onError);
    events.on("completed", ({ jobId, returnvalue }) => {
      if (!this.stage?.tickets.has(jobId)) return;
      if (returnvalue) this.stage.fail(errorOf(returnvalue as unknown as Refusal));
      else this.stage.collect([jobId]);
    });
    events.on("failed", ({ jobId, failedReason }) => {
      if (this.stage?.tickets.has(jobId))
        this.stage.fail(new Outage(`A job failed repeatedly: ${explain(failedReason)}`));
    });
  }

  static async open(server: Server, onNotice: OnNotice): Promise<Dispatcher> {
    const { Queue, QueueEvents } = await loadPeers();
    const link = await connect(server);
    const queue = new Queue<Ticket>(QUEUE, link);
    return new Dispatcher(server, link.connection, queue, new QueueEvents(QUEUE, link), onNotice);
  }

  async execute(
    folder: RunFolder,
    keys: string[],
    onLeft: (count: number) => void,
    signal: AbortSignal,
  ): Promise<void> {
    signal.throwIfAborted();
    const tickets = new Map(keys.map((key) => [`${folder.name}-${key}`, { version: VERSION, run: folder.name, key }]));
    const timer = setInterval(() => this.watch(), CHECK_MILLISECONDS);
    const abort = () => this.stage?.fail(signal.reason);
    signal.addEventListener("abort", abort);
    try {
      await new Promise<void>((resolve, fail) => {
        const collect = (ids: Iterable<string>): void => {
          try {
            for (const id of ids) if (folder.isDone(`${tickets.get(id)?.key}`)) tickets.delete(id);
            onLeft(tickets.size);
            if (tickets.size === 0) resolve();
          } catch (error) {
            fail(error);
          }
        };
        const now = performance.now();
        this.stage = { tickets, heardAt: now, staffedAt: now, isChecking: false, collect, fail };
        this.ask(this.stage, this.submit(this.stage));
      });
    } finally {
      clearInterval(timer);
      signal.removeEventListener("abort", abort);
      this.stage = undefined;
      await briefly(Promise.allSettled(Array.from(tickets.keys(), (id) => this.queue.remove(id))));
    }
  }

  async close(): Promise<void> {
    await briefly(Promise.allSettled([this.events.close(), this.queue.close()]));
    this.client.disconnect();
  }

  /** BullMQ ignores a job whose id it already holds. */
  private async submit({ tickets }: Stage): Promise<void> {
    await this.queue.addBulk(
      Array.from(tickets, ([jobId, data]) => ({ name: "step", data, opts: { ...JOB_OPTIONS, jobId } })),
    );
  }

  private ask(stage: Stage, request: Promise<void>): void {
    stage.isChecking = true;
    request.then(
      () => {
        stage.isChecking = false;
      },
      (error) => stage.fail(this.refusal(error)),
    );
  }

  private refusal(error: unknown): Outage {
    return new Outage(`Redis at ${this.server.name} refused a request (${reasonFrom(this.server, error)}).`);
  }

  private watch(): void {
    const { stage, server } = this;
    if (!stage) return;
    const secondsSince = (time: number) => (performance.now() - time) / 1000;
    if (!stage.isChecking) this.ask(stage, this.check(stage));
    else if (secondsSince(stage.heardAt) > PATIENCE_SECONDS) {
      stage.fail(new Outage(`Redis at ${server.name} has not answered for ${PATIENCE_SECONDS} seconds.`));
    }
  }

  private async check(stage: Stage): Promise<void> {
    const askedAt = performance.now();
    const [queued, isStaffed] = await Promise.all([
      this.queue.getJobCountByTypes("waiting", "active", "delayed"),
      this.hasWorkers(),
    ]);
    stage.heardAt = performance.now();
    // Workers could not have been seen while Redis was away.
    stage.staffedAt = isStaffed ? stage.heardAt : stage.staffedAt + stage.heardAt - askedAt;
    this.checkStaff(stage);
    if (queued >= stage.tickets.size) return;
    // Events were missed, or Redis has lost jobs.
    stage.collect([...stage.tickets.keys()]);
    if (stage === this.stage && queued < stage.tickets.size) await this.submit(stage);
  }

  /** Some hosted servers do not list their clients, and then there may be workers. */
  private async hasWorkers(): Promise<boolean> {
    const workers = await this.queue.getWorkers().catch(() => [{ db: undefined }]);
    return workers.some(({ db }) => db === undefined || Number(db) === this.server.options.db);
  }

  private checkStaff({ heardAt, staffedAt, fail }: Stage): void {
    const seconds = (heardAt - staffedAt) / 1000;
    const advice = "Start one with quorate worker, with the same --engine and --work-dir.";
    if (seconds > PATIENCE_SECONDS)
      fail(new Outage(`No worker is connected to Redis at ${this.server.name}. ${advice}`));
    else if (seconds > QUIET_SECONDS && !this.hasAskedForWorkers) {
      this.hasAskedForWorkers = true;
      this.onNotice(`Waiting up to ${PATIENCE_SECONDS} seconds for a worker. ${advice}`);
    }
  }
}

function errorOf({ kind, message }: Refusal): Error {
  if (kind === "outage") return new Outage(message);
  return kind === "input" ? new InputError(message) : new InfeasibleError(message, { proved: kind === "infeasible" });
}

function explain(reason: string): string {
  const isLost = /stalled|exit code|memory|allocation/i.test(reason);
  return reason.replace(/\.?$/, isLost ? ". If workers run out of memory, lower --tile-size or their --threads." : ".");
}

/** Tidying up is not worth waiting for a server that is away. */
function briefly(work: Promise<unknown>): Promise<unknown> {
  return Promise.race([work, new Promise((resolve) => setTimeout(resolve, CHECK_MILLISECONDS).unref())]);
}
