/** Clusters off the page's thread. */
import { clusterAsync } from "../index.js";
import type { Options, Points, Result } from "../types.js";

export interface Job {
  points: Points;
  options: Options;
}

export type Outcome = { result: Result } | { failure: string };

addEventListener("message", ({ data: { points, options } }: MessageEvent<Job>) => {
  clusterAsync(points, options)
    .then(
      (result): Outcome => ({ result }),
      (error: Error): Outcome => ({ failure: error.message }),
    )
    .then((outcome) => postMessage(outcome));
});
