// The clustering so far is a list of shards: files of whole clusters, each kept with the tile that its center lies in.

import { maxOf, sortIntoBuckets } from "../arrays.js";
import { type Clusters, centersOf, joinClusters, pickClusters, radiiOf, readClusters } from "./batch.js";
import { type Box, boxAround, cellOf } from "./cuts.js";
import type { Job } from "./setup.js";
import { TILING_FILE, type Tiling } from "./tiling.js";

export interface Shard {
  file: string;
  tile: number;
  points: number;
  radius: number;
  /** Only a few of its clusters are wider than this. */
  tail: number;
  /** Holds all its points. */
  box: Box;
}

const TAIL_CLUSTERS = 16;
const TAIL_SHARE = 0.001;

/** Writes nothing if there are no clusters. */
export async function writeShard(job: Job, suffix: string, tile: number, clusters: Clusters): Promise<Shard[]> {
  if (clusters.counts.length === 0) return [];
  const file = `${job.key}.${suffix}`;
  await job.folder.writeArrays(file, clusters);
  const radii = radiiOf(clusters);
  const box = boxAround(centersOf(clusters, job.setup), radii);
  const tail = radii.sort().at(-1 - TAIL_CLUSTERS - Math.floor(TAIL_SHARE * radii.length)) ?? 0;
  return [{ file, tile, points: clusters.ids.length, radius: maxOf(radii), tail, box }];
}

/** One shard for each tile that holds a center. Centers that share a position thus end up together. */
export async function writeByTile(job: Job, clusters: Clusters): Promise<Shard[]> {
  const { cuts, tileOf, tileCount } = job.folder.readJson<Tiling>(TILING_FILE);
  const { coords } = centersOf(clusters, job.setup);
  const homes = new Int32Array(clusters.counts.length).map((_, cluster) => tileOf[cellOf(cuts, coords, cluster)]);
  const { order, offsets } = sortIntoBuckets(homes, tileCount);
  const shards: Shard[] = [];
  for (let tile = 0; tile < tileCount; tile++) {
    const chosen = order.subarray(offsets[tile], offsets[tile + 1]);
    if (chosen.length > 0)
      shards.push(...(await writeShard(job, `tile-${tile}`, tile, pickClusters(clusters, chosen))));
  }
  return shards;
}

export function readShards({ folder, setup }: Job, files: readonly string[]): Clusters {
  return joinClusters(files.map((file) => folder.readArrays(file, (read) => readClusters(read, setup))));
}

/** The files of each tile that has any, in the order of the tiles. */
export function filesByTile(shards: readonly Shard[]): { tile: number; files: string[] }[] {
  const files = new Map<number, string[]>();
  for (const { tile, file } of shards) files.set(tile, [...(files.get(tile) ?? []), file]);
  return Array.from(files, ([tile, files]) => ({ tile, files })).sort((a, b) => a.tile - b.tile);
}
