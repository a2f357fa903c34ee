import { InputError } from "../errors.js";
import type { Runner } from "../parallel/runner.js";
import type { Solution } from "../solver/problem.js";
import type { Options } from "../types.js";
import type { Solve } from "./decide.js";
import { BriefJudge, pairsAt, TOP_LEVEL } from "./judge.js";
import { pack } from "./packing.js";
import { Rivalry } from "./rivalry.js";
import { type Case, type News, runTask, type Task } from "./task.js";
import { ProofThread } from "./thread.js";

/** The work of the default attempt, in distances: this much, and more for each point. */
const BRIEF_WORK = 4e6;
const BRIEF_WORK_PER_POINT = 15;
const BRIEF_LEVEL = 3;
/** With fewer points, loading HiGHS would take longer than all the rest. */
const POINTS_FOR_HIGHS = 5000;
const TICK_MILLISECONDS = 50;

/** Stage 7 for one call: how long it may take, which thread does it, and how it ends. Must be closed. */
export class ProofSession {
  /** The caller asked for more than the default attempt. */
  readonly isPatient: boolean;
  private readonly thread = new ProofThread();
  private started?: number;

  constructor(
    private readonly options: Options,
    readonly runner: Runner,
  ) {
    this.isPatient = options.method === "exact" || options.timeLimit !== undefined;
    if (options.method === "exact" && !ProofThread.isAvailable) {
      throw new InputError(
        'The method "exact" needs Node.js 20.16 or later, for its integer-program solver. Here, use the default method with timeLimit.',
      );
    }
  }

  close(): void {
    this.thread.close();
  }

  /** Returns the best solution of each case. Those that it could not improve keep their `centerOf`. */
  async run(goal: Task["goal"], cases: readonly Case[], floor = 0): Promise<Solution[]> {
    const best = cases.map(({ solution }) => solution);
    const { timeLimit } = this.options;
    this.started ??= performance.now();
    if (!(await this.pause())) return best;
    const task = { goal, cases, floor, topLevel: TOP_LEVEL + 1, ascends: !this.isPatient || timeLimit !== undefined };
    if (!this.isPatient) await this.attempt({ ...task, topLevel: BRIEF_LEVEL }, best);
    else if (!(await this.persist(task, best)) && timeLimit === undefined && (await this.pause())) {
      throw new InputError(
        `The method "exact" would need an integer program of more than ${pairsAt(TOP_LEVEL)} variables here. Set timeLimit to get the best clustering and bound that it can find.`,
      );
    }
    return best;
  }

  /** Reports progress and throws on an abort. Returns whether there is time left. */
  private async pause(): Promise<boolean> {
    const { timeLimit = Infinity, finishSignal } = this.options;
    const spent = () => (performance.now() - (this.started ?? 0)) / 1000;
    await this.runner.pause({ stage: "prove", fraction: Math.min(1, spent() / timeLimit || 0) });
    return spent() < timeLimit && !finishSignal?.aborted;
  }

  /** The default attempt: on the calling thread, and bounded by work. */
  private async attempt(task: Task, best: Solution[]): Promise<void> {
    const size = task.cases.reduce((sum, { problem }) => sum + problem.space.size, 0);
    // Nobody asked for HiGHS, so where it cannot run, the attempt goes on without it.
    const solve: Solve = (program, limits) =>
      this.watch(this.thread.solve(program, limits)).then(
        (outcome) => outcome ?? { status: "unknown" },
        (error) => {
          if (this.options.signal?.aborted) throw error;
          return { status: "unknown" };
        },
      );
    const budget = BRIEF_WORK + BRIEF_WORK_PER_POINT * size;
    await this.runHere(task, best, budget, size >= POINTS_FOR_HIGHS ? solve : undefined);
  }

  private runHere(task: Task, best: Solution[], budget: number, solve?: Solve): Promise<boolean> {
    const pause = async () => {
      if (!(await this.pause())) judge.stop();
    };
    const judge = new BriefJudge(
      task.cases.map(({ problem }) => problem.space),
      budget,
      pause,
      solve,
    );
    const tell = ({ index, solution }: News) => {
      best[index] = { ...solution, centerOf: new Int32Array(solution.centerOf) };
    };
    return runTask(task, judge, { tell, ask: () => undefined });
  }

  /** The prover gets a thread. With a time limit, the local search goes on beside it. Returns whether it got its proof. */
  private async persist(task: Task, best: Solution[]): Promise<boolean> {
    const isTimed = this.options.timeLimit !== undefined;
    const problems = task.cases.map(({ problem }) => problem);
    const rivalry = isTimed && task.goal === "sites" && new Rivalry(problems, best, (news) => this.thread.send(news));
    const hear = (news: News) => {
      if (rivalry) rivalry.hear(news);
      else best[news.index] = news.solution;
    };
    const cases = task.cases.map(({ problem, solution }) => ({
      problem: pack(problem),
      solution,
    }));
    const proving = ProofThread.isAvailable
      ? (this.thread.run({ task: { ...task, cases }, isTimed }, hear) as Promise<boolean | undefined>)
      : this.persistHere(task, best);
    if (!rivalry) return (await this.watch(proving)) ?? false;
    if (!ProofThread.isAvailable) await proving;
    let isOver = false;
    proving.then(
      (isProved) => (isOver = isProved === true),
      () => (isOver = true),
    );
    const pause = async () => (await this.pause()) && !isOver;
    while (await pause()) if (await rivalry.takeTurn(task.floor, pause)) break;
    this.thread.close();
    rivalry.catchUp();
    return (await proving) ?? false;
  }

  /** Without threads there is no HiGHS either. Backtracking gets a share of the time, and the search the rest. */
  private persistHere(task: Task, best: Solution[]): Promise<boolean> {
    return this.runHere({ ...task, topLevel: BRIEF_LEVEL + 1 }, best, 50 * BRIEF_WORK);
  }

  /** Waits for the thread, reporting progress. Stops it, and gives undefined, when the time is up. */
  private async watch<T>(job: Promise<T>): Promise<T | undefined> {
    const ending = job.then((value) => ({ value }));
    for (;;) {
      const ended = await new Promise<{ value: T } | undefined>((resolve, reject) => {
        const timer = setTimeout(() => resolve(undefined), TICK_MILLISECONDS);
        ending.then(resolve, reject).finally(() => clearTimeout(timer));
      });
      if (ended) return ended.value;
      if (!(await this.pause())) this.thread.close();
    }
  }
}
