// Points and clusters as they travel between jobs.

import { gatherRows, sumOf } from "../arrays.js";
import { type Coordinates, embed } from "../space/embedding.js";
import type { ArrayReader } from "./folder.js";
import type { Setup } from "./setup.js";

export type Batch = {
  /** Each point's row in the whole input, which may be beyond 32 bits. */
  ids: Float64Array;
  /** In the user's units, row-major. */
  coords: Float64Array;
  /** Empty without weights. */
  weights: Float64Array;
};

/** Whole clusters. Each is a run of points that starts with its center. */
export type Clusters = Batch & {
  counts: Float64Array;
  /** From each point to its center, in the embedding's unit. */
  distances: Float64Array;
};

/** Embedded points, row-major. */
export interface Vectors {
  coords: Float64Array;
  dims: number;
}

export function readBatch(read: ArrayReader, { dims, isWeighted }: Setup, start = 0, end?: number): Batch {
  return {
    ids: read("ids", start, end),
    coords: read("coords", start * dims, end && end * dims),
    weights: isWeighted ? read("weights", start, end) : new Float64Array(0),
  };
}

export function readClusters(read: ArrayReader, setup: Setup): Clusters {
  return { ...readBatch(read, setup), counts: read("counts"), distances: read("distances") };
}

export function joinArrays(arrays: readonly Float64Array[]): Float64Array {
  if (arrays.length === 1) return arrays[0];
  const joined = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    joined.set(array, at);
    at += array.length;
  }
  return joined;
}

export function joinBatches(batches: readonly Batch[]): Batch {
  const join = (name: keyof Batch) => joinArrays(batches.map((batch) => batch[name]));
  return { ids: join("ids"), coords: join("coords"), weights: join("weights") };
}

export function joinClusters(sets: readonly Clusters[]): Clusters {
  const join = (name: keyof Clusters) => joinArrays(sets.map((set) => set[name]));
  return { ...joinBatches(sets), counts: join("counts"), distances: join("distances") };
}

export function pickPoints({ ids, coords, weights }: Batch, points: Int32Array): Batch {
  return {
    ids: gatherRows(ids, 1, points),
    coords: gatherRows(coords, coords.length / ids.length || 0, points),
    weights: weights.length > 0 ? gatherRows(weights, 1, points) : weights,
  };
}

export function pickClusters(clusters: Clusters, chosen: Int32Array): Clusters {
  if (chosen.length === clusters.counts.length) return clusters;
  const starts = startsOf(clusters);
  const counts = gatherRows(clusters.counts, 1, chosen);
  const points = new Int32Array(sumOf(counts));
  let at = 0;
  for (const cluster of chosen) for (let i = starts[cluster]; i < starts[cluster + 1]; i++) points[at++] = i;
  return { ...pickPoints(clusters, points), counts, distances: gatherRows(clusters.distances, 1, points) };
}

/** Where each cluster starts, and then where the last ends. */
export function startsOf({ counts }: Clusters): Int32Array {
  const starts = new Int32Array(counts.length + 1);
  for (let cluster = 0; cluster < counts.length; cluster++) starts[cluster + 1] = starts[cluster] + counts[cluster];
  return starts;
}

export function radiiOf({ counts, distances }: Clusters): Float64Array {
  const radii = new Float64Array(counts.length);
  for (let cluster = 0, point = 0; cluster < counts.length; cluster++) {
    const end = point + counts[cluster];
    for (; point < end; point++) if (distances[point] > radii[cluster]) radii[cluster] = distances[point];
  }
  return radii;
}

export function centersOf(clusters: Clusters, setup: Setup): Vectors {
  return vectorsOf(clusters.coords, setup, startsOf(clusters).subarray(0, -1));
}

/** These were checked when they were read, and the embedding is already chosen. */
export function asCoordinates(coords: Float64Array, { dims }: Setup): Coordinates {
  return { coords, dims, count: coords.length / dims, least: 1, greatest: 1 };
}

export function vectorsOf(coords: Float64Array, setup: Setup, subset?: Int32Array): Vectors {
  return embed(asCoordinates(coords, setup), setup.embedding, subset);
}
