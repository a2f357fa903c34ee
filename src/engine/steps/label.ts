// Numbers the finished clusters, and sends each point's result back to the piece that it came from. Clusters are
// numbered by the piece of their center, so that each piece can write a run of the file of centers.

import { gatherRows, indicesWhere, maxOf, sortIntoBuckets, sumOf } from "../../arrays.js";
import { mergeTwinCenters } from "../../operators/merge-twins.js";
import { toLength } from "../../space/embedding.js";
import { type Clusters, centersOf, joinClusters, pickClusters, radiiOf, startsOf } from "../batch.js";
import { centerOfEach, pose, toClusters } from "../local.js";
import type { Job } from "../setup.js";
import { readShards } from "../shards.js";

/** The file with the first row of each piece. */
export const FIRST_ROWS_FILE = "first-rows.json";

/** The figures of one tile, and how many of its centers each piece holds. */
export async function measure(job: Job, { files }: { files: string[] }) {
  const clusters = finalClusters(job, files);
  const firstRows = job.folder.readJson<number[]>(FIRST_ROWS_FILE);
  const centers = new Float64Array(firstRows.length);
  for (const start of startsOf(clusters).subarray(0, -1)) centers[pieceOfRow(firstRows, clusters.ids[start])]++;
  const file = `${job.key}.centers`;
  await job.folder.writeArrays(file, { centers });
  const sizes = sizesOf(clusters);
  const lengths = lengthsOf(job, clusters.distances);
  return {
    ...{ file, points: lengths.length, clusters: sizes.length, radius: maxOf(lengths) },
    ...{ share: sumOf(lengths) / job.setup.total, smallest: sizes.reduce((a, b) => Math.min(a, b)) },
    largest: maxOf(sizes),
    ...{ weight: sumOf(sizes), travelled: sumOf(clusters.weights.map((weight, point) => weight * lengths[point])) },
  };
}

/** Gives each tile, for each piece, the first number of its clusters whose centers lie there. */
export async function number({ folder, key }: Job, { files }: { files: string[] }) {
  const centersIn = (file: string) => folder.readArrays(file, (read) => read("centers"));
  const next = new Float64Array(centersIn(files[0]).length + 1);
  const add = (file: string, shift: number): void => {
    for (const [piece, count] of centersIn(file).entries()) next[piece + shift] += count;
  };
  for (const file of files) add(file, 1);
  for (let piece = 1; piece < next.length; piece++) next[piece] += next[piece - 1];
  const written = files.map((_, i) => `${key}.firsts-${i}`);
  for (const [i, file] of files.entries()) {
    await folder.writeArrays(written[i], { next });
    add(file, 0);
  }
  return { files: written };
}

/** Writes a tile's results in the order of the pieces: those of all points, and those of the centers. */
export async function label(job: Job, { files, firsts }: { files: string[]; firsts: string }) {
  const { folder, key, setup } = job;
  const clusters = finalClusters(job, files);
  const firstRows = folder.readJson<number[]>(FIRST_ROWS_FILE);
  const next = folder.readArrays(firsts, (read) => read("next"));
  const starts = startsOf(clusters);
  const pieces = new Int32Array(clusters.ids.length);
  for (let point = 0; point < pieces.length; point++) pieces[point] = pieceOfRow(firstRows, clusters.ids[point]);
  const labels = new Float64Array(pieces.length);
  const sizes = sizesOf(clusters);
  const radii = lengthsOf(job, radiiOf(clusters));
  const width = CENTER_FIELDS + setup.dims;
  const centers = new Float64Array(sizes.length * width);
  for (let cluster = 0; cluster < sizes.length; cluster++) {
    const start = starts[cluster];
    labels.fill(next[pieces[start]]++, start, starts[cluster + 1]);
    centers.set([clusters.ids[start], labels[start], sizes[cluster], radii[cluster]], cluster * width);
    centers.set(
      clusters.coords.subarray(start * setup.dims, (start + 1) * setup.dims),
      cluster * width + CENTER_FIELDS,
    );
  }
  const byPiece = sortIntoBuckets(pieces, firstRows.length);
  const centersByPiece = sortIntoBuckets(
    starts.subarray(0, -1).map((start) => pieces[start]),
    firstRows.length,
  );
  const file = `${key}.labels`;
  await folder.writeArrays(file, {
    offsets: Float64Array.from(byPiece.offsets),
    centerOffsets: Float64Array.from(centersByPiece.offsets),
    ids: gatherRows(clusters.ids, 1, byPiece.order),
    labels: gatherRows(labels, 1, byPiece.order),
    lengths: lengthsOf(job, gatherRows(clusters.distances, 1, byPiece.order)),
    centers: gatherRows(centers, width, centersByPiece.order),
  });
  return { file };
}

/** A stored center has its row, its cluster's number, size and radius, and then its coordinates. */
export const CENTER_FIELDS = 4;

/** The last piece that starts at or before a row, which passes over empty ones. */
export function pieceOfRow(firstRows: readonly number[], row: number): number {
  let low = 0;
  for (let high = firstRows.length - 1; low < high; ) {
    const middle = (low + high + 1) >>> 1;
    if (firstRows[middle] <= row) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Different jobs may have opened centers at one position. Only clusters that could be such twins are indexed. */
function finalClusters(job: Job, files: readonly string[]): Clusters {
  const clusters = readShards(job, files);
  const { coords, dims } = centersOf(clusters, job.setup);
  const fingerprints = clusters.counts.map((_, cluster) => {
    let sum = 0;
    for (let axis = 0; axis < dims; axis++) sum += coords[cluster * dims + axis] / (axis + Math.PI);
    return sum;
  });
  const repeated = new Set(fingerprints.toSorted().filter((value, i, sorted) => value === sorted[i + 1]));
  if (repeated.size === 0) return clusters;
  const [twins, others] = [true, false].map((isTwin) =>
    pickClusters(
      clusters,
      indicesWhere(fingerprints.length, (cluster) => repeated.has(fingerprints[cluster]) === isTwin),
    ),
  );
  const local = pose(twins, job.setup);
  const centerOf = centerOfEach(local, twins);
  mergeTwinCenters(local.problem, centerOf);
  return joinClusters([others, toClusters(local, centerOf)]);
}

function sizesOf(clusters: Clusters): Float64Array {
  const { counts, weights } = clusters;
  const starts = startsOf(clusters);
  return weights.length === 0 ? counts : counts.map((_, i) => sumOf(weights.subarray(starts[i], starts[i + 1])));
}

function lengthsOf({ setup }: Job, distances: Float64Array): Float64Array {
  return distances.map((distance) => toLength(setup.embedding, distance));
}
