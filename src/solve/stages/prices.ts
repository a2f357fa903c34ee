// The stages that bound an objective which is a sum, and search on with what the bound shows.
import { sumOf } from "../../arrays.js";
import { boundByNeighbours } from "../../bounds/neighbours.js";
import type { Sum } from "../../bounds/prices/sum.js";
import { pricingOf, SUMS } from "../../cost/objectives.js";
import { BUDGETS, THRESHOLDS } from "../../model/parameters.js";
import { type Problem, sitesOf, typicalClusterSize } from "../../model/problem.js";
import { mostClusters } from "../../rule/totals.js";
import { boundByCells } from "../../search/prices/by-cells.js";
import { PriceSearch } from "../../search/prices/price-search.js";
import { hasCoordinates, type VectorSpace } from "../../space/vector-space.js";
import type { Incumbent, Stage } from "../incumbent.js";

/** Shares of the work: for flows to the first clustering's sites, and the most for the root. */
const SHARES = { flows: 1 / 8, root: 1 / 2 };
/** Branching goes on in slices of this share of the work, for as long as each closes this share of the gap. */
const SLICE = { work: 1 / 8, gain: 0.04 };

export function suitsPrices({ problem, settings }: Incumbent): boolean {
  const { method, total, objective } = settings;
  if (SUMS[objective].hasCentroids || problem.rule.diversity) return false;
  const { work } = BUDGETS[method].prices;
  return (
    pairsPerPass(problem) * THRESHOLDS.leastPasses <= (work * problem.space.size) / total ||
    problem.space.size <= THRESHOLDS.alwaysPriced
  );
}

/** About how many candidates all sites have together. */
function pairsPerPass(problem: Problem): number {
  return problem.space.siteCount * (10 + typicalClusterSize(problem));
}

/** Beyond this range, sums of prices would overflow or lose their digits. */
function isInRange(figure: number): boolean {
  return figure > 1e-280 && figure < 1e280;
}

/** Whether there is a figure to bound. A clustering that may leave all weight out has no mean. */
function hasFigure(sum: Sum, centerOf: Int32Array): boolean {
  const value = sum.valueOf(centerOf);
  const { outliers, spareWeight = Infinity, weights: sizes } = sum.problem;
  const mayServeNone =
    sum.isMean &&
    sum.weights.filter((weight) => weight > 0).length <= outliers &&
    (sizes ? sumOf(sizes) : sum.weight) <= spareWeight;
  return isInRange(value) && !mayServeNone;
}

/** Undefined if there is no figure to bound. */
export function priceSearchFor(incumbent: Incumbent): PriceSearch | undefined {
  const { problem, centerOf, settings, sum } = incumbent;
  if (hasFigure(sum, centerOf))
    incumbent.priceSearch ??= new PriceSearch(sum, pricingOf(problem, settings.objective), centerOf);
  incumbent.priceSearch?.best.offer(centerOf);
  return incumbent.priceSearch;
}

export function takeOver(incumbent: Incumbent, search: PriceSearch): void {
  incumbent.offer(search.best.centerOf);
  incumbent.raiseSumBound(search.proof());
}

export const pricesStage: Stage = {
  name: "prices",
  when: (incumbent) =>
    suitsPrices(incumbent) && (!incumbent.solution.sumBound || incumbent.problem.space.size <= THRESHOLDS.alwaysPriced),
  *run(incumbent) {
    const search = priceSearchFor(incumbent);
    if (!search) return;
    if (!incumbent.problem.adjacency) yield* search.best.reassign(SHARES.flows * workForPrices(incumbent));
    yield* search.ascend(SHARES.root * workForPrices(incumbent));
    takeOver(incumbent, search);
  },
};

function workForPrices({ problem, settings: { method, total } }: Incumbent): number {
  const { work, mostPerPair } = BUDGETS[method].prices;
  const { size, siteCount } = problem.space;
  return Math.min((work * size) / total, 1e6 + mostPerPair * size * siteCount);
}

export const branchStage: Stage = {
  name: "branch and bound",
  when: ({ priceSearch }) => priceSearch !== undefined && !priceSearch.isProved,
  *run(incumbent) {
    const search = incumbent.priceSearch as PriceSearch;
    search.best.offer(incumbent.centerOf);
    const [work, { mostPrices }] = [workForPrices(incumbent), BUDGETS[incumbent.settings.method].prices];
    for (let gap = Infinity; search.spent < work && search.gap < (1 - SLICE.gain) * gap; ) {
      gap = search.gap;
      yield* search.branch(SLICE.work * work, mostPrices);
    }
    takeOver(incumbent, search);
  },
};

/** For few clusters of more points than can each have a price, and for centroids. */
export const cellsStage: Stage = {
  name: "cell bound",
  when: ({ rivals: { space, outliers }, centerOf, priceSearch }) => {
    if (priceSearch || outliers > 0 || !hasCoordinates(space) || space.dims > THRESHOLDS.cells.dims) return false;
    const clusters = sitesOf(space, centerOf).length;
    return clusters <= THRESHOLDS.cells.clusters && space.size >= THRESHOLDS.cells.members * clusters;
  },
  *run(incumbent) {
    const { sum, centerOf, settings, figures } = incumbent;
    const { size } = sum.problem.space;
    const total = sum.toTotal(figures(centerOf)[0]);
    const [least, most] = BUDGETS[settings.method].cells;
    const work = (Math.min(most, least + (most * settings.total) / THRESHOLDS.cells.points) * size) / settings.total;
    if (isInRange(total)) incumbent.raiseSumBound(yield* boundByCells(sum, centerOf, total, work));
  },
};

/** Where there are no prices, or they have proved little. */
export const neighboursStage: Stage = {
  name: "neighbour bound",
  when: (incumbent) => {
    const {
      problem,
      settings: { objective },
      solution: { sumBound },
      centerOf,
    } = incumbent;
    if (!hasCoordinates(problem.space) || (objective !== "variance" && objective !== "mean")) return false;
    return !sumBound || sumBound.bound < incumbent.figures(centerOf)[0] / 2;
  },
  *run(incumbent) {
    const { rivals, settings } = incumbent;
    const { space, rule, count, outliers } = rivals;
    const isVariance = settings.objective === "variance";
    if (isVariance && outliers === 0 && Math.min(count?.most ?? Infinity, mostClusters(rule, space.size)) === 1) {
      proveRuns(incumbent);
    } else {
      const isMean = !isVariance && settings.total === space.size;
      incumbent.raiseSumBound(yield* boundByNeighbours(rivals as Problem<VectorSpace>, { isVariance, isMean }));
    }
  },
};

/** For a clustering that is known to have the least variance. */
export function proveRuns(incumbent: Incumbent): void {
  const [bound] = incumbent.figures(incumbent.centerOf);
  if (bound < Infinity) incumbent.raiseSumBound({ kind: "runs", bound });
}
