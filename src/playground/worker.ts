/** Clusters off the page's thread. */
import { Refusal } from "../errors.js";
import { clusterAsync } from "../index.js";
import type { Options, Points, Result } from "../types.js";
import type { Phrase } from "../wording/phrase.js";

export interface Job {
  points: Points;
  options: Options;
}

export type Outcome = { result: Result } | { failure: string | Phrase };

addEventListener("message", ({ data: { points, options } }: MessageEvent<Job>) => {
  clusterAsync(points, options)
    .then(
      (result): Outcome => ({ result }),
      (error: Error): Outcome => ({ failure: error instanceof Refusal ? error.phrase : error.message }),
    )
    .then((outcome) => postMessage(outcome));
});
