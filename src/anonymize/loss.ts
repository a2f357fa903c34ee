// The share of the variance that means, medians and centroids lose.
import { embed, readCoordinates, toLength } from "../space/embedding.js";
import { squaredDistance } from "../space/kd-tree.js";
import { fitScaling } from "../space/scaling.js";
import type { Vectors } from "./features.js";

/** 100 × SSE / SST on z-scores, so that every column that varies counts alike. */
export function lossOnScores(original: Vectors, released: Float64Array): number {
  const { dims } = original;
  const { mean, matrix } = fitScaling(readCoordinates(original, "euclidean"), "z-score");
  const scales = mean.map((_, axis) => matrix[axis * dims + axis]);
  return percentLost(original.coords, released, mean, scales);
}

const GLOBE = { metric: "haversine", scale: 1 } as const;

/** The same on straight distances between places on the globe, and the farthest that any has moved. */
export function lossOnGlobe(original: Vectors, released: Float64Array): { loss: number; displacement: number } {
  const [before, after] = [original.coords, released].map((coords) =>
    embed(readCoordinates({ coords, dims: 2 }, "haversine"), GLOBE),
  );
  let farthest = 0;
  for (let at = 0; at < before.coords.length; at += 3) {
    farthest = Math.max(farthest, squaredDistance(before.coords, at, after.coords, at, 3));
  }
  const { mean } = fitScaling(readCoordinates(before, "euclidean"), "z-score");
  const loss = percentLost(before.coords, after.coords, mean, [1, 1, 1]);
  return { loss, displacement: toLength(GLOBE, Math.sqrt(farthest)) };
}

function percentLost(before: Float64Array, after: Float64Array, mean: number[], scales: number[]): number {
  const dims = mean.length;
  let lost = 0;
  let total = 0;
  for (let at = 0; at < before.length; at += dims) {
    for (let axis = 0; axis < dims; axis++) {
      const change = (before[at + axis] - after[at + axis]) * scales[axis];
      const score = (before[at + axis] - mean[axis]) * scales[axis];
      lost += change * change;
      total += score * score;
    }
  }
  return total > 0 ? (100 * lost) / total : 0;
}
