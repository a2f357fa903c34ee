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
  valueIn(result: Result): number;
}

const OBJECTIVES: Record<Objective, Measured> = {
  radius: { name: "radius", shortName: "radius", valueIn: (result) => result.radius },
  mean: { name: "mean distance", shortName: "mean", valueIn: (result) => result.meanDistance },
  "weighted-mean": {
    name: "weighted mean distance",
    shortName: "weighted mean",
    valueIn: (result) => result.weightedMeanDistance ?? 0,
  },
  variance: {
    name: "sum of squared distances",
    shortName: "sum of squares",
    isSquared: true,
    valueIn: ({ distances }) => distances.reduce((sum, distance) => sum + (distance ** 2 || 0), 0),
  },
};

export interface Minimised extends Omit<Measured, "valueIn"> {
  objective: Objective;
  value: number;
  /** No valid clustering has a smaller value. Undefined if nothing is proved beyond 0. */
  bound?: number;
  isProved: boolean;
}

export function minimised(result: Result, { objective = "radius" }: Settings): Minimised {
  const { valueIn, ...words } = OBJECTIVES[objective];
  const value = valueIn(result);
  const bound = objective === "radius" && result.lowerBound > 0 ? result.lowerBound : undefined;
  // `optimal` also waits for the number of clusters, and for what is served, to be proved.
  const isProved = result.optimal || value <= (bound ?? 0);
  return { ...words, objective, value, bound: isProved ? value : bound, isProved };
}

export function unitOf({ isSquared }: Minimised, lengthUnit: string): string {
  return isSquared && lengthUnit ? `${lengthUnit}²` : lengthUnit;
}
