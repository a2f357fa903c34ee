import { sumOf } from "../arrays.js";
import type { Graph } from "../rule/connected.js";
import { Ledger } from "../rule/ledger.js";
import { type Rule, typicalClusterCount } from "../rule/rule.js";
import { SiteRules, type SiteTerms } from "../rule/site-rules.js";
import { mostClusters } from "../rule/totals.js";
import type { Space } from "../space/space.js";
import type { Certificate, Refutation, SumEvidence } from "../types.js";

/** A checked request. All indices are in the space's order. Groups are gone: each group is a problem of its own. */
export interface Problem<S extends Space = Space> extends SiteTerms {
  readonly space: S;
  readonly rule: Rule;
  /** As they were given, for objectives that weigh distances. The rule holds its own amounts. */
  readonly weights?: Float64Array;
  /** Absent if clusters need not be connected. */
  readonly adjacency?: Graph;
  /** How many points may be left out. With `maxRadius` alone, all of them. */
  readonly outliers: number;
  /** Serve as many points as possible within this distance. Absent if all but `outliers` must be served. */
  readonly maxRadius?: number;
  /** With `maxRadius`, it is weight that is to be served. A bound is then for those that leave out no more than this. */
  readonly spareWeight?: number;
  /** A complete clustering, for where a search finds none of its own. */
  readonly start?: Int32Array;
  readonly seed: number;
}

/** No valid clustering has a smaller radius. See `Certificate` for the kinds of evidence. */
export interface Bound {
  readonly kind: Certificate["kind"];
  /** In the space's unit. */
  readonly distance: number;
  /** The same in the user's unit, kept apart so that no conversion rounds a proved factor away. */
  readonly length: number;
  readonly points: number[];
  readonly sites?: number[];
  readonly refutation?: Refutation;
}

export const NO_BOUND: Bound = { kind: "none", distance: 0, length: 0, points: [] };

export const NO_SUM_BOUND: SumEvidence = { kind: "none", bound: 0 };

/** A limit that every pair is within, unless the site cannot serve the point at all. */
export const ANY_DISTANCE = Number.MAX_VALUE;

/** No point may be farther from its center. */
export function reachOf({ maxRadius = ANY_DISTANCE }: Problem): number {
  return maxRadius;
}

export const LEFT_OUT = -1;
/** In place of a point, a site or a cluster, where there is none. */
export const NONE = -1;

export interface Solution {
  /** The site that serves each point, or LEFT_OUT. A cluster is the set of points with one site. */
  readonly centerOf: Int32Array;
  readonly bound: Bound;
  /** Points that the search tried and failed to bring nearer, hardest first: where a proof should look. */
  readonly stuck?: number[];
  /** With `maxRadius`: it is proved that no clustering serves more points. */
  readonly servesMost?: boolean;
  /** The evidence for `servesMost`, unless no cluster could serve any of the points that are left out. */
  readonly serviceProof?: Bound;
  /** With a goal for the count: no clustering has fewer clusters, or more. Totals show it, or else the `proof`. */
  readonly countBound?: { readonly clusters: number; readonly proof?: Bound };
  /** With an objective other than the radius. With several groups it is about the total, also for a mean. */
  readonly sumBound?: SumEvidence;
}

export function strongerBound(a: Bound, b: Bound): Bound {
  return b.length > a.length ? b : a;
}

/** About how many points a cluster has, if there are as many clusters as may be. */
export function typicalClusterSize({ space, rule, count }: Problem): number {
  return Math.max(typicalClusterCount(rule, space.size), Math.ceil(space.size / (count?.most || Infinity)));
}

/** No valid clustering has more clusters. */
export function mostOf({ space, rule, count }: Problem): number {
  return Math.min(count?.most ?? Infinity, space.siteCount, mostClusters(rule, space.size));
}

/** Whether the points hold enough for one cluster. */
export function hasQuorum({ space, rule }: Problem): boolean {
  if (!rule.amounts) return space.size >= rule.min[0];
  const ledger = new Ledger(rule, 1);
  for (let point = 0; point < space.size && !ledger.isQuorate(0); point++) ledger.add(0, point);
  return ledger.isQuorate(0);
}

/** The largest distance from a served point to its site. */
export function radiusOf(space: Space, centerOf: Int32Array): number {
  let radius = 0;
  for (let point = 0; point < centerOf.length; point++) {
    const distance = centerOf[point] === LEFT_OUT ? 0 : space.distance(point, centerOf[point]);
    if (distance > radius) radius = distance;
  }
  return radius;
}

export function countLeftOut(centerOf: Int32Array): number {
  const first = centerOf.indexOf(LEFT_OUT);
  if (first < 0) return 0;
  let count = 0;
  for (let point = first; point < centerOf.length; point++) count += +(centerOf[point] === LEFT_OUT);
  return count;
}

/** What is left out, in the unit in which `maxRadius` serves the most: points, or weight. */
export function lossOf({ weights, spareWeight }: Problem, centerOf: Int32Array): number {
  if (!weights || spareWeight === undefined) return countLeftOut(centerOf);
  return weights.reduce((loss, weight, point) => (centerOf[point] === LEFT_OUT ? loss + weight : loss), 0);
}

/** Totals of weights that differ by less than this share are the same: 0.1 + 0.7 is 0.8, though not in floating point. */
export function tieOf(weights: Float64Array): number {
  const isExact = weights.every(Number.isInteger) && Number.isSafeInteger(sumOf(weights));
  return isExact ? 0 : 4 * weights.length * Number.EPSILON;
}

/** The problem of leaving out less than `loss`, in points or in weight. */
export function losingLess(problem: Problem, loss: number): Problem {
  const { weights, spareWeight } = problem;
  if (!weights || spareWeight === undefined) return { ...problem, outliers: loss - 1 };
  const tie = tieOf(weights);
  return { ...problem, spareWeight: tie === 0 ? loss - 1 : loss * (1 - tie) };
}

/** The rivals of a clustering for its radius: with `maxRadius`, those that serve as much. */
export function servingAsMuch<S extends Space>(problem: Problem<S>, centerOf: Int32Array): Problem<S> {
  if (problem.maxRadius === undefined) return problem;
  const loss = lossOf(problem, centerOf);
  if (!problem.weights || problem.spareWeight === undefined) return { ...problem, outliers: loss };
  const spareWeight = loss * (1 + tieOf(problem.weights));
  // No more points can be left out than the lightest that weigh as much, which is all that most bounds need to know.
  let [outliers, total] = [0, 0];
  for (const weight of problem.weights.slice().sort()) {
    total += weight;
    if (total <= spareWeight) outliers++;
  }
  return { ...problem, spareWeight, outliers: Math.min(outliers, problem.outliers) };
}

/** The sites that serve some point, in rising order. */
export function sitesOf({ siteCount }: Space, centerOf: Int32Array): Int32Array {
  const isOpen = new Uint8Array(siteCount);
  const sites: number[] = [];
  for (let point = 0; point < centerOf.length; point++) if (centerOf[point] !== LEFT_OUT) isOpen[centerOf[point]] = 1;
  for (let site = 0; site < siteCount; site++) if (isOpen[site]) sites.push(site);
  return Int32Array.from(sites);
}

/** Whether a solution serves enough points, near enough, and opens the right sites. Stages keep each cluster valid. */
export function isComplete(problem: Problem, { centerOf }: Pick<Solution, "centerOf">): boolean {
  const { space, outliers, openSites, maxRadius, count } = problem;
  if (countLeftOut(centerOf) > outliers) return false;
  if (maxRadius !== undefined && radiusOf(space, centerOf) > maxRadius) return false;
  return (!count && openSites.length === 0) || new SiteRules(problem).admits(sitesOf(space, centerOf));
}

/** Whether a clustering is complete, and leaves out no more weight than the problem can spare. */
export function answers(problem: Problem, centerOf: Int32Array): boolean {
  const { weights, spareWeight = Infinity } = problem;
  if (!isComplete(problem, { centerOf })) return false;
  const loss = lossOf(problem, centerOf);
  return loss <= spareWeight || (weights !== undefined && loss <= spareWeight * (1 + tieOf(weights) / 2));
}
