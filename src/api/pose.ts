import { distanceUpTo } from "../geometry/floats.js";
import { createRule, type Measure } from "../rule/rule.js";
import type { Problem } from "../solver/problem.js";
import type { Options } from "../types.js";
import type { Part } from "./prepare.js";

/** Beyond every distance, but short of the Infinity that marks unreachable pairs. */
const FARTHEST = Number.MAX_VALUE / 2;

/** States what the options ask of one part, in the solver's terms. */
export function poseProblem({ space, pointOrder, siteOrder }: Part, options: Options): Problem {
  const { minSize, maxSize = Infinity, weights, quotas = [], maxRadius, seed = 0 } = options;
  const measures: Measure[] = [{ amounts: weights, min: minSize, max: maxSize }];
  for (const { members, min } of quotas) if (min > 0) measures.push({ amounts: members, min, max: Infinity });
  const required = new Set(Array.from(options.openSites ?? []));
  const openSites: number[] = [];
  for (let site = 0; openSites.length < required.size; site++) if (required.has(siteOrder[site])) openSites.push(site);
  return {
    space,
    rule: createRule(measures, pointOrder),
    openSites: new Int32Array(openSites),
    outliers: options.outliers ?? (maxRadius === undefined ? 0 : space.size),
    maxRadius: maxRadius === undefined ? undefined : Math.min(distanceUpTo(space, maxRadius), FARTHEST),
    seed: (seed ^ Math.floor(seed / 2 ** 32)) | 0,
  };
}
