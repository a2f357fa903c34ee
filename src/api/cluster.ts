import { isComplete } from "../model/problem.js";
import { touchingChores } from "../parallel/blocks.js";
import { Runner } from "../parallel/runner.js";
import { runSync, type Steps } from "../parallel/steps.js";
import { ProofSession } from "../proof/session.js";
import { solveGroups } from "../solve/driver.js";
import type { Input, Options, Progress, Result } from "../types.js";
import { checkTotals } from "./feasibility.js";
import { buildFreeResult } from "./free-result.js";
import { explainExhaustion } from "./memory-limit.js";
import { checkOptions } from "./options.js";
import { poseProblem } from "./pose.js";
import { type Prepared, prepare, type Solved } from "./prepare.js";
import { blankColumns, buildResult, type Columns } from "./result.js";
import { settingsOf } from "./settings.js";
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
    return finish(prepared, runSync(solveParts(prepared, options), report), options);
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
    return finish(prepared, await runner.run(solveParts(prepared, options, session)), options, columns);
  } finally {
    // A chore that ran later would write into the result.
    runner.setChores([]);
    session.close();
  }
}

export function finish(prepared: Prepared, solved: Solved[], options: Options, columns?: Columns): Result {
  const isFree = options.centers === "free" || options.objective === "variance";
  return (isFree ? buildFreeResult : buildResult)(prepared, solved, options, columns);
}

function* solveParts(prepared: Prepared, options: Options, session?: ProofSession): Steps<Solved[]> {
  const { parts } = prepared;
  const problems = parts.map((part) => poseProblem(part, options));
  for (const [i, part] of parts.entries()) checkTotals(part, problems[i], options);
  const solutions = yield* solveGroups(problems, settingsOf(prepared, options, session));
  const solved = solutions.map((solution, i) => ({ part: parts[i], problem: problems[i], solution }));
  const { part, problem, solution } = solved[solved.length - 1];
  if (!isComplete(problem, solution))
    throw shortfall({ part, problem, solution, options, prepared, isAsync: session !== undefined });
  return solved;
}
