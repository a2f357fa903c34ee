import { touchingChores } from "../parallel/blocks.js";
import { Runner } from "../parallel/runner.js";
import { runSync } from "../parallel/steps.js";
import { ProofSession } from "../proof/session.js";
import { isComplete, type Problem, type Solution } from "../solver/problem.js";
import type { Input, Options, Progress, Result } from "../types.js";
import { type Context, narrowGap, solveAsync, solveInSteps } from "./dispatch.js";
import { checkTotals } from "./feasibility.js";
import { buildFreeResult } from "./free-result.js";
import { explainExhaustion } from "./memory-limit.js";
import { checkOptions } from "./options.js";
import { poseProblem } from "./pose.js";
import { type Prepared, prepare, type Solved } from "./prepare.js";
import { blankColumns, buildResult, type Columns } from "./result.js";
import { shortfall } from "./shortfall.js";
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
    const prepared = runSync(prepare(input, options), report);
    const parts = solveParts(prepared, options, false);
    let step = parts.next();
    while (!step.done) step = parts.next(runSync(solveInSteps(step.value.problem, options, step.value), report));
    return finish(prepared, step.value, options);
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
  const session = new ProofSession(options, runner);
  const columns = blankColumns(prepared.count);
  runner.setChores(touchingChores(columns.labels, columns.distances));
  try {
    const parts = solveParts(prepared, options);
    let step = parts.next();
    while (!step.done) step = parts.next(await solveAsync(step.value.problem, options, step.value, session));
    return finish(prepared, await narrowGap(step.value, options, prepared.count, session), options, columns);
  } finally {
    // A chore that ran later would write into the result.
    runner.setChores([]);
    session.close();
  }
}

function finish(prepared: Prepared, solved: Solved[], options: Options, columns?: Columns): Result {
  const isFree = options.centers === "free" || options.objective === "variance";
  return (isFree ? buildFreeResult : buildResult)(prepared, solved, options, columns);
}

/** Yields the problem of each part, and takes its solution back. */
function* solveParts(
  prepared: Prepared,
  options: Options,
  isAsync = true,
): Generator<Context & { problem: Problem }, Solved[], Solution> {
  const posed = prepared.parts.map((part) => ({ part, problem: poseProblem(part, options) }));
  for (const { part, problem } of posed) checkTotals(part, problem, options);
  const solved: Solved[] = [];
  let floor = 0;
  for (const { part, problem } of posed) {
    const solution = yield { problem, total: prepared.count, floor };
    if (!isComplete(problem, solution)) throw shortfall({ part, problem, solution, options, prepared, isAsync });
    solved.push({ part, problem, solution });
    floor = Math.max(floor, solution.bound.distance);
  }
  return solved;
}
