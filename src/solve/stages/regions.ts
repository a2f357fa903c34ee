// The stages for connected clusters.
import { boundRadius } from "../../bounds/radius.js";
import { THRESHOLDS } from "../../model/parameters.js";
import { isComplete, sitesOf } from "../../model/problem.js";
import { isCountSettled, isServiceSettled, withAsMany } from "../../model/ranking.js";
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
    const { centerOf, isComplete } = incumbent;
    if (settings.objective !== "variance") incumbent.update(yield* boundsOf(problem, centerOf, settings));
    else if (isComplete) {
      incumbent.update({ bound: yield* boundRadius(problem, centerOf, "free"), isBest: drawing.census.most === 1 });
    }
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
