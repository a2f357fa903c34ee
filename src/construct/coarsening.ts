// A large problem in small: each cell of the tree stands as one of its points, which brings the amounts of all.

import { gatherRows, sumOf } from "../arrays.js";
import type { Problem } from "../model/problem.js";
import { amountOf, type Rule } from "../rule/rule.js";
import { buildTree } from "../space/kd-build.js";
import { type KdData, NODE_WIDTH } from "../space/kd-tree.js";
import { VectorSpace } from "../space/vector-space.js";

/** A range of the tree's order, and the point that stands for it. */
export interface Cell {
  readonly start: number;
  readonly end: number;
  readonly point: number;
}

export interface Coarse {
  readonly problem: Problem<VectorSpace>;
  /** The number in the whole problem of each point, and of each site. */
  readonly points: Int32Array;
  readonly sites: Int32Array;
}

const SHRINK = 0.85;

/** No two points of a node are farther apart. */
export function diameterOf({ boxes, dims }: KdData, node: number, manhattan: boolean): number {
  let sum = 0;
  for (let at = 2 * dims * node, axis = 0; axis < dims; axis++) {
    const side = boxes[at + dims + axis] - boxes[at + axis];
    sum += manhattan ? side : side * side;
  }
  return manhattan ? sum : Math.sqrt(sum);
}

/** From one of the tree's points to the farthest corner of a node's box. */
export function spanOf({ boxes, coords, dims }: KdData, node: number, point: number, manhattan: boolean): number {
  let sum = 0;
  for (let at = 2 * dims * node, axis = 0; axis < dims; axis++) {
    const place = coords[point * dims + axis];
    const side = Math.max(place - boxes[at + axis], boxes[at + dims + axis] - place);
    sum += manhattan ? side : side * side;
  }
  return manhattan ? sum : Math.sqrt(sum);
}

/** Of a few of a node's points, the nearest to the middle of its box. */
export function middleOf({ boxes, coords, dims, nodes }: KdData, node: number): number {
  const [start, end] = [nodes[node * NODE_WIDTH], nodes[node * NODE_WIDTH + 1]];
  let [middle, least] = [start, Infinity];
  for (let point = start, stride = Math.ceil((end - start) / 32); point < end; point += stride) {
    let square = 0;
    for (let at = 2 * dims * node, axis = 0; axis < dims; axis++) {
      square += (coords[point * dims + axis] - (boxes[at + axis] + boxes[at + dims + axis]) / 2) ** 2;
    }
    if (square < least) [middle, least] = [point, square];
  }
  return middle;
}

export interface Grain {
  /** Whether a node must be split for its width, if cells may be `width` wide where it matters. */
  isTooWide(node: number, width: number): boolean;
  isTooHeavy(start: number, end: number): boolean;
}

/** The narrowest cells of which there are no more than `most`, or than their weight takes. */
export function cutIntoCells(
  tree: KdData,
  grain: Grain,
  widest: number,
  most: number,
): { cells: Cell[]; width: number } {
  const { nodes } = tree;
  type Take = (start: number, end: number, node: number) => void;
  /** `node` is −1 for a part of a leaf. */
  const halve = (start: number, end: number, node: number, isWide: boolean, take: Take): void => {
    if (end - start === 1 || !(isWide || grain.isTooHeavy(start, end))) take(start, end, node);
    else {
      halve(start, (start + end) >> 1, -1, isWide, take);
      halve((start + end) >> 1, end, -1, isWide, take);
    }
  };
  const visit = (node: number, width: number, take: Take): void => {
    const start = nodes[node * NODE_WIDTH];
    const end = nodes[node * NODE_WIDTH + 1];
    const toRight = nodes[node * NODE_WIDTH + 2];
    const isWide = grain.isTooWide(node, width);
    if (toRight === 0 || !(isWide || grain.isTooHeavy(start, end))) halve(start, end, node, isWide, take);
    else {
      visit(node + 1, width, take);
      visit(node + toRight, width, take);
    }
  };
  const countAt = (width: number): number => {
    let count = 0;
    visit(0, width, () => count++);
    return count;
  };
  const allowed = Math.max(most, 1.5 * countAt(widest));
  let width = widest;
  while (width > 1e-4 * widest && countAt(SHRINK * width) <= allowed) width *= SHRINK;
  const cells: Cell[] = [];
  visit(0, width, (start, end, node) => cells.push({ start, end, point: node < 0 ? start : middleOf(tree, node) }));
  return { cells, width };
}

/** The problem on these cells and sites. Its clusterings only suggest sites, and its bounds prove nothing. */
export function coarsen(whole: Problem<VectorSpace>, cells: readonly Cell[], chosen: Iterable<number>): Coarse {
  const { space, rule, weights, outliers, spareWeight } = whole;
  const standIns = Int32Array.from(cells, ({ point }) => point);
  const candidates = Int32Array.from(new Set([...whole.openSites, ...chosen]));
  const pointTree = buildTree(gatherRows(space.coords, space.dims, standIns), space.dims);
  const siteTree = buildTree(gatherRows(space.siteCoords, space.dims, candidates), space.dims);
  const sites = siteTree.order.map((i) => candidates[i]);
  const ordered = Array.from(pointTree.order, (i) => cells[i]);
  const isByWeight = weights && spareWeight !== undefined;
  const worths = Float64Array.from(ordered, ({ start, end }) =>
    isByWeight ? sumOf(weights.subarray(start, end)) : end - start,
  );
  const required = new Set(whole.openSites);
  const problem = {
    ...whole,
    space: new VectorSpace({ embedding: space.data.embedding, points: pointTree, sites: siteTree }),
    rule: coarseRule(rule, ordered, sites),
    openSites: Int32Array.from(sites.keys()).filter((site) => required.has(sites[site])),
    weights: worths,
    outliers: outliers > 0 ? cells.length : 0,
    spareWeight: outliers > 0 ? (spareWeight ?? outliers) : undefined,
    start: undefined,
  };
  return { problem, points: pointTree.order.map((i) => standIns[i]), sites };
}

/** Points can be shared out more finely than cells, so a range of sizes is at least this many average cells wide. */
const LEAST_WINDOW = 3;

function coarseRule(rule: Rule, cells: readonly Cell[], sites: Int32Array): Rule {
  const { width, bySite } = rule;
  const amounts = new Float64Array(cells.length * width);
  const means = new Float64Array(width);
  for (const [i, { start, end }] of cells.entries()) {
    for (let m = 0; m < width; m++) {
      let total = rule.amounts ? 0 : end - start;
      for (let point = start; rule.amounts && point < end; point++) total += amountOf(rule, point, m);
      amounts[i * width + m] = total;
      means[m] += total / cells.length;
    }
  }
  const widen = ({ min, max }: Pick<Rule, "min" | "max">) => {
    const lack = (at: number): number => Math.max(0, LEAST_WINDOW * means[at % width] - (max[at] - min[at])) / 2;
    return {
      min: min.map((limit, at) => (limit > 0 ? Math.max(limit / 2, limit - lack(at)) : 0)),
      max: max.map((limit, at) => limit + lack(at)),
    };
  };
  const rows = Int32Array.from([0, ...sites.map((site) => site + 1)]);
  const own = bySite && widen({ min: gatherRows(bySite.min, width, rows), max: gatherRows(bySite.max, width, rows) });
  return { ...rule, ...widen(rule), amounts, bySite: own };
}
