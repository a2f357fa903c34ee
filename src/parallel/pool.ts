import { allocatedSoFar, promptCollection } from "./memory.js";
import type { Batch, Task } from "./steps.js";
import { parentPort, startThread, type Thread } from "./threads.js";

/** What each worker is sent. Threads claim items by counting up `next`, so none waits for one that is slow to start. */
interface Posting {
  id: number;
  task: string;
  shared: unknown;
  items: readonly unknown[];
  next: Int32Array;
  /** See `promptCollection`. */
  allocated: number;
}

type Reply = "ready" | { id: number; index: number; output: unknown } | { id: number; error: unknown };

export interface Listener {
  onOutput(index: number, output: unknown): void;
  onError(error: unknown): void;
}

/** Workers stay this long for the next call, which saves starting them and warming up their code again. */
const IDLE_MILLISECONDS = 10_000;

const workers: Thread[] = [];
const listeners = new Map<number, Listener>();
let lastId = 0;
let idleTimer: ReturnType<typeof setTimeout> | undefined;
/** A worker that cannot start, as when a bundler left its script behind, is not tried again. */
let canStart = true;

/** Offers a batch to `count` workers. Call the function returned once no more outputs are wanted. */
export function offer({ task, shared, items }: Batch, next: Int32Array, count: number, listener: Listener): () => void {
  clearTimeout(idleTimer);
  while (canStart && workers.length < count) addWorker();
  const id = ++lastId;
  listeners.set(id, listener);
  for (const worker of workers.slice(0, count)) {
    worker.hold(true);
    worker.post({ id, task: task.name, shared, items, next, allocated: allocatedSoFar() } satisfies Posting);
  }
  return () => {
    Atomics.store(next, 0, items.length);
    listeners.delete(id);
    if (listeners.size > 0) return;
    for (const worker of workers) worker.hold(false);
    idleTimer = setTimeout(() => {
      for (const worker of workers.splice(0)) worker.stop();
    }, IDLE_MILLISECONDS);
    idleTimer.unref?.();
  };
}

function addWorker(): void {
  const worker = startThread();
  if (!worker) {
    canStart = false;
    return;
  }
  let isReady = false;
  worker.listen((reply: Reply) => {
    if (reply === "ready") isReady = true;
    else if ("error" in reply) listeners.get(reply.id)?.onError(reply.error);
    else listeners.get(reply.id)?.onOutput(reply.index, reply.output);
  });
  worker.onFailure((error) => {
    if (workers.includes(worker)) workers.splice(workers.indexOf(worker), 1);
    // A worker that never started has claimed nothing, so the others finish without it.
    if (isReady) for (const listener of listeners.values()) listener.onError(error);
    else canStart = false;
  });
  workers.push(worker);
}

/** The body of a worker. */
export function serveTasks(tasks: readonly Task<never, never, unknown>[]): void {
  const port = parentPort();
  port.listen(({ id, task: name, shared, items, next, allocated }: Posting) => {
    promptCollection(allocated);
    const task = tasks.find((known) => known.name === name) as Task<unknown, unknown, unknown>;
    try {
      for (let index = Atomics.add(next, 0, 1); index < items.length; index = Atomics.add(next, 0, 1)) {
        port.post({ id, index, output: task.run(shared, items[index]) } satisfies Reply);
      }
    } catch (error) {
      port.post({ id, error } satisfies Reply);
    }
  });
  port.post("ready" satisfies Reply);
}
