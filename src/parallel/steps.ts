import type { Progress } from "../types.js";

/** A pure function of shared data and one item. Workers find it by its name among the tasks of `src/worker.ts`. */
export interface Task<Shared, Item, Output> {
  readonly name: string;
  /** It has much code and often little work, so it is mostly over before a worker could have compiled it too. */
  readonly isBrief?: boolean;
  run(shared: Shared, item: Item): Output;
}

/** Items that may run in any order and on any thread. They write to disjoint parts of shared memory, if at all. */
export interface Batch {
  stage: string;
  task: Task<unknown, unknown, unknown>;
  shared: unknown;
  items: readonly unknown[];
  /** What the calling thread does first, while workers start on the items. */
  meanwhile?: () => void;
}

/** Something to wait for, which only `Runner` can. */
export interface Wait {
  promise: Promise<unknown>;
}

/**
 * A computation that pauses now and then: to report progress and let an abort through, or to hand over a batch. One
 * body of code thus serves both `cluster` and `clusterAsync`, and gives both the same result.
 */
export type Steps<T> = Generator<Progress | Batch | Wait, T, unknown[] | undefined>;

/** Runs a task on every item, and returns the outputs in the items' order. */
export function* inParallel<Shared, Item, Output>(
  stage: string,
  task: Task<Shared, Item, Output>,
  shared: Shared,
  items: readonly Item[],
  meanwhile?: () => void,
): Steps<Output[]> {
  return (yield { stage, task, shared, items, meanwhile }) as Output[];
}

export function* awaiting<T>(promise: Promise<T>): Steps<T> {
  return ((yield { promise }) as [T])[0];
}

/** The same steps, dropped at the first pause at which `isOver`. It then returns undefined. */
export function* until<T>(isOver: () => boolean, steps: Steps<T>): Steps<T | undefined> {
  if (isOver()) return undefined;
  let step = steps.next();
  while (!step.done) {
    const outputs = yield step.value;
    if (isOver()) return undefined;
    step = steps.next(outputs);
  }
  return step.value;
}

/** The same steps, all reported as one stage. */
export function* asStage<T>(stage: string, steps: Steps<T>): Steps<T> {
  let step = steps.next();
  while (!step.done) step = steps.next(yield { ...step.value, stage });
  return step.value;
}

/** Runs all steps on the calling thread. */
export function runSync<T>(steps: Steps<T>, report?: (progress: Progress) => void): T {
  for (let step = steps.next(); ; ) {
    if (step.done) return step.value;
    const request = step.value;
    if ("promise" in request) throw new Error("These steps wait, and so need a Runner.");
    if ("task" in request) {
      request.meanwhile?.();
      const outputs = request.items.map((item, i) => {
        report?.({ stage: request.stage, fraction: i / request.items.length });
        return request.task.run(request.shared, item);
      });
      step = steps.next(outputs);
    } else {
      report?.(request);
      step = steps.next();
    }
  }
}
