// Chooses the method that solves one problem.
import { InputError } from "../errors.js";
import { isPublished, solveAsPublished } from "../methods/published.js";
import type { Runner } from "../parallel/runner.js";
import type { Steps } from "../parallel/steps.js";
import { chooseEffort } from "../solver/effort.js";
import { LEFT_OUT, NO_BOUND, type Problem, type Solution } from "../solver/problem.js";
import { solve } from "../solver/solve.js";
import type { Options } from "../types.js";
import { hasQuorum } from "./feasibility.js";

/** What a group's solver needs to know about the other groups. */
export interface Context {
  /** The points of all groups. */
  readonly total: number;
  /** The largest bound so far, as a distance: no smaller radius is worth having. */
  readonly floor: number;
}

/** All that can run on the calling thread. The solution may be incomplete (see `isComplete`). */
export function* solveInSteps(problem: Problem, options: Options, { total, floor }: Context): Steps<Solution> {
  const { method = "auto" } = options;
  if (!hasQuorum(problem)) {
    return { centerOf: new Int32Array(problem.space.size).fill(LEFT_OUT), bound: NO_BOUND, servesMost: true };
  }
  if (isPublished(method)) return yield* solveAsPublished(problem, method, options.epsilon);
  if (method === "auto" || method === "fast") {
    return yield* solve(problem, chooseEffort(method, problem.space, total), floor);
  }
  throw new InputError(`The method "${method}" is not available.`);
}

/** The same on all threads, followed by whatever has to wait for a solver that loads on demand. */
export async function solveAsync(
  problem: Problem,
  options: Options,
  context: Context,
  runner: Runner,
): Promise<Solution> {
  return runner.run(solveInSteps(problem, options, context));
}
