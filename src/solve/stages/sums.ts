// The stages for objectives that are a sum over the points.
import { boundRadius } from "../../bounds/radius.js";
import { solveOnLine, suitsLine } from "../../construct/line.js";
import { pricingOf, SUMS } from "../../cost/objectives.js";
import { BUDGETS, THRESHOLDS } from "../../model/parameters.js";
import { NO_BOUND, type Problem, sitesOf } from "../../model/problem.js";
import { leaveOutCostliest } from "../../operators/leave-out.js";
import { sharedCopy } from "../../parallel/memory.js";
import { hasFreeSizes, interchange } from "../../search/descent/interchange.js";
import { searchInRounds } from "../../search/descent/rounds.js";
import { placeFewCenters, suitsLloyd } from "../../search/lloyd/place.js";
import { hasCoordinates, type VectorSpace } from "../../space/vector-space.js";
import type { Incumbent, Stage } from "../incumbent.js";
import { proveRuns, suitsPrices } from "./prices.js";

/** Where Lloyd's rounds or prices place a set number of centers, the local search gets this share of its work. */
const SHARE_WITH_HELP = 0.25;

export const lineStage: Stage = {
  name: "line",
  when: ({ problem }) => suitsLine(problem as Problem<VectorSpace>),
  *run(incumbent) {
    const problem = incumbent.problem as Problem<VectorSpace>;
    const centerOf = yield* solveOnLine(problem);
    if (!centerOf) return;
    incumbent.update({ centerOf, bound: yield* boundRadius(problem, centerOf, "free") });
    proveRuns(incumbent);
    incumbent.isFinal = true;
  },
};

/** There must be work for a few looks at every site: at its nearest points, and at every cluster. */
function suitsInterchange({ problem, centerOf, settings: { objective, method, total } }: Incumbent): boolean {
  if (SUMS[objective].hasCentroids || !hasFreeSizes(problem)) return false;
  const { space } = problem;
  const clusters = sitesOf(space, centerOf).length;
  const near = hasCoordinates(space) && space.dims <= THRESHOLDS.flatDims ? Math.min(1, 5 / clusters) : 1;
  const round = space.siteCount * (near * space.size + clusters) + 3 * space.size * clusters;
  return 4 * round <= (BUDGETS[method].interchange * space.size) / total;
}

export const interchangeStage: Stage = {
  name: "interchange",
  when: suitsInterchange,
  *run(incumbent) {
    const { sum, centerOf, settings } = incumbent;
    const work = (BUDGETS[settings.method].interchange * centerOf.length) / settings.total;
    incumbent.offer(yield* interchange(sum, centerOf, work));
  },
};

export const lloyd: Stage = {
  name: "lloyd",
  when: (incumbent) =>
    !suitsInterchange(incumbent) &&
    suitsLloyd(incumbent.problem, sitesOf(incumbent.problem.space, incumbent.centerOf).length),
  *run(incumbent) {
    const { problem, centerOf, settings } = incumbent;
    const pricing = pricingOf(problem, settings.objective);
    incumbent.offer(yield* placeFewCenters(problem, centerOf, pricing, settings), "lloyd");
  },
};

export const descend: Stage = {
  name: "neighbourhood search",
  *run(incumbent) {
    const { problem, settings, source } = incumbent;
    const { space, rule, count } = problem;
    const pricing = pricingOf(problem, settings.objective);
    const centerOf = sharedCopy(incumbent.centerOf);
    // Without a count the local search has the number of clusters to choose, and Lloyd's rounds give little thought to quotas.
    const isNearlyDone =
      source === "lloyd" && count && rule.tallies.every((tally) => tally === "size" || tally === "points");
    if (!isNearlyDone || space.size < THRESHOLDS.hugeCluster * count.most) {
      yield* searchInRounds(
        problem,
        centerOf,
        pricing,
        settings,
        isNearlyDone || (hasFreeSizes(problem) && suitsPrices(incumbent)) ? SHARE_WITH_HELP : 1,
      );
    }
    leaveOutCostliest(problem, centerOf, pricing);
    incumbent.offer(centerOf);
  },
};

/** Under narrow limits on weight, the moves for a sum can get stuck where the search for the radius does not. */
export const viaRadius: Stage = {
  name: "via radius",
  when({ problem: { rule }, settings, solution, figures, centerOf }) {
    if (settings.method !== "auto" || !rule.capped || !rule.amounts || settings.total > THRESHOLDS.mostPoints)
      return false;
    return figures(centerOf)[0] > THRESHOLDS.gapForRadius * (solution.sumBound?.bound ?? 0);
  },
  *run(incumbent) {
    const { asked, problem, centerOf } = incumbent;
    const found = yield* incumbent.solve(asked);
    incumbent.offer(found.centerOf);
    if (incumbent.centerOf !== centerOf && !problem.adjacency) yield* descend.run(incumbent, [incumbent]);
  },
};

/** Every result has a bound on its radius, whatever was minimised. */
export const radiusBound: Stage = {
  name: "radius bound",
  when: ({ bound, settings }) => bound === NO_BOUND || settings.objective === "variance",
  *run(incumbent) {
    const { rivals, centerOf, settings } = incumbent;
    const isFree = settings.objective === "variance";
    incumbent.update({ bound: yield* boundRadius(rivals, centerOf, isFree ? "free" : "sites") });
  },
};
