import { blocksOf, type Range, touch } from "../parallel/blocks.js";
import { allocate } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import { type Coordinates, copyRows, type Embedding, placeRowsOnSphere, vectorWidth } from "./embedding.js";
import { buildTreeInSteps } from "./kd-build.js";
import type { KdData } from "./kd-tree.js";

const SPHERE_BLOCK = 1 << 15;

export const sphereTask: Task<Float64Array, Range, void> = {
  name: "sphere",
  run: (vectors, [start, end]) => placeRowsOnSphere(vectors, start, end),
};

/** Embeds points, or just those in `subset`, and indexes them. The tree's `order` holds indices into `points`. */
export function* indexPoints(points: Coordinates, embedding: Embedding, subset?: Int32Array): Steps<KdData> {
  const size = subset ? subset.length : points.count;
  const dims = vectorWidth(points, embedding);
  const vectors = allocate(Float64Array, size * dims);
  yield* touch("index", vectors);
  copyRows(points, embedding, vectors, subset);
  if (embedding.metric === "haversine") yield* inParallel("index", sphereTask, vectors, blocksOf(size, SPHERE_BLOCK));
  const tree = yield* buildTreeInSteps(vectors, dims);
  if (subset) for (let i = 0; i < subset.length; i++) tree.order[i] = subset[tree.order[i]];
  return tree;
}
