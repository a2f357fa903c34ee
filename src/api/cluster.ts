import { Runner } from "../parallel/runner.js";
import { runSync } from "../parallel/steps.js";
import { isComplete, type Problem, type Solution } from "../solver/problem.js";
import type { Input, Options, Progress, Result } from "../types.js";
import { type Context, solveAsync, solveInSteps } from "./dispatch.js";
import { checkTotals, shortfall } from "./feasibility.js";
import { explainExhaustion } from "./memory-limit.js";
import { checkOptions } from "./options.js";
import { poseProblem } from "./pose.js";
import { type Prepared, prepare } from "./prepare.js";
import { buildResult, type Solved } from "./result.js";
import { checkSupport } from "./support.js";

/**
 * Splits points into clusters of at least `minSize` each, with the farthest point as near its center as it can find,
 * and proves a lower bound on that radius. Runs on the calling thread.
 */
export function cluster(input: Input, options: Options): Result {
  checkOptions(options);
  checkSupport(input, options, false);
  options.signal?.throwIfAborted();
  const report = (progress: Progress): void => {
    options.onProgress?.(progress);
    options.signal?.throwIfAborted();
  };
  try {
    const parts = solveParts(runSync(prepare(input, options), report), options);
    let step = parts.next();
    while (!step.done) step = parts.next(runSync(solveInSteps(step.value.problem, options, step.value), report));
    return step.value;
  } catch (error) {
    throw explainExhaustion(error);
  }
}

/** Like `cluster`, but on all cores and without blocking, and it goes on to look for a proof where a gap is left. */
export async function clusterAsync(input: Input, options: Options): Promise<Result> {
  checkOptions(options);
  checkSupport(input, options, true);
  const runner = new Runner(options);
  try {
    return await clusterPrepared(await runner.run(prepare(input, options)), options, runner);
  } catch (error) {
    throw explainExhaustion(error);
  }
}

export async function clusterPrepared(prepared: Prepared, options: Options, runner: Runner): Promise<Result> {
  const parts = solveParts(prepared, options);
  let step = parts.next();
  while (!step.done) step = parts.next(await solveAsync(step.value.problem, options, step.value, runner));
  return step.value;
}

/** Yields the problem of each part, and takes its solution back. */
function* solveParts(
  prepared: Prepared,
  options: Options,
): Generator<Context & { problem: Problem }, Result, Solution> {
  const posed = prepared.parts.map((part) => ({ part, problem: poseProblem(part, options) }));
  for (const { part, problem } of posed) checkTotals(part, problem, options);
  const solved: Solved[] = [];
  let floor = 0;
  for (const { part, problem } of posed) {
    const solution = yield { problem, total: prepared.count, floor };
    if (!isComplete(problem, solution)) throw shortfall(part, problem, solution);
    solved.push({ part, problem, solution });
    floor = Math.max(floor, solution.bound.distance);
  }
  return buildResult(prepared, solved, options);
}
