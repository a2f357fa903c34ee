// Chooses the method that solves one problem.
import { InputError } from "../errors.js";
import { freeCenters } from "../methods/free/free-centers.js";
import { isPublished, solveAsPublished } from "../methods/published.js";
import { solveForMean } from "../objective/mean/solve.js";
import { solveForVariance } from "../objective/variance/solve.js";
import type { Steps } from "../parallel/steps.js";
import { isPlanar } from "../proof/disks.js";
import { proveCoverage, proveRadius } from "../proof/prove.js";
import type { ProofSession } from "../proof/session.js";
import { tidy, tidyFree } from "../proof/tidy.js";
import { solveRegions } from "../regions/solve.js";
import { chooseEffort, type Effort } from "../solver/effort.js";
import { isComplete, LEFT_OUT, NO_BOUND, type Problem, type Solution } from "../solver/problem.js";
import type { Space } from "../space/space.js";
import type { VectorSpace } from "../space/vector-space.js";
import { withGoal } from "../territory/goal.js";
import { solveForRadius } from "../territory/solve.js";
import type { Options } from "../types.js";
import { say } from "../wording/phrase.js";
import { hasQuorum } from "./feasibility.js";
import type { Solved } from "./prepare.js";
import { coverWithRegions, narrowRegions } from "./regions.js";

/** What a group's solver needs to know about the other groups. */
export interface Context {
  /** The points of all groups. */
  readonly total: number;
  /** The largest bound so far, as a distance: no smaller radius is worth having. */
  readonly floor: number;
}

/** All that can run on the calling thread. The solution may be incomplete (see `isComplete`). */
export function* solveInSteps(problem: Problem, options: Options, context: Context): Steps<Solution> {
  return yield* placeCenters(problem, yield* search(problem, options, context), options, context);
}

/** The same on all threads. In between, a proof may settle which points can be served. */
export async function solveAsync(
  problem: Problem,
  options: Options,
  context: Context,
  session: ProofSession,
): Promise<Solution> {
  let solution = await session.runner.run(search(problem, options, context));
  if (seeksProof(options)) {
    const effort = effortFor(problem, options, context);
    solution = problem.adjacency
      ? await coverWithRegions(session, problem, solution, effort, { ...context, objective: "radius", method: "auto" })
      : await proveCoverage(session, problem, solution, effort);
  }
  return session.runner.run(placeCenters(problem, solution, options, context));
}

/** Stage 7, for all parts together, since only the widest matters. */
export async function narrowGap(
  solved: Solved[],
  options: Options,
  total: number,
  session: ProofSession,
): Promise<Solved[]> {
  const isFree = options.centers === "free";
  if (!seeksProof(options) || (isFree && !isPlanar(solved[0].problem.space))) return solved;
  const withSolutions = (solutions: Solution[]) => solved.map((each, i) => ({ ...each, solution: solutions[i] }));
  if (options.adjacency) return withSolutions(await narrowRegions(session, solved, total));
  const solutions = await proveRadius(session, isFree ? "free" : "sites", solved);
  for (const [i, { problem, solution }] of solved.entries()) {
    const usual = effortFor(problem, options, { total, floor: 0 });
    // A long proof may rebuild most clusters, which then need as much polish as at first.
    const effort = session.isPatient ? { ...usual, finalPolish: usual.finalPolish + usual.polishRounds[0] } : usual;
    await session.runner.run((isFree ? tidyFree : tidy)(problem, solutions[i], effort, solution.centerOf));
  }
  return withSolutions(solutions);
}

function seeksProof({ method = "auto", objective = "radius" }: Options): boolean {
  return (method === "auto" || method === "exact") && objective === "radius";
}

function effortFor(problem: Problem, { method }: Options, { total }: Context): Effort {
  return chooseEffort(method === "fast" ? "fast" : "auto", problem, total);
}

function* search(problem: Problem, options: Options, context: Context): Steps<Solution> {
  const { method = "auto" } = options;
  if (options.centers === "free") checkFreeProof(problem.space, options);
  if (!hasQuorum(problem)) {
    const centerOf = new Int32Array(problem.space.size).fill(LEFT_OUT);
    return { centerOf, bound: NO_BOUND, servesMost: true, countBound: problem.count?.goal && { clusters: 0 } };
  }
  if (isPublished(method)) return yield* solveAsPublished(problem, method, options.epsilon);
  const budget = { method: method === "fast" ? method : "auto", total: context.total } as const;
  if (problem.adjacency) {
    const { objective = "radius" } = options;
    return yield* solveRegions(problem, { ...budget, objective, floor: context.floor });
  }
  return yield* withGoal(problem, budget, (posed) => {
    if (options.objective === "mean") return solveForMean(posed, budget);
    if (options.objective === "weighted-mean") return solveForMean(posed, budget, posed.weights);
    if (options.objective === "variance") return solveForVariance(posed as Problem<VectorSpace>, budget);
    return solveForRadius(posed, budget, context.floor);
  });
}

function* placeCenters(problem: Problem, solution: Solution, options: Options, context: Context): Steps<Solution> {
  if (options.centers !== "free" || options.objective === "variance" || !isComplete(problem, solution)) return solution;
  return yield* freeCenters(
    problem as Problem<VectorSpace>,
    solution,
    effortFor(problem, options, context),
    context.floor,
  );
}

function checkFreeProof(space: Space, { method, timeLimit }: Options): void {
  if (isPlanar(space) || (method !== "exact" && timeLimit === undefined)) return;
  const proof = method === "exact" ? { option: "method", value: method } : { option: "timeLimit" };
  throw new InputError(
    say`Using ${{ option: "centers", value: "free" }} with ${proof} is not supported outside the plane: its proofs need one or two Euclidean coordinates. Leave out either option, or project the points.`,
  );
}
