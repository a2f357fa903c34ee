import { now } from "../clock.js";
import { InputError } from "../errors.js";
import type { Solution } from "../model/problem.js";
import type { Runner } from "../parallel/runner.js";
import { asStage, type Steps } from "../parallel/steps.js";
import type { Options } from "../types.js";
import { say } from "../wording/phrase.js";
import type { Solve } from "./decide.js";
import { BriefJudge, pairsAt, TOP_LEVEL } from "./judge.js";
import { pack } from "./packing.js";
import { Rivalry } from "./rivalry.js";
import { UNKNOWN } from "./subproblem.js";
import { type Case, type News, runTask, type Task } from "./task.js";
import { ProofThread } from "./thread.js";
import { hasLocalSearch } from "./tidy.js";

/** The default attempt's work, in distances. Like that of the other stages, it is more for each point of a small input. */
function briefWork(size: number): number {
  return Math.min(4e6, 1e6 + 500 * size) + 8 * size;
}

/** The work of backtracking under a time limit, where it has no thread and must leave time for the local search. */
const THREADLESS_WORK = 2e8;
const BRIEF_LEVEL = 3;
/** With fewer points, loading HiGHS would take longer than all the rest. With more, it seldom closes the gap in time. */
const POINTS_FOR_HIGHS = { least: 5000, most: 50_000 };
/** The default attempt settles so few points in less time than a thread takes to start. */
const SETTLED_BRIEFLY = 16;
const TICK_MILLISECONDS = 50;

function sizeOf({ cases }: Task): number {
  return cases.reduce((sum, { problem }) => sum + problem.space.size, 0);
}

/** The proofs of one call: how long they may take, which thread does them, and how they end. Must be closed. */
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
        say`Using ${{ option: "method", value: "exact" }} needs Node.js 20.16 or later, for its integer-program solver. Here, use the default method with ${{ option: "timeLimit" }}.`,
      );
    }
  }

  /** The caller has asked for the best result so far. */
  get isFinished(): boolean {
    return this.options.finishSignal?.aborted === true;
  }

  close(): void {
    this.thread.close();
  }

  /** For another search: a test of whether this share of the time that is left has passed. Undefined without a limit. */
  timer(share: number): (() => boolean) | undefined {
    const { timeLimit } = this.options;
    if (timeLimit === undefined) return undefined;
    this.started ??= now();
    const end = now() + share * (this.started + 1000 * timeLimit - now());
    return () => now() >= end || this.isFinished;
  }

  /** Runs a search that heeds a `timer`. It is reported as proving, where an interrupt keeps the best result so far. */
  search<T>(steps: Steps<T>): Promise<T> {
    return this.runner.run(asStage("prove", steps));
  }

  /** Returns the best solution of each case. Those that it could not improve keep their `centerOf`. */
  async run(goal: Task["goal"], cases: readonly Case[], floor = 0): Promise<Solution[]> {
    const best = cases.map(({ solution }) => solution);
    const { timeLimit } = this.options;
    this.started ??= now();
    if (!(await this.pause())) return best;
    const isTimed = timeLimit !== undefined;
    const task = { goal, cases, floor, topLevel: BRIEF_LEVEL, ascends: true, searches: false };
    const isBriefFirst = !this.isPatient || sizeOf(task) <= SETTLED_BRIEFLY;
    if ((isBriefFirst && (await this.attempt(task, best))) || !this.isPatient) return best;
    const sofar = cases.map(({ problem }, i) => ({ problem, solution: best[i] }));
    const patient = { ...task, cases: sofar, topLevel: TOP_LEVEL + 1, ascends: isTimed };
    if (!(await this.persist(patient, best, isTimed)) && !isTimed && (await this.pause())) {
      throw new InputError(
        say`Using ${{ option: "method", value: "exact" }} would need an integer program of more than ${pairsAt(TOP_LEVEL)} variables here. Set ${{ option: "timeLimit" }} to get the best clustering and bound that it can find.`,
      );
    }
    return best;
  }

  /** Reports progress and throws on an abort. Returns whether there is time left. */
  private async pause(): Promise<boolean> {
    const { timeLimit = Infinity, finishSignal } = this.options;
    const spent = () => (now() - (this.started ?? 0)) / 1000;
    await this.runner.pause({ stage: "prove", fraction: Math.min(1, spent() / timeLimit || 0) });
    return spent() < timeLimit && !finishSignal?.aborted;
  }

  /** The default attempt: on the calling thread, and bounded by work. */
  private async attempt(task: Task, best: Solution[]): Promise<boolean> {
    const size = sizeOf(task);
    // Nobody asked for HiGHS, so where it cannot run, the attempt goes on without it.
    const solve: Solve = async (program, limits) =>
      (await this.watch(this.thread.solve(program, limits).catch(() => UNKNOWN))) ?? UNKNOWN;
    const usesHighs = size >= POINTS_FOR_HIGHS.least && size <= POINTS_FOR_HIGHS.most;
    return this.runHere(task, best, briefWork(size), usesHighs ? solve : undefined);
  }

  private async runHere(task: Task, best: Solution[], budget: number, solve?: Solve): Promise<boolean> {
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

  /** Returns whether the prover got its proof. */
  private async persist(task: Task, best: Solution[], isTimed: boolean): Promise<boolean> {
    const canRace = isTimed && task.goal === "sites" && hasLocalSearch(task.cases[0].problem);
    if (!ProofThread.isAvailable) {
      const isProved = await this.runHere({ ...task, topLevel: BRIEF_LEVEL + 1 }, best, THREADLESS_WORK);
      if (canRace && !isProved) await this.race(task, best);
      return isProved;
    }
    const cases = task.cases.map(({ problem, solution }) => ({ problem: pack(problem), solution }));
    const start = (searches: boolean, hear: (news: News) => void) =>
      this.thread.run({ task: { ...task, cases, searches }, isTimed }, hear) as Promise<boolean | undefined>;
    if (canRace && this.options.threads !== 1) return this.race(task, best, (hear) => start(false, hear));
    const hear = ({ index, solution }: News) => {
      best[index] = solution;
    };
    return (await this.watch(start(true, hear))) ?? false;
  }

  /** Runs the local search on this thread until the time is up or the gap is closed, and the prover beside it. */
  private async race(
    { cases, floor }: Task,
    best: Solution[],
    startProver?: (hear: (news: News) => void) => Promise<boolean | undefined>,
  ): Promise<boolean> {
    const rivalry = new Rivalry(
      cases.map(({ problem }) => problem),
      best,
      (news) => this.thread.send(news),
    );
    const proving = startProver?.((news) => rivalry.hear(news));
    let isOver = false;
    const end = (outcome: unknown) => {
      isOver = Boolean(outcome);
    };
    proving?.then(end, end);
    const pause = async () => (await this.pause()) && !isOver;
    while (await pause()) if (await rivalry.takeTurn(floor, pause)) break;
    this.thread.close();
    rivalry.catchUp();
    return (await proving) ?? false;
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
