// Runs plans. The same code serves `cluster` and `clusterAsync`.
import type { Effort } from "../model/effort.js";
import type { Problem, Solution } from "../model/problem.js";
import { withStock } from "../parallel/blocks.js";
import type { Steps } from "../parallel/steps.js";
import { Incumbent, type Settings, type Stage } from "./incumbent.js";
import { plan } from "./plan.js";

/** The most arrays of one integer a point that the stages hold at once: the clustering, and the three of a `SharedClustering`. */
const WORKING_ARRAYS = 4;

/** The solution may fall short of the constraints (see `isComplete`). */
export function* solve(problem: Problem, settings: Settings): Steps<Solution> {
  return (yield* solveGroups([problem], settings))[0];
}

/** Solves each group in turn. It stops after the first whose solution falls short. */
export function* solveGroups(problems: readonly Problem[], settings: Settings, planFor = plan): Steps<Solution[]> {
  const all: Incumbent[] = [];
  let { floor } = settings;
  let stages: Stage[] = [];
  for (const problem of problems) {
    const { method, total } = settings;
    const related = { method, total, floor, objective: "radius" } as const;
    const incumbent = new Incumbent(problem, { ...settings, floor }, (other, changes) =>
      solve(other, { ...related, ...changes }),
    );
    all.push(incumbent);
    stages = planFor(problem, settings);
    const own = stages.filter(({ isJoint }) => !isJoint);
    yield* withStock("seed", problem.space.size, WORKING_ARRAYS, runStages(own, incumbent, all));
    if (!incumbent.isComplete) return all.map(({ solution }) => solution);
    floor = Math.max(floor, incumbent.bound.distance);
  }
  yield* runStages(
    stages.filter(({ isJoint }) => isJoint),
    all[0],
    all,
  );
  return all.map(({ solution }) => solution);
}

function* runStages(stages: readonly Stage[], incumbent: Incumbent, all: readonly Incumbent[]): Steps<void> {
  for (const stage of stages) {
    if (stage.when && !stage.when(incumbent)) continue;
    yield* stage.run(incumbent, all);
    for (const each of stage.isJoint ? all : [incumbent]) incumbent.settings.onStage?.(stage, each);
  }
}

/** The local search for the radius alone. No radius below `floor` is worth having. */
export function solveLocally(problem: Problem, effort: Effort, floor = 0): Steps<Solution> {
  return solve(problem, {
    method: effort.method,
    total: effort.total,
    objective: "radius",
    floor,
    localEffort: effort,
  });
}
