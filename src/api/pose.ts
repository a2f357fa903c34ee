import { distanceUpTo } from "../geometry/floats.js";
import type { Problem } from "../model/problem.js";
import { allocate } from "../parallel/memory.js";
import { createDiversity } from "../rule/diversity.js";
import { createRule, type Diversity, type Measure } from "../rule/rule.js";
import type { Limit } from "../rule/site-limits.js";
import type { Options } from "../types.js";
import { graphOf } from "./adjacency.js";
import { countOf, outliersOf, servedOf, sizesOf } from "./limits.js";
import type { Part } from "./prepare.js";

/** Beyond every distance, but short of the Infinity that marks unreachable pairs. */
const FARTHEST = Number.MAX_VALUE / 2;

/** The key of a constraint that only `anonymize` sets. It is no option of `cluster`, whose proofs do not know it. */
export const DIVERSITY = Symbol("diversity");

/** `anonymize` reports no bound on its sum, and should not wait for one. */
export const UNBOUNDED = Symbol("unbounded");

export type Demands = Options & { [DIVERSITY]?: Diversity; [UNBOUNDED]?: true };

/** States what the options ask of one part, in the solver's terms. */
export function poseProblem(part: Part, options: Demands): Problem {
  const { space, pointOrder, siteOrder } = part;
  const { weights, quotas = [], maxRadius, seed = 0, [DIVERSITY]: diversity } = options;
  const measures = [sizeMeasure(part, options)];
  for (const [tally, { members, min }] of quotas.entries()) {
    if (min > 0) measures.push({ tally, amounts: members, min, max: Infinity });
  }
  const required = new Set(Array.from(options.openSites ?? []));
  const openSites: number[] = [];
  for (let site = 0; openSites.length < required.size; site++) if (required.has(siteOrder[site])) openSites.push(site);
  return {
    space,
    rule: createRule(measures, pointOrder, diversity && createDiversity(diversity, pointOrder)),
    weights: weights && inOrder(weights, pointOrder),
    adjacency: options.adjacency && graphOf(options.adjacency, part),
    count: countOf(options),
    openSites: new Int32Array(openSites),
    outliers: outliersOf(options, space.size),
    maxRadius: maxRadius === undefined ? undefined : Math.min(distanceUpTo(space, maxRadius), FARTHEST),
    spareWeight: maxRadius !== undefined && servedOf(options) === "weight" ? Infinity : undefined,
    seed: (seed ^ Math.floor(seed / 2 ** 32)) | 0,
  };
}

export function totalOf({ pointOrder }: Part, amounts?: ArrayLike<number | boolean>): number {
  if (!amounts) return pointOrder.length;
  let total = 0;
  for (let i = 0; i < pointOrder.length; i++) total += +amounts[pointOrder[i]];
  return total;
}

function sizeMeasure(part: Part, options: Options): Measure {
  const { weights, siteMinSizes, siteMaxSizes } = options;
  const { min, max } = sizesOf(options, totalOf(part, weights));
  const bySite = (shared: number, own: ArrayLike<number> | undefined, stricter: typeof Math.max): Limit =>
    own ? Float64Array.from(part.siteOrder, (site) => stricter(shared, own[site])) : shared;
  return { amounts: weights, min: bySite(min, siteMinSizes, Math.max), max: bySite(max, siteMaxSizes, Math.min) };
}

function inOrder(values: ArrayLike<number>, order: Int32Array): Float64Array {
  const ordered = allocate(Float64Array, order.length);
  for (let i = 0; i < order.length; i++) ordered[i] = values[order[i]];
  return ordered;
}
