import { now } from "../clock.js";
import type { Options, Progress } from "../types.js";
import { allocate, CAN_SHARE_MEMORY } from "./memory.js";
import { offer } from "./pool.js";
import type { Batch, Steps } from "./steps.js";
import { coreCount } from "./threads.js";

/** The calling thread works this long before it lets other events in. The clock never decides a result. */
const SLICE_MILLISECONDS = 25;

/**
 * For about this long after its first batch, a process keeps a second core busy with compiling, and a worker would
 * compile all of it again. So with two cores none is started meanwhile, unless a batch is large.
 */
const WARM_UP_MILLISECONDS = 1000;
const LARGE_BATCH = 24;
let warmAt: number | undefined;

/** The first time, the calling thread goes through a stage of brief tasks alone for this long. */
const ALONE_MILLISECONDS = 200;
const aloneUntil: Record<string, number> = {};

function isWorthAWorker({ items, stage, task }: Batch): boolean {
  warmAt ??= now() + WARM_UP_MILLISECONDS;
  if (items.length >= LARGE_BATCH) warmAt = 0;
  aloneUntil[stage] ??= task.isBrief ? now() + ALONE_MILLISECONDS : 0;
  return now() >= Math.max(warmAt, aloneUntil[stage]);
}

/** Runs steps without blocking the event loop for long, sharing their batches with workers. */
export class Runner {
  private readonly threads: number;
  private readonly isShortOfCores: boolean;
  private chores: (() => void)[] = [];
  private sliceEnd = now() + SLICE_MILLISECONDS;

  constructor(private readonly options: Pick<Options, "threads" | "signal" | "onProgress">) {
    this.threads = CAN_SHARE_MEMORY ? (options.threads ?? coreCount()) : 1;
    this.isShortOfCores = options.threads === undefined && this.threads === 2;
  }

  async run<T>(steps: Steps<T>): Promise<T> {
    this.options.signal?.throwIfAborted();
    let step = steps.next();
    while (!step.done) {
      const request = step.value;
      if ("task" in request) step = steps.next(await this.runBatch(request));
      else if ("promise" in request) step = steps.next([await request.promise]);
      else {
        await this.pause(request);
        step = steps.next();
      }
    }
    return step.value;
  }

  /** Short jobs that only the calling thread can do, for when workers have plenty else. They may never run. */
  setChores(chores: (() => void)[]): void {
    this.chores = chores;
  }

  /** Reports progress, lets waiting events run if it is time, and throws if the caller has aborted. */
  async pause(progress: Progress): Promise<void> {
    this.options.onProgress?.(progress);
    if (now() >= this.sliceEnd) {
      await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      this.sliceEnd = now() + SLICE_MILLISECONDS;
    }
    this.options.signal?.throwIfAborted();
  }

  private async runBatch(batch: Batch): Promise<unknown[]> {
    const { stage, task, shared, items } = batch;
    const helpers = Math.min(this.threads, items.length) - 1;
    const next = helpers > 0 ? allocate(Int32Array, 1) : new Int32Array(1);
    const outputs = new Array<unknown>(items.length);
    const errors: unknown[] = [];
    let done = 0;
    let wake = (): void => undefined;
    const onOutput = (index: number, output: unknown): void => {
      outputs[index] = output;
      done++;
      wake();
    };
    const onError = (error: unknown): void => {
      errors.push(error);
      wake();
    };
    let withdraw: (() => void) | undefined;
    const share = (): void => {
      if (withdraw || helpers <= 0 || (this.isShortOfCores && !isWorthAWorker(batch))) return;
      withdraw = offer(batch, next, helpers, { onOutput, onError });
    };
    try {
      share();
      batch.meanwhile?.();
      while (done < items.length && errors.length === 0) {
        await this.pause({ stage, fraction: done / items.length });
        const isEarly = Atomics.load(next, 0) < items.length / 2;
        if (isEarly) share();
        if (withdraw && isEarly && this.chores.length > 0) {
          this.chores.pop()?.();
          continue;
        }
        const index = Atomics.add(next, 0, 1);
        if (index < items.length) onOutput(index, task.run(shared, items[index]));
        else if (done < items.length && errors.length === 0) {
          await new Promise<void>((resume) => {
            wake = resume;
          });
        }
      }
    } finally {
      withdraw?.();
    }
    if (errors.length > 0) throw errors[0];
    return outputs;
  }
}
