import { InfeasibleError, InputError } from "../errors.js";
import { clusterAsync } from "../index.js";
import type { Input, Options, Result } from "../types.js";
import type { Gain } from "./model.js";

/** Each trial is a whole run, so a large input gets only the first. */
const SHARES = [0.001, 0.01];
const MOST_POINTS_FOR_ALL_TRIALS = 200_000;

/**
 * Clusters again with more `outliers`, so that the report can say what they gain without guessing. There is no trial
 * where the option does not apply, and `finishSignal` gives up the trials that are left.
 */
export async function tryOutliers(
  input: Input,
  options: Options,
  { labels, radius, countBound }: Result,
): Promise<Gain[]> {
  // With another aim ranked before the radius, the radii of two runs say nothing about each other.
  const isRadiusFirst =
    (options.objective ?? "radius") === "radius" && options.maxRadius === undefined && countBound === undefined;
  if (!isRadiusFirst || radius === 0) return [];
  const { method, signal, finishSignal, outliers: already = 0 } = options;
  const trial: Options = {
    ...options,
    // "exact" may never end. Any other method stays, or its weakness would pass for a gain of the outliers.
    method: method === "exact" ? "auto" : method,
    timeLimit: undefined,
    signal: AbortSignal.any([signal, finishSignal].filter((each) => each !== undefined)),
  };
  const shares = labels.length > MOST_POINTS_FOR_ALL_TRIALS ? SHARES.slice(0, 1) : SHARES;
  const gains: Gain[] = [];
  for (const outliers of new Set(shares.map((share) => already + Math.max(1, Math.round(share * labels.length))))) {
    try {
      const found = await clusterAsync(input, { ...trial, outliers });
      // A clustering that leaves out fewer is allowed too, so the best so far stands if this trial does worse.
      gains.push({ outliers, radius: Math.min(found.radius, gains.at(-1)?.radius ?? radius) });
    } catch (error) {
      if (error instanceof InputError || error instanceof InfeasibleError || finishSignal?.aborted) break;
      throw error;
    }
  }
  return gains;
}
