import type { MessagePort, Worker } from "node:worker_threads";
import { canStartScripts, startScript } from "../parallel/threads.js";
import type { Limits, Outcome, Program } from "./program.js";

/** Runs one job at a time on a thread of its own, which starts with the first job and holds no idle process open. */
export class ProofThread {
  private worker?: Worker;
  private pending?: { resolve(answer: unknown): void; reject(error: unknown): void; onNews?(news: never): void };
  /** Each job has a channel of its own for news, which a busy thread can poll. Under Deno it cannot poll its parent. */
  private outbox?: { postMessage(news: object): void; close(): void };
  private isClosed = false;

  static get isAvailable(): boolean {
    return canStartScripts();
  }

  async solve(program: Program, limits: Limits): Promise<Outcome> {
    return ((await this.run({ program, limits })) as Outcome | undefined) ?? { status: "unknown" };
  }

  /** Resolves to the job's answer, or to undefined if the thread is closed first. */
  async run(job: object, onNews?: (news: never) => void): Promise<unknown> {
    const { port1: outbox, port2: inbox } = new MessageChannel();
    this.outbox = outbox;
    // It holds all of HiGHS, so it is loaded only when needed.
    const { SCRIPT } = await import("#proof-script");
    if (this.isClosed) return void outbox.close();
    return new Promise((resolve, reject) => {
      this.worker ??= this.start(SCRIPT);
      this.pending = { resolve, reject, onNews };
      this.worker.ref();
      this.worker.postMessage({ ...job, inbox }, [inbox as unknown as MessagePort]);
    });
  }

  /** Passes news to the job in hand. */
  send(news: object): void {
    this.outbox?.postMessage(news);
  }

  /** Stops the thread at once, whatever it is doing. */
  close(): void {
    this.isClosed = true;
    void this.worker?.terminate();
    this.takePending()?.resolve(undefined);
  }

  private start(script: string | undefined): Worker {
    const worker = startScript(script);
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
    this.outbox?.close();
    this.outbox = undefined;
    this.worker?.unref();
    return pending;
  }
}
