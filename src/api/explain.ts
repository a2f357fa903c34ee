import { countLeftOut, sitesOf } from "../model/problem.js";
import type { Settings } from "../solve/incumbent.js";
import type { Options } from "../types.js";
import type { Part } from "./prepare.js";
/** How a solution stands after a stage. Figures are in the user's units. */
export interface StageReport {
  readonly stage: string;
  readonly group?: string | number;
  readonly clusters: number;
  readonly leftOut: number;
  /** The objective's figure; undefined while the clustering falls short of the constraints. */
  readonly value?: number;
  readonly bound: number;
}

/** The key of a listener that only the command sets. It is no option of `cluster`, since stages are no promise. */
export const EXPLAIN = Symbol("explain");

export type Explained = Options & { [EXPLAIN]?: (report: StageReport) => void };

export function explainerOf(parts: readonly Part[], { [EXPLAIN]: listener }: Explained): Settings["onStage"] {
  if (!listener) return undefined;
  return ({ name }, incumbent) => {
    const { problem, centerOf, isComplete } = incumbent;
    listener({
      stage: name,
      group: parts.find(({ space }) => space === problem.space)?.group,
      clusters: sitesOf(problem.space, centerOf).length,
      leftOut: countLeftOut(centerOf),
      value: isComplete ? problem.space.toLength(incumbent.radius) : undefined,
      bound: incumbent.bound.length,
    });
  };
}
