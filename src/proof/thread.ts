import type { Worker } from "node:worker_threads";
import { nodeThreads } from "../parallel/threads.js";
import type { Limits, Outcome, Program } from "./program.js";

/** In a variable, so that bundlers for browsers do not follow it into Node's modules. */
const ENTRY = "./worker.js";

/** Runs one job at a time on a thread of its own, which starts with the first job and holds no idle process open. */
export class ProofThread {
  private worker?: Worker;
  private pending?: { resolve(answer: unknown): void; reject(error: unknown): void; onNews?(news: never): void };
  private isClosed = false;

  static get isAvailable(): boolean {
    return nodeThreads() !== undefined;
  }

  async solve(program: Program, limits: Limits): Promise<Outcome> {
    return ((await this.run({ program, limits })) as Outcome | undefined) ?? { status: "unknown" };
  }

  /** Resolves to the job's answer, or to undefined if the thread is closed first. */
  run(job: object, onNews?: (news: never) => void): Promise<unknown> {
    if (this.isClosed) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      this.worker ??= this.start();
      this.pending = { resolve, reject, onNews };
      this.worker.ref();
      this.worker.postMessage(job);
    });
  }

  /** Passes news to the job in hand. */
  send(news: object): void {
    this.worker?.postMessage({ news });
  }

  /** Stops the thread at once, whatever it is doing. */
  close(): void {
    this.isClosed = true;
    void this.worker?.terminate();
    this.takePending()?.resolve(undefined);
  }

  private start(): Worker {
    const threads = nodeThreads();
    if (!threads) throw new Error("The integer-program solver needs Node.js 20.16 or later.");
    // The caller's own flags, such as --input-type, may not apply to a file.
    const worker = new threads.Worker(new URL(ENTRY, import.meta.url), { execArgv: [] });
    const fail = (cause: Error) => {
      this.isClosed = true;
      this.takePending()?.reject(new Error(`The integer-program solver failed: ${cause.message}`, { cause }));
    };
    worker.on("message", ({ news, answer }) => {
      if (news) this.pending?.onNews?.(news as never);
      else this.takePending()?.resolve(answer);
    });
    worker.on("error", fail);
    worker.on("exit", (code) => fail(new Error(`its thread ended with code ${code}`)));
    return worker;
  }

  private takePending(): ProofThread["pending"] {
    const { pending } = this;
    this.pending = undefined;
    this.worker?.unref();
    return pending;
  }
}
