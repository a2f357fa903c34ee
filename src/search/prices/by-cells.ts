// A bound for few clusters of very many points. All points of a cell share one price, which is found on the cells alone.
import { sumOf } from "../../arrays.js";
import { sizeRangeAt } from "../../assign/transport.js";
import { measureCells } from "../../bounds/cells/cells.js";
import { leastLoss, type Market } from "../../bounds/cells/least-loss.js";
import { Ascent } from "../../bounds/prices/ascent.js";
import { Branch } from "../../bounds/prices/branch.js";
import { guessPrices, usualCosts } from "../../bounds/prices/first-prices.js";
import { Relaxation } from "../../bounds/prices/relaxation.js";
import { Sum } from "../../bounds/prices/sum.js";
import { cutIntoCells, diameterOf } from "../../construct/coarsening.js";
import { listClusters } from "../../model/cluster-lists.js";
import { mostOf, NO_SUM_BOUND, NONE, type Problem, sitesOf } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import { createRule } from "../../rule/rule.js";
import { buildTree } from "../../space/kd-build.js";
import { NODE_WIDTH } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import { VectorSpace } from "../../space/vector-space.js";
import type { SumEvidence } from "../../types.js";

/** The least and the most cells for each cluster, and the work that each pair of cells in one cluster needs. */
const CELLS = { least: 12, most: 110, pairWork: 360 };
/** The share of the work that goes to the prices. */
const ASCENT_SHARE = 0.7;
const STINT = { passes: Infinity, steps: 30 };
/** The bound keeps this share below what is shown, so that `verify` can show it with its own rounding. */
const MARGIN = 1e-4;

/** `total` is what the clustering costs. Centers may lie anywhere, so the bound holds for centroids too. */
export function* boundByCells(sum: Sum, centerOf: Int32Array, total: number, work: number): Steps<SumEvidence> {
  const problem = sum.problem as Problem<VectorSpace>;
  const { space, rule, weights, count } = problem;
  const clusters = sitesOf(space, centerOf).length;
  const each = Math.min(CELLS.most, Math.sqrt(work / CELLS.pairWork / clusters));
  if (each < CELLS.least) return NO_SUM_BOUND;
  const starts = cutUp(sum, each * clusters);
  const cells = measureCells(space, starts, sum.weights);
  // Limits on a weight say nothing of a cost that ignores it.
  const range = !weights || weights === sum.weights ? sizeRangeAt(rule, NONE) : { min: 0, max: Infinity };
  const terms = { cells, isSquared: sum.isSquared, ...range };
  const centers = starts.slice(1).map((end, cell) => centerOf[(starts[cell] + end) >> 1]);
  const prices = yield* priceCells(problem, terms, centers, total, ASCENT_SHARE * work);
  const loss = yield* leastLoss({ ...terms, prices }, (1 - ASCENT_SHARE) * work);
  const paid = sumOf(prices.map((price, cell) => price * cells.weights[cell]));
  const bound = (paid + loss * (loss < 0 ? mostOf(problem) : (count?.least ?? 0))) * (1 - MARGIN);
  if (!(bound > 0 && bound < Infinity)) return NO_SUM_BOUND;
  const cellOf = new Array<number>(space.size);
  for (let cell = 0; cell < prices.length; cell++) cellOf.fill(cell, starts[cell], starts[cell + 1]);
  return { kind: "cells", bound: sum.fromTotal(bound), cellOf, prices: Array.from(prices) };
}

/** Where each cell starts, and the last one ends. Where the weight is dense, clusters are narrow and so are cells. */
function cutUp({ problem, weights }: Sum, count: number): number[] {
  const { data, manhattan, size } = problem.space as VectorSpace;
  const tree = data.points;
  const running = new Float64Array(size + 1);
  for (let point = 0; point < size; point++) running[point + 1] = running[point] + weights[point];
  const shareOf = (node: number): number =>
    (running[tree.nodes[node * NODE_WIDTH + 1]] - running[tree.nodes[node * NODE_WIDTH]]) / running[size];
  const isTooWide = (node: number, width: number): boolean =>
    diameterOf(tree, node, manhattan) * Math.sqrt(shareOf(node)) > width;
  const { cells } = cutIntoCells(tree, { isTooWide, isTooHeavy: () => false }, diameterOf(tree, 0, manhattan), count);
  return [...cells.map(({ start }) => start), size];
}

/** For a unit of each cell's weight. `centers` says which cells share a cluster in a good clustering. */
function* priceCells(
  whole: Problem,
  terms: Omit<Market, "prices">,
  centers: number[],
  total: number,
  work: number,
): Steps<Float64Array> {
  const { cells, isSquared, min, max } = terms;
  const points = buildTree(cells.centroids.slice(), cells.dims);
  const embedding = { metric: cells.manhattan ? "manhattan" : "euclidean", scale: 1 } as const;
  const space = new VectorSpace({ embedding, points, sites: points });
  const problem = {
    space,
    rule: createRule([{ amounts: cells.weights, min, max }], points.order),
    weights: Float64Array.from(points.order, (cell) => cells.weights[cell]),
    count: { least: whole.count?.least ?? 0, most: mostOf(whole) },
    ...{ openSites: new Int32Array(0), outliers: 0, seed: whole.seed },
  };
  const sum = new Sum(problem, isSquared ? "inertia" : "weighted-mean", false);
  const start = centralCells(
    problem,
    Int32Array.from(points.order, (cell) => centers[cell]),
    whole.space.siteCount,
  );
  const relaxation = new Relaxation(sum, total / sum.weight, { mayBeWhole: false });
  const ascent = new Ascent(relaxation, usualCosts(sum, start));
  yield* ascent.beginAtBest(Branch.root(problem), guessPrices(sum, start), total);
  yield* ascent.climb(total, { ...STINT, stopAt: work });
  const prices = new Float64Array(space.size);
  for (const [point, cell] of points.order.entries())
    prices[cell] = cells.weights[cell] > 0 ? ascent.best.prices[point] / cells.weights[cell] : 0;
  return prices;
}

/** For each cell, the one in the middle of those that share its center. */
function centralCells({ space, weights }: Problem, centers: Int32Array, siteCount: number): Int32Array {
  const { offsets, members } = listClusters(centers, siteCount);
  const found = new Neighbours();
  const middles = new Int32Array(space.size);
  for (let cluster = 0; cluster + 1 < offsets.length; cluster++) {
    space.centralSites(members, offsets[cluster], offsets[cluster + 1], 1, found, weights);
    for (const cell of members.subarray(offsets[cluster], offsets[cluster + 1])) middles[cell] = found.ids[0];
  }
  return middles;
}
