import type { Steps } from "../parallel/steps.js";
import { type Coordinates, type Embedding, embedInSteps } from "./embedding.js";
import { buildTreeInSteps } from "./kd-build.js";
import type { KdData } from "./kd-tree.js";

/** Embeds points, or just those in `subset`, and indexes them. The tree's `order` holds indices into `points`. */
export function* indexPoints(points: Coordinates, embedding: Embedding, subset?: Int32Array): Steps<KdData> {
  const { coords, dims } = yield* embedInSteps(points, embedding, subset);
  const tree = yield* buildTreeInSteps(coords, dims);
  if (subset) for (let i = 0; i < subset.length; i++) tree.order[i] = subset[tree.order[i]];
  return tree;
}
