/** The figure that a run minimised. Every headline, table and chart takes it from here. */
import type { Objective, Result } from "../types.js";
import type { Settings } from "./model.js";

interface Measured {
  /** As in "no clustering has a smaller …". */
  name: string;
  /** For a narrow column. */
  shortName: string;
  /** Whether it adds up squared distances, so that its unit is the square of theirs. */
  isSquared?: boolean;
}

export const OBJECTIVES: Record<Objective, Measured> = {
  radius: { name: "radius", shortName: "radius" },
  mean: { name: "mean distance", shortName: "mean" },
  "weighted-mean": { name: "weighted mean distance", shortName: "weighted mean" },
  inertia: { name: "inertia", shortName: "inertia", isSquared: true },
  variance: { name: "sum of squared distances", shortName: "sum of squares", isSquared: true },
};

export interface Minimised extends Measured {
  objective: Objective;
  value: number;
  /** No valid clustering has a smaller value. Undefined if nothing is proved beyond 0. */
  bound?: number;
  isProved: boolean;
}

export function minimised(result: Result, { objective = "radius" }: Settings): Minimised {
  const value = result.objectiveValue;
  const bound = result.objectiveBound > 0 ? result.objectiveBound : undefined;
  // `optimal` also waits for the number of clusters, and for what is served, to be proved.
  const isProved = result.optimal || value <= (bound ?? 0);
  return { ...OBJECTIVES[objective], objective, value, bound: isProved ? value : bound, isProved };
}

export function unitOf({ isSquared }: Minimised, lengthUnit: string): string {
  return isSquared && lengthUnit ? `${lengthUnit}²` : lengthUnit;
}

export function withArticle({ name }: Pick<Measured, "name">): string {
  return `${/^[aeiou]/.test(name) ? "an" : "a"} ${name}`;
}
