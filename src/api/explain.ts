import { maxOf } from "../arrays.js";
import { listClusters } from "../model/cluster-lists.js";
import { countLeftOut, sitesOf } from "../model/problem.js";
import { ballAround } from "../search/free/balls.js";
import type { Incumbent, Settings } from "../solve/incumbent.js";
import type { VectorSpace } from "../space/vector-space.js";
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
    const { problem, centerOf, isComplete, solution, settings } = incumbent;
    listener({
      stage: name,
      group: parts.find(({ space }) => space === problem.space)?.group,
      clusters: sitesOf(problem.space, centerOf).length,
      leftOut: countLeftOut(centerOf),
      value: isComplete ? figureOf(incumbent) : undefined,
      bound: settings.objective === "radius" ? solution.bound.length : (solution.sumBound?.bound ?? 0),
    });
  };
}

function figureOf(incumbent: Incumbent): number {
  const { problem, centerOf, settings } = incumbent;
  const { space } = problem;
  if (settings.objective !== "radius") return incumbent.figures(centerOf)[0];
  if (incumbent.source !== "free centers") return space.toLength(incumbent.radius);
  const { sites, offsets, members } = listClusters(centerOf, space.size);
  const radii = Array.from(
    sites,
    (_, i) => ballAround(space as VectorSpace, members.subarray(offsets[i], offsets[i + 1])).radius,
  );
  return space.toLength(maxOf(radii));
}
