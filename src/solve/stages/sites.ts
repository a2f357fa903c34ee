// The stages for few or counted clusters, where what sets the radius is global.
import { boundBySpread } from "../../bounds/spread.js";
import { clusterAtModes } from "../../construct/modes.js";
import { THRESHOLDS } from "../../model/parameters.js";
import { mostOf, type Problem, reachOf } from "../../model/problem.js";
import { isServiceSettled, ranksBefore } from "../../model/ranking.js";
import { redraw } from "../../search/descent/redraw.js";
import { leastLoss, leastRadius } from "../../search/sites/aims.js";
import { solveCoarsely } from "../../search/sites/multilevel.js";
import { boundByCover } from "../../search/sites/sample-bound.js";
import { hasFewClusters, isGlobal, isTerritorial, suitsProgram, workFor } from "../../search/sites/scope.js";
import { SiteSearch } from "../../search/sites/site-search.js";
import { tightenFromCover } from "../../search/tighten/from-cover.js";
import { hasCoordinates, type VectorSpace } from "../../space/vector-space.js";
import type { Incumbent, Stage } from "../incumbent.js";

/** Of the work for the search over sites: for a bound from samples, and for the radius while more might be served. */
const BOUND_SHARE = 0.4;
const DETAIL_SHARE = 0.25;

function isFlat(problem: Problem): problem is Problem<VectorSpace> {
  return hasCoordinates(problem.space) && problem.space.dims <= THRESHOLDS.flatDims;
}

function hasGap(incumbent: Incumbent, factor = 1): boolean {
  const enough = factor * incumbent.goal;
  return incumbent.isComplete && incumbent.radiusAtMost > enough && incumbent.radius > enough;
}

export const multilevel: Stage = {
  name: "multilevel",
  when: (incumbent) =>
    isFlat(incumbent.problem) &&
    (hasGap(incumbent) || !incumbent.isComplete || incumbent.problem.maxRadius !== undefined),
  *run(incumbent) {
    const { problem, solution, settings } = incumbent;
    const centerOf = yield* solveCoarsely(problem as Problem<VectorSpace>, solution, workFor(problem, settings));
    // In a tie its territories have the better shapes.
    if (!centerOf || ranksBefore(problem, incumbent.centerOf, centerOf)) return;
    incumbent.adopt(centerOf, "coarse cells");
    if (problem.maxRadius !== undefined) yield* incumbent.resetBound();
  },
};

export const sampleBound: Stage = {
  name: "sample bound",
  when: (incumbent) => hasGap(incumbent, THRESHOLDS.gapForSamples) && incumbent.rivals.outliers === 0,
  *run(incumbent) {
    const { problem, radius, bound, settings } = incumbent;
    const work = BOUND_SHARE * workFor(problem, settings);
    incumbent.raiseBound(yield* boundByCover(problem as Problem<VectorSpace>, radius, bound, work));
  },
};

export const modes: Stage = {
  name: "modes",
  when(incumbent) {
    const { space, openSites, maxRadius } = incumbent.problem;
    const isPlain = space.selfCentered && openSites.length === 0 && maxRadius === undefined;
    return isPlain && space.dims > THRESHOLDS.flatDims && hasGap(incumbent, THRESHOLDS.gapForModes);
  },
  *run(incumbent) {
    incumbent.offer(yield* clusterAtModes(incumbent.problem, incumbent.radius));
  },
};

export const serveBySites: Stage = {
  name: "serve by sites",
  when: ({ problem, solution, settings, isComplete }) =>
    isComplete &&
    !isServiceSettled(problem, solution) &&
    (settings.method === "auto" || problem.spareWeight !== undefined) &&
    suitsProgram(problem, reachOf(problem), workFor(problem, settings)),
  *run(incumbent) {
    const { problem, centerOf, settings } = incumbent;
    const search = new SiteSearch(leastLoss(problem), centerOf, 0);
    yield* search.climb(workFor(problem, settings));
    const { isClosed, proof } = search;
    incumbent.adopt(search.centerOf);
    incumbent.update({ servesMost: isClosed, serviceProof: isClosed && proof.refutation ? proof : undefined });
    if (search.centerOf !== centerOf) yield* incumbent.resetBound();
  },
};

function suitsSiteSearch({ rivals, radius, problem, settings }: Incumbent): boolean {
  return suitsProgram(rivals, radius, workFor(problem, settings));
}

export const siteSearch: Stage = {
  name: "site search",
  when: (incumbent) =>
    incumbent.settings.method === "auto" &&
    isGlobal(incumbent.problem) &&
    hasGap(incumbent) &&
    suitsSiteSearch(incumbent),
  *run(incumbent) {
    const { problem, rivals, solution, goal, settings } = incumbent;
    const search = new SiteSearch(leastRadius(rivals), solution.centerOf, goal);
    yield* search.climb(workFor(problem, settings) * (isServiceSettled(problem, solution) ? 1 : DETAIL_SHARE));
    incumbent.adopt(search.centerOf);
    incumbent.raiseBound(search.proof);
  },
};

export const greedyCover: Stage = {
  name: "greedy cover",
  when(incumbent) {
    const { problem, settings } = incumbent;
    const isCounted = problem.count && problem.count.most === mostOf(problem) && !hasFewClusters(problem);
    const isPlain = settings.method === "auto" && problem.maxRadius === undefined;
    return isPlain && isCounted === true && hasGap(incumbent) && !suitsSiteSearch(incumbent);
  },
  *run(incumbent) {
    const { problem, radius, bound, effort } = incumbent;
    incumbent.offer(yield* tightenFromCover(problem, radius, bound, effort));
  },
};

export const redrawStage: Stage = {
  name: "redraw",
  when: ({ problem, source, isComplete }) => isComplete && (source !== "local search" || isTerritorial(problem)),
  *run(incumbent) {
    const { problem, centerOf, effort, source } = incumbent;
    yield* redraw(problem, centerOf, effort, { isPolished: source === "local search" });
    incumbent.update();
  },
};

/** A witness knows nothing of a count, and with no minimum it proves nothing at all. */
export const spreadBound: Stage = {
  name: "spread bound",
  when: (incumbent) =>
    incumbent.problem.count !== undefined && incumbent.isComplete && incumbent.radius > incumbent.bound.distance,
  *run(incumbent) {
    incumbent.raiseBound(yield* boundBySpread(incumbent.rivals, incumbent.radius, incumbent.bound));
  },
};
