// A proof by prices (see prices.ts) for very many points. All points of a cell pay one price for a unit of weight, and
// a center may lie anywhere in the box of the points, since none outside it is better.
//
// Take a box of places for the center, and the direction from its middle to a cell's centroid. A point is at least as
// far from the center as it is along that direction, and the square of that is at least its tangent at the centroid.
// Those costs are linear in the center's place, so a cluster gains most at a corner of the box.
//
// They are also linear in the point's offset from the centroid. The offsets average 0, none exceeds the cell's radius r,
// and their mean size is at most the mean distance m from the centroid. The gain from a point is convex in its offset, so
// it is no more than if a share m ÷ 2r of the weight lay at each of −r and r, and the rest at 0 (Ben-Tal and Hochman, 1972).
import { allowed, enough } from "../demands.js";
import { isIndex, range } from "../distances.js";
import type { Finding } from "../evidence/index.js";
import { Positions } from "../positions.js";
import { mostByTotals } from "../totals.js";
import type { SumClaim } from "./claim.js";

/** In cells that are looked at. The library's own certificates need a fraction of it. */
const MOST_WORK = 1e8;
const MOST_DIMS = 3;
/** Boxes are halved no more often than this along each axis. */
const MOST_HALVINGS = 40;

interface Cell {
  price: number;
  weight: number;
  centroid: number[];
  radius: number;
  /** The weight at each of −r and r. */
  tail: number;
}

interface Box {
  low: number[];
  high: number[];
  depth: number;
  /** From anywhere in the box, the points of all other cells lose at least `ceiling` for a unit of weight. */
  cells: Cell[];
  ceiling: number;
}

interface Terms {
  isManhattan: boolean;
  isSquared: boolean;
  min: number;
  max: number;
}

export function examineCells(claim: SumClaim): Finding {
  const { request, evidence, points, demands, count, isMean, isSquared, outliers, needed } = claim;
  const { distances, options } = request;
  const { cellOf, prices } = evidence;
  if (!(distances instanceof Positions) || outliers > 0)
    return { flaw: "cells bound only positions that are all served" };
  if (!Array.isArray(prices) || !prices.every(Number.isFinite)) return { flaw: "each cell needs a price" };
  if (
    !Array.isArray(cellOf) ||
    cellOf.length !== points.length ||
    !cellOf.every((cell) => isIndex(cell, prices.length))
  ) {
    return { flaw: "each point needs a cell" };
  }
  const isSized = !options.weights || options.objective === "weighted-mean" || options.objective === "inertia";
  const [min, max] = isSized ? [enough(demands[0]), allowed(demands[0])] : [0, Infinity];
  const terms = { isManhattan: options.metric === "manhattan", isSquared, min, max };
  const axes = distances.axesOf(points).map((values) => values.map((value) => value - values[0]));
  if (axes.length > MOST_DIMS) return { flaw: `cells have at most ${MOST_DIMS} dimensions` };
  const cells = gather(claim, axes, terms.isManhattan);
  const owed = isMean ? cells.reduce((sum, { weight }) => sum + weight * needed, 0) : needed;
  const lack = owed - cells.reduce((sum, { weight, price }) => sum + weight * price, 0);
  const target = lack / (lack < 0 ? Math.min(count.most, mostByTotals(request, points)) : count.least);
  const [low, high] = [Math.min, Math.max].map((pick) => axes.map((values) => values.reduce((a, b) => pick(a, b))));
  const pending: Box[] = [{ low, high, depth: 0, cells, ceiling: min > 0 ? Infinity : 0 }];
  for (let work = 0, box = pending.pop(); box; box = pending.pop()) {
    work += 20 + box.cells.length;
    if (work > MOST_WORK) return undefined;
    const { loss, narrowed } = appraise(box, terms);
    if (loss >= target) continue;
    if (box.depth >= MOST_HALVINGS * axes.length) return { flaw: "a cluster may gain more than its prices allow" };
    pending.push(...halves(narrowed));
  }
  return {};
}

/** The cells that have any weight. */
function gather({ evidence, points, weightOf }: SumClaim, axes: Float64Array[], isManhattan: boolean): Cell[] {
  const { cellOf = [], prices = [] } = evidence;
  const cells = prices.map((price) => ({ price, weight: 0, centroid: axes.map(() => 0), radius: 0, tail: 0 }));
  const weighty = range(points.length).filter((place) => weightOf(points[place]) > 0);
  for (const place of weighty) {
    const [cell, weight] = [cells[cellOf[place]], weightOf(points[place])];
    cell.weight += weight;
    for (const [axis, values] of axes.entries())
      cell.centroid[axis] += (weight / cell.weight) * (values[place] - cell.centroid[axis]);
  }
  for (const place of weighty) {
    const cell = cells[cellOf[place]];
    const length = lengthOf(
      axes.map((values, axis) => values[place] - cell.centroid[axis]),
      isManhattan,
    );
    cell.radius = Math.max(cell.radius, length);
    cell.tail += weightOf(points[place]) * length;
  }
  for (const cell of cells) cell.tail = cell.radius > 0 ? cell.tail / (2 * cell.radius) : 0;
  return cells.filter(({ weight }) => weight > 0);
}

function lengthOf(step: number[], isManhattan: boolean): number {
  return isManhattan
    ? step.reduce((sum, x) => sum + Math.abs(x), 0)
    : Math.sqrt(step.reduce((sum, x) => sum + x * x, 0));
}

/** No cluster with its center in the box loses less than `loss`. */
function appraise(box: Box, { isManhattan, isSquared, min, max }: Terms): { loss: number; narrowed: Box } {
  const { low, high, cells, ceiling } = box;
  const views = cells.map((cell) => {
    const step = cell.centroid.map((place, axis) => place - (low[axis] + high[axis]) / 2);
    const length = lengthOf(step, isManhattan);
    const slope = isSquared ? 2 * length : 1;
    const tilts = step.map(
      (x, axis) => (slope * (isManhattan ? Math.sign(x) : x / length || 0) * (high[axis] - low[axis])) / 2,
    );
    const [rate, swing] = [(isSquared ? length ** 2 : length) - cell.price, slope * cell.radius];
    return { cell, length, tilts, rate, swing, lowest: rate - swing - lengthOf(tilts, true) };
  });
  // A cluster may be paid any bonus for each unit of weight, if it gives back the bonus on its least or greatest size.
  const bonus = Math.min(ceiling, bestBonus(views, min, max));
  const gainAt = (corner: number): number =>
    views.reduce((sum, { cell: { weight, tail }, tilts, rate, swing }) => {
      const gain = tilts.reduce((all, tilt, axis) => all + ((corner >> axis) & 1 ? tilt : -tilt), bonus - rate);
      const tails = Math.max(0, gain - swing) + Math.max(0, gain + swing);
      return sum + (weight - 2 * tail) * Math.max(0, gain) + tail * tails;
    }, 0);
  const loss = (bonus === 0 ? 0 : bonus * (bonus > 0 ? min : max)) - Math.max(...range(1 << low.length).map(gainAt));
  const span = high.reduce((sum, place, axis) => sum + place - low[axis], 0);
  const farthest = views.reduce((most, { length }) => Math.max(most, length), 0);
  const lowered = Math.min(ceiling, Math.max(0, bonus) + (isSquared ? span * (farthest + span) : span / 2));
  const near = views.filter(({ lowest }) => lowest < lowered).map(({ cell }) => cell);
  return { loss, narrowed: { ...box, ceiling: lowered, cells: near } };
}

/** The rate at which the cheapest cells reach a limit on the size that binds; Infinity if they cannot. */
function bestBonus(views: { cell: Cell; rate: number }[], min: number, max: number): number {
  const gaining = views.reduce((sum, { cell, rate }) => sum + (rate < 0 ? cell.weight : 0), 0);
  if (gaining >= min && gaining <= max) return 0;
  let lack = (gaining < min ? min : max) * (1 - 1e-13);
  for (const { cell, rate } of views.toSorted((a, b) => a.rate - b.rate)) {
    lack -= cell.weight;
    if (lack <= 0) return rate;
  }
  return Infinity;
}

function halves(box: Box): Box[] {
  const { low, high, depth } = box;
  const axis = range(low.length).reduce((a, b) => (high[b] - low[b] > high[a] - low[a] ? b : a));
  const cut = (corner: number[]) => corner.map((place, k) => (k === axis ? (low[k] + high[k]) / 2 : place));
  return [
    { ...box, depth: depth + 1, high: cut(high) },
    { ...box, depth: depth + 1, low: cut(low) },
  ];
}
