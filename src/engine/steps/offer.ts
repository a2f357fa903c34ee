// Takes out of the tiles the clusters that a round will mend: those along seams, and those around wide clusters.

import { gatherRows, indicesWhere } from "../../arrays.js";
import { Random } from "../../random.js";
import { buildTree } from "../../space/kd-build.js";
import { KdTree } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import { type Clusters, centersOf, pickClusters, radiiOf, type Vectors, vectorsOf } from "../batch.js";
import { boxAround, cellsNear, clearanceOf, SAMPLES_PER_CELL } from "../cuts.js";
import type { Job } from "../setup.js";
import { readShards, writeShard } from "../shards.js";
import { TILING_FILE, type Tiling } from "../tiling.js";

/** A cluster is on a seam if its center is within this many of its radii of a cut. */
const SEAM_RADII = 3;
/** Clusters can help a wide one from this many of its radii away. */
const HELP_RADII = 8;

export interface Round {
  /** Tells the jobs of one round from those of another. */
  number: number;
  /** Clusters wider than this are mended, and none needs to get narrower. */
  target: number;
  withSeams: boolean;
  /** How many clusters around each spot join in. */
  helpers: number;
  windowSize: number;
}

/** Lists the spots of a tile, which are the centers and far points of its wide clusters, and the tiles near them. */
export async function spot(job: Job, { files, round }: { files: string[]; round: Round }) {
  const clusters = readShards(job, files);
  const { counts, distances } = clusters;
  const radii = radiiOf(clusters);
  const points: number[] = [];
  const ranges: number[] = [];
  for (let cluster = 0, start = 0; cluster < counts.length; start += counts[cluster++]) {
    for (let point = start; radii[cluster] > round.target && point < start + counts[cluster]; point++) {
      if (point > start && distances[point] <= round.target) continue;
      points.push(point);
      ranges.push(HELP_RADII * radii[cluster]);
    }
  }
  const { coords } = vectorsOf(clusters.coords, job.setup, Int32Array.from(points));
  const { cuts, tileOf } = job.folder.readJson<Tiling>(TILING_FILE);
  const cells = new Set<number>();
  for (const [row, range] of ranges.entries()) cellsNear(cuts, coords, row, range, cells);
  const file = `${job.key}.spots`;
  await job.folder.writeArrays(file, { coords, ranges: Float64Array.from(ranges) });
  return { file, tiles: [...new Set(Array.from(cells, (cell) => tileOf[cell]))] };
}

/** Splits a tile's clusters into those that stay and those on offer. Null if all stay. */
export async function offer(job: Job, args: { tile: number; files: string[]; spots: string[]; round: Round }) {
  const { folder, key, setup } = job;
  const { tile, round } = args;
  const clusters = readShards(job, args.files);
  const centers = centersOf(clusters, setup);
  const radii = radiiOf(clusters);
  const isOffered = markHelpers(job, clusters, centers, args.spots, round);
  const { cuts } = folder.readJson<Tiling>(TILING_FILE);
  for (let cluster = 0; cluster < radii.length; cluster++) {
    const isOnSeam = round.withSeams && clearanceOf(cuts, centers.coords, cluster) < SEAM_RADII * radii[cluster];
    if (isOnSeam || radii[cluster] > round.target) isOffered[cluster] = 1;
  }
  if (!isOffered.includes(1)) return null;

  const marked = (mark: number) =>
    pickClusters(
      clusters,
      indicesWhere(radii.length, (cluster) => isOffered[cluster] === mark),
    );
  const offered = marked(1);
  const random = new Random(tile);
  const sampled = indicesWhere(offered.ids.length, () => random.fraction() * round.windowSize < SAMPLES_PER_CELL);
  const file = `${key}.offered`;
  await folder.writeArrays(file, { ...offered, sample: gatherRows(offered.coords, setup.dims, sampled) });
  const kept = await writeShard(job, "kept", tile, marked(0));
  return { tile, kept, file, points: offered.ids.length, box: boxAround(centersOf(offered, setup)) };
}

/** Only the nearest few help, however many are in range: a remote point may have a whole city in its range. */
function markHelpers(job: Job, clusters: Clusters, centers: Vectors, spots: string[], round: Round): Uint8Array {
  const { counts, ids } = clusters;
  const isHelper = new Uint8Array(counts.length);
  if (spots.length === 0) return isHelper;
  const tree = new KdTree(buildTree(centers.coords.slice(), centers.dims), job.setup.embedding.metric === "manhattan");
  const fitting = Math.floor(((round.windowSize / 4) * counts.length) / ids.length);
  const count = Math.max(4, Math.min(round.helpers, fitting));
  const found = new Neighbours();
  let marked = 0;
  for (const file of spots) {
    const [coords, ranges] = job.folder.readArrays(file, (read) => [read("coords"), read("ranges")]);
    for (let row = 0; row < ranges.length && marked < counts.length; row++) {
      tree.aim(coords, row).nearest(ranges[row], count, found);
      for (let i = 0; i < found.length; i++) {
        const cluster = tree.data.order[found.ids[i]];
        marked += 1 - isHelper[cluster];
        isHelper[cluster] = 1;
      }
    }
  }
  return isHelper;
}
