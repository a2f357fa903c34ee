import type { Job, Outcome } from "./worker.js";

/** How long a job that nobody waits for may go on. Letting short ones end keeps the worker's compiled code warm. */
const GRACE_MS = 300;

/** Runs one job at a time in a worker. A new job supersedes all earlier ones, whose promises then give nothing. */
export class Solver {
  private worker?: Worker;
  private running?: Promise<Outcome>;
  private latest?: Job;
  private settle?: (outcome: Outcome) => void;

  constructor(private readonly workerUrl: string) {}

  async solve(job: Job): Promise<Outcome | undefined> {
    this.latest = job;
    if (this.running) await Promise.race([this.running, new Promise((resolve) => setTimeout(resolve, GRACE_MS))]);
    if (this.latest !== job) return undefined;
    if (this.running) this.dropWorker("Another job came first.");
    const worker = this.worker ?? new Worker(this.workerUrl, { type: "module" });
    this.worker = worker;
    this.running = new Promise((resolve) => {
      this.settle = resolve;
      worker.onmessage = ({ data }) => {
        this.running = undefined;
        resolve(data);
      };
      worker.onerror = ({ message }) => this.dropWorker(message ?? "The solver could not start.");
      worker.postMessage(job);
    });
    const outcome = await this.running;
    return this.latest === job ? outcome : undefined;
  }

  /** The jobs so far will give nothing. */
  abandon(): void {
    this.latest = undefined;
  }

  private dropWorker(failure: string): void {
    this.settle?.({ failure });
    this.worker?.terminate();
    this.worker = this.running = undefined;
  }
}
