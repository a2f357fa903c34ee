// How much work the searches for the mean and for the variance get.

import type { Budget } from "../solver/effort.js";
import type { Space } from "../space/space.js";
import { VectorSpace } from "../space/vector-space.js";

/** Work in distances of four coordinates: the least for each point, and for all points together. */
export type Allowance = Record<Budget["method"], { readonly each: number; readonly all: number }>;

/** A small input has few clusterings, so each point gets at most this much work for each other one. */
const MOST_FOR_EACH_PAIR = 200;
/** The bookkeeping around a distance costs as much as this many coordinates. */
const OVERHEAD_DIMS = 6;
/** Each round has to find its neighbours again, so n rounds take n² times this much work for each point. */
const ROUND_WORK = 50;
const MOST_ROUNDS = 16;
/** With less work for each point in a round, the search would not win back what it tolerates. */
export const EFFORT_TO_TOLERATE = 700;

/**
 * How many rounds to search for, and the work for each point in each. Every round has other seams between its patches.
 * Work is counted in distances, never by the clock, so results can be repeated.
 */
export function planRounds(space: Space, { method, total }: Budget, allowance: Allowance, share: number): Rounds {
  const { each, all } = allowance[method];
  const effort =
    share * Math.min(MOST_FOR_EACH_PAIR * space.size, Math.max(each, all / total / priceOfDistance(space)));
  const count = Math.max(1, Math.min(MOST_ROUNDS, Math.floor(Math.sqrt(effort / ROUND_WORK))));
  return { count, effort: effort / count };
}

export function priceOfDistance(space: Space): number {
  return space instanceof VectorSpace ? Math.max(1, (OVERHEAD_DIMS + space.dims) / (OVERHEAD_DIMS + 4)) : 1;
}

interface Rounds {
  readonly count: number;
  readonly effort: number;
}
