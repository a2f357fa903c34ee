// The stages for connected clusters.
import { THRESHOLDS } from "../../model/parameters.js";
import { isComplete, lossOf, sitesOf } from "../../model/problem.js";
import { isCountSettled, isServiceSettled, ranksBefore, withAsMany } from "../../model/ranking.js";
import { boundsOf } from "../../search/regions/bounds.js";
import { Drawing } from "../../search/regions/multilevel.js";
import { isSettled, persist } from "../../search/regions/persist.js";
import { learnFromRelaxation } from "../../search/regions/relaxation.js";
import type { Incumbent, Stage } from "../incumbent.js";

/** Where a gap is left, the search goes on for a few rounds, over this many areas in all. */
const EXTRA_ROUNDS = { most: 6, patience: 4, areas: 30_000 };

export const regionsStage: Stage = {
  name: "regions",
  *run(incumbent) {
    const { problem, settings } = incumbent;
    const drawing = new Drawing(problem, settings);
    const goal = problem.count?.goal;
    const countBound = goal && { clusters: goal === "most" ? drawing.count.most : drawing.count.least };
    incumbent.update({ centerOf: yield* drawing.afresh(), countBound });
    incumbent.update(yield* boundsOf(problem, incumbent.centerOf, settings));
  },
};

export const moreRegions: Stage = {
  name: "more regions",
  // Counting seldom meets the most regions that can be formed, so that gap says nothing of what more work would gain.
  when: ({ problem, solution, settings }) =>
    problem.count?.goal !== "most" && settings.total <= EXTRA_ROUNDS.areas && !isSettled(problem, solution, settings),
  *run(incumbent) {
    const { problem, solution, settings } = incumbent;
    const most = Math.min(EXTRA_ROUNDS.most, Math.floor(EXTRA_ROUNDS.areas / settings.total));
    incumbent.solution = yield* persist(problem, solution, settings, { most, patience: EXTRA_ROUNDS.patience });
    incumbent.update();
  },
};

function isCovering({ problem, solution }: Incumbent): boolean {
  return problem.maxRadius !== undefined && problem.count?.goal === "fewest" && !isCountSettled(problem, solution);
}

/** Where regions are few, the same problem without connectedness has a strong bound, and its best clusters are often all but connected. */
export const relaxation: Stage = {
  name: "relaxation",
  when(incumbent) {
    const { problem, solution, centerOf, isComplete, radius, goal } = incumbent;
    const regions = sitesOf(problem.space, centerOf).length;
    const isCounted = regions <= THRESHOLDS.fewRegions || regions === problem.count?.most;
    const hasGap = radius > goal || !isServiceSettled(problem, solution);
    return (
      isComplete && (isCovering(incumbent) || (isCounted && hasGap && problem.space.size <= THRESHOLDS.mostPoints))
    );
  },
  *run(incumbent) {
    const { problem, centerOf, goal, settings } = incumbent;
    const posed = isCovering(incumbent) ? problem : { ...withAsMany(problem, centerOf), start: centerOf };
    const loose = yield* incumbent.solve({ ...posed, adjacency: undefined }, { floor: goal });
    if (!isComplete(problem, loose)) return;
    incumbent.solution = yield* learnFromRelaxation(problem, incumbent.solution, loose, settings);
    incumbent.update();
  },
};

/** The search for the radius has more ways to a valid clustering, and to serving the most, than that for a sum. */
export const regionsByRadius: Stage = {
  name: "regions by radius",
  when: ({ problem, solution, isComplete, isWanting }) =>
    isComplete ? !isCountSettled(problem, solution) || !isServiceSettled(problem, solution) : isWanting,
  *run(incumbent) {
    const { problem, centerOf } = incumbent;
    const found = yield* incumbent.solve(problem);
    if (ranksBefore(problem, centerOf, found.centerOf, incumbent.figures)) return;
    incumbent.solution = found;
    incumbent.update();
    incumbent.source = "elsewhere";
  },
};

/** The best clusters without connectedness are often all but connected, and their bound holds for regions too. */
export const connectStage: Stage = {
  name: "connect",
  *run(incumbent) {
    incumbent.fixCount();
    const { problem, settings, isFinal } = incumbent;
    if (isFinal) return;
    const drawing = new Drawing(problem, settings);
    if (incumbent.source !== "local search") incumbent.offer(yield* drawing.further(incumbent.centerOf));
    if (settings.method === "fast" || problem.space.size > THRESHOLDS.mostPoints) return;
    const posed = { ...problem, adjacency: undefined, start: incumbent.centerOf };
    const loose = yield* incumbent.solve(posed, { objective: settings.objective });
    if (!isComplete(posed, loose)) return;
    incumbent.offer(yield* drawing.connect(loose.centerOf));
    // Its bound is about the clusterings that serve as much as it does.
    const servesAsMuch =
      problem.maxRadius === undefined || lossOf(problem, loose.centerOf) >= lossOf(problem, incumbent.centerOf);
    if (loose.sumBound && servesAsMuch) incumbent.raiseSumBound(loose.sumBound);
  },
};
