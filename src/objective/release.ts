// What a release holds in place of each cluster's values, and how much that loses.
import { listClusters } from "../solver/cluster-lists.js";
import { type Coordinates, embed } from "../space/embedding.js";
import { identity } from "../space/kd-build.js";
import { fitScaling } from "../space/scaling.js";
import { selectByKey } from "../space/select.js";

/** The median of each column in each cluster, row-major. Of an even count it is halfway between the middle two. */
export function mediansOf({ coords, dims }: Coordinates, labels: Int32Array, clusters: number): Float64Array {
  const { offsets, members } = listClusters(labels, clusters);
  const medians = new Float64Array(clusters * dims);
  const values = new Float64Array(members.length);
  const ids = identity(new Int32Array(members.length));
  for (let axis = 0; axis < dims; axis++) {
    for (let i = 0; i < members.length; i++) values[i] = coords[members[i] * dims + axis];
    for (let cluster = 0; cluster < clusters; cluster++) {
      const start = offsets[cluster];
      const end = offsets[cluster + 1];
      const [low, high] = [(start + end - 1) >>> 1, (start + end) >>> 1];
      selectByKey(values, ids, start, end, low);
      if (high > low) selectByKey(values, ids, high, end, high);
      medians[cluster * dims + axis] = (values[low] + values[high]) / 2;
    }
  }
  return medians;
}

/** 100 × SSE / SST on z-scores, so that every column that varies counts alike. */
export function lossOnScores(original: Coordinates, released: Float64Array): number {
  const { dims } = original;
  const { mean, matrix } = fitScaling(original, "z-score");
  const scales = mean.map((_, axis) => matrix[axis * dims + axis]);
  return percentLost(original.coords, released, mean, scales);
}

/** The same for longitudes and latitudes, on straight distances between their places on the globe. */
export function lossOnGlobe(original: Coordinates, released: Float64Array): number {
  const [before, after] = [original, { ...original, coords: released }].map(
    (positions) => embed(positions, { metric: "haversine", scale: 1 }).coords,
  );
  const { mean } = fitScaling({ ...original, coords: before, dims: 3 }, "z-score");
  return percentLost(before, after, mean, [1, 1, 1]);
}

function percentLost(before: ArrayLike<number>, after: Float64Array, mean: number[], scales: number[]): number {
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
