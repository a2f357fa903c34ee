// The stages for objectives that are a sum over the points.
import { boundRadius } from "../../bounds/radius.js";
import { solveOnLine, suitsLine } from "../../construct/line.js";
import { pricingOf, totalCost } from "../../cost/objectives.js";
import { THRESHOLDS } from "../../model/parameters.js";
import { NO_BOUND, type Problem, sitesOf } from "../../model/problem.js";
import { ranksBefore } from "../../model/ranking.js";
import { leaveOutCostliest } from "../../operators/leave-out.js";
import { isShared, sharedCopy } from "../../parallel/memory.js";
import { mostClusters } from "../../rule/totals.js";
import { searchInRounds } from "../../search/descent/rounds.js";
import { placeFewCenters, suitsLloyd } from "../../search/lloyd/place.js";
import type { VectorSpace } from "../../space/vector-space.js";
import type { Stage } from "../incumbent.js";

/** Once Lloyd's rounds have placed a set number of centers, the local search gets this share of its work. */
const SHARE_AFTER_LLOYD = 0.25;

export const lineStage: Stage = {
  name: "line",
  when: ({ problem }) => suitsLine(problem as Problem<VectorSpace>),
  *run(incumbent) {
    const problem = incumbent.problem as Problem<VectorSpace>;
    const centerOf = yield* solveOnLine(problem);
    if (!centerOf) return;
    incumbent.update({ centerOf, bound: yield* boundRadius(problem, centerOf, "free"), isBest: true });
    incumbent.isFinal = true;
  },
};

export const lloyd: Stage = {
  name: "lloyd",
  when: ({ problem, centerOf, isComplete }) =>
    isComplete && suitsLloyd(problem, sitesOf(problem.space, centerOf).length),
  *run(incumbent) {
    const { problem, centerOf, settings } = incumbent;
    const pricing = pricingOf(problem, settings.objective);
    const placed = yield* placeFewCenters(problem, centerOf, pricing, settings);
    if (placed && !ranksBefore(problem, centerOf, placed, (each) => [totalCost(problem, pricing, each)]))
      incumbent.adopt(placed, "lloyd");
  },
};

export const descend: Stage = {
  name: "neighbourhood search",
  when: ({ isComplete }) => isComplete,
  *run(incumbent) {
    const { problem, settings, source } = incumbent;
    const { space, rule, count } = problem;
    const pricing = pricingOf(problem, settings.objective);
    const centerOf = isShared(incumbent.centerOf) ? incumbent.centerOf : sharedCopy(incumbent.centerOf);
    // Without a count the local search has the number of clusters to choose, and Lloyd's rounds give little thought to quotas.
    const isNearlyDone =
      source === "lloyd" && count && rule.tallies.every((tally) => tally === "size" || tally === "points");
    if (!isNearlyDone || space.size < THRESHOLDS.hugeCluster * count.most) {
      yield* searchInRounds(problem, centerOf, pricing, settings, isNearlyDone ? SHARE_AFTER_LLOYD : 1);
    }
    leaveOutCostliest(problem, centerOf, pricing);
    incumbent.update({ centerOf });
  },
};

/** Every result has a bound on its radius, whatever was minimised. */
export const radiusBound: Stage = {
  name: "radius bound",
  when: ({ isComplete, bound, settings }) => isComplete && (bound === NO_BOUND || settings.objective === "variance"),
  *run(incumbent) {
    const { problem, rivals, centerOf, settings } = incumbent;
    const { space, rule, count, outliers } = problem;
    const isFree = settings.objective === "variance";
    const isBest = isFree && outliers === 0 && (count?.most === 1 || mostClusters(rule, space.size) === 1);
    incumbent.update({ bound: yield* boundRadius(rivals, centerOf, isFree ? "free" : "sites"), isBest });
  },
};
