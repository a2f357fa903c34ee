// `quorate/geometry`: the paper's building blocks. Indices are those of the input, and distances are in its unit.
import { InputError } from "../errors.js";
import { runSync } from "../parallel/steps.js";
import { Random } from "../random.js";
import { createRule } from "../rule/rule.js";
import { isList } from "../space/embedding.js";
import { identity } from "../space/kd-build.js";
import type { VectorSpace } from "../space/vector-space.js";
import type { Metric, Points } from "../types.js";
import { show } from "../wording/phrase.js";
import { checkOptionNames, checkPositive, checkWeights, checkWholeNumber, PointSet } from "./arguments.js";
import { selectDistance } from "./distance-selection.js";
import { distanceUpTo, divideUp } from "./floats.js";
import { type Traversal, traverse } from "./greedy-permutation.js";
import { buildNet, type Cover, starvedCenters } from "./net.js";
import { decompose, PairList } from "./wspd.js";

export type { Cover };

export interface GeometryOptions {
  metric?: Metric;
}

export interface TraversalOptions extends GeometryOptions {
  /** The index of the point to start from. The default is 0. */
  first?: number;
}

export interface WellSeparatedPairs {
  /** All point indices, ordered so that each set of a pair is a run. */
  order: Int32Array;
  /** Four numbers `a, b, c, d` for each pair, whose sets are `order.subarray(a, b)` and `order.subarray(c, d)`. */
  pairs: Int32Array;
}

export interface GreedyPermutation {
  /** Each point is a farthest one from those before it. */
  order: Int32Array;
  /** Every point is within `radii[i]` of the points `order[0]` to `order[i]`, which are at least that far apart. */
  radii: Float64Array;
}

export interface KCenter extends Cover {
  /** No k centers, wherever they lie, give a smaller radius. It is half of `radius`. */
  lowerBound: number;
}

/**
 * Lemma 2.2 and Corollary 2.3: centers more than `radius` apart with every point within `radius` of one, and each
 * point's nearest center. Takes linear time in up to three dimensions.
 */
export function rNet(points: Points, radius: number, options: GeometryOptions = {}): Cover {
  checkOptionNames(options, ["metric"]);
  if (!(typeof radius === "number" && radius >= 0)) {
    throw new InputError(`radius is ${show(radius)}; it must be a number of at least 0.`);
  }
  const set = new PointSet(points, options.metric);
  const net = runSync(buildNet(set.vectors(), distanceUpTo(set, radius)));
  return { ...net, distances: set.toLengths(net.distances), radius: set.toLength(net.radius) };
}

/**
 * Lemma 3.4: whether every center of a net has a count, or total weight, of at least `minSize`. If so, an r-net is a
 * clustering of radius at most r. If not, no clustering has a radius of r/4 or less.
 */
export function isValidNet(net: Cover, minSize: number, options: { weights?: ArrayLike<number> } = {}): boolean {
  checkOptionNames(options, ["weights"]);
  checkPositive("minSize", minSize);
  if (!isList(net?.labels) || !isList(net.centers)) {
    throw new InputError(`The net is ${show(net)} without labels and centers; give a result of rNet.`);
  }
  const { weights } = options;
  if (weights !== undefined) checkWeights(weights, net.labels.length);
  const order = identity(new Int32Array(net.labels.length));
  const { amounts, min } = createRule([{ amounts: weights, min: minSize, max: Infinity }], order);
  return starvedCenters(net, amounts, min[0]).length === 0;
}

/**
 * Pairs of sets such that every two points are on opposite sides of exactly one pair, and the distance between a
 * pair's sets is at least `separation` times the diameter of either. There are O(n × separation^dims) pairs.
 */
export function wellSeparatedPairs(
  points: Points,
  separation: number,
  options: GeometryOptions = {},
): WellSeparatedPairs {
  checkOptionNames(options, ["metric"]);
  checkPositive("separation", separation);
  const set = new PointSet(points, options.metric);
  const list = new PairList((gap, diameter) => set.toLength(gap) >= separation * set.toLength(diameter));
  const { order } = runSync(decompose(set.vectors(), list));
  return { order, pairs: list.toArray() };
}

/** The k-th smallest of the n(n − 1)/2 distances between points, where k = 1 is the closest pair. Takes O(n) memory. */
export function kthDistance(points: Points, k: number, options: GeometryOptions = {}): number {
  checkOptionNames(options, ["metric"]);
  const set = new PointSet(points, options.metric);
  if (set.count < 2) throw new InputError(`A distance needs at least 2 points, but the input has ${set.count}.`);
  checkWholeNumber("k", k, 1, (set.count * (set.count - 1)) / 2);
  return set.toLength(runSync(selectDistance(set.space(), k - 1, new Random(0))));
}

/** All points in farthest-first order. Points that repeat an earlier position come last. */
export function greedyPermutation(points: Points, options: TraversalOptions = {}): GreedyPermutation {
  const { set, space, centers, radii } = traverseInput(points, Infinity, options);
  const isCenter = new Uint8Array(set.count);
  for (const center of centers) isCenter[center] = 1;
  const rows = new Int32Array(set.count);
  rows.set(centers);
  for (let row = 0, next = centers.length; row < rows.length; row++) if (!isCenter[row]) rows[next++] = row;
  const allRadii = new Float64Array(set.count);
  allRadii.set(set.toLengths(radii));
  return { order: rows.map((row) => space.data.points.order[row]), radii: allRadii };
}

/**
 * Gonzalez's k-center: the first k points of the greedy permutation, whose radius is at most twice the least possible.
 * There are fewer than k centers only if there are fewer than k distinct positions.
 */
export function kCenter(points: Points, k: number, options: TraversalOptions = {}): KCenter {
  checkWholeNumber("k", k, 1, Infinity);
  const { set, space, centers, radii, labels: rowLabels } = traverseInput(points, k, options);
  const { order } = space.data.points;
  const labels = new Int32Array(set.count);
  const distances = new Float64Array(set.count);
  for (let row = 0; row < set.count; row++) {
    labels[order[row]] = rowLabels[row];
    distances[order[row]] = set.toLength(space.distance(row, centers[rowLabels[row]]));
  }
  const radius = set.toLength(radii.at(-1) ?? 0);
  // The centers and the farthest point are k + 1 points at least `radius` apart, and two of them must share a center.
  return { centers: centers.map((row) => order[row]), labels, distances, radius, lowerBound: divideUp(radius, 2) };
}

function traverseInput(
  points: Points,
  most: number,
  options: TraversalOptions,
): Traversal & { set: PointSet; space: VectorSpace } {
  checkOptionNames(options, ["metric", "first"]);
  const set = new PointSet(points, options.metric);
  const { first = 0 } = options;
  checkWholeNumber("first", first, 0, Math.max(0, set.count - 1));
  const space = set.space();
  return { set, space, ...traverse(space, space.data.points.order.indexOf(first), most) };
}
