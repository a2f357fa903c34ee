// The lower bound. Among some of the points, b(p) (see `Quorums`) comes out too large, since centers and helpers are
// missing. So a tile can only name suspects, and each is then measured against its neighbours in all tiles.

import { indicesWhere, maxOf } from "../../arrays.js";
import { Quorums } from "../../bounds/quorums.js";
import { findBound } from "../../bounds/witness.js";
import { runSync } from "../../parallel/steps.js";
import { manhattanDistance, squaredDistance } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import {
  type Batch,
  centersOf,
  joinBatches,
  pickClusters,
  pickPoints,
  radiiOf,
  type Vectors,
  vectorsOf,
} from "../batch.js";
import { gapTo } from "../cuts.js";
import { type Local, pose } from "../local.js";
import type { Job, Setup } from "../setup.js";
import { readShards, type Shard } from "../shards.js";

export interface Suspect {
  id: number;
  vector: number[];
  /** b among the points that were seen, which is no less than b among all. */
  reach: number;
}

/** No clustering of the whole input has a radius below `distance`, because of the point in row `id`. */
export interface Witness {
  id: number;
  distance: number;
}

/** Balls whose radii shrink as nearer points are found. */
type Balls = Vectors & { radii: Float64Array };

const MOST_SUSPECTS = 64;
/** Checking a suspect can take a cluster's worth of neighbour searches, so with large clusters fewer are named. */
const SEARCHES = 2 ** 14;
/** Keeps the triangle inequality on the safe side of rounding. */
const MARGIN = 1 + 1e-9;

/** The points with the largest b. */
export function findSuspects({ problem, batch, order }: Local, centerOf: Int32Array): Suspect[] {
  const { coords, dims, size } = problem.space;
  const quorums = new Quorums(problem);
  const most = Math.min(MOST_SUSPECTS, size, Math.max(4, Math.floor(SEARCHES / quorums.typicalCount)));
  // With z outliers the bound names z + 1 points, or none if so many do not have a b above 0.
  for (let wanted = most; wanted > 0; wanted >>= 1) {
    const { points } = runSync(findBound({ ...problem, outliers: wanted - 1 }, centerOf, quorums));
    if (points.length === 0) continue;
    return points.map((point) => ({
      id: batch.ids[order[point]],
      vector: Array.from(coords.subarray(point * dims, (point + 1) * dims)),
      reach: quorums.reach(point, 0),
    }));
  }
  return [];
}

/** Where all that decides a suspect's b lies: its centers are within `reach`, and their helpers within as much again. */
export function rangeOf({ reach }: Suspect): number {
  return 2 * reach * MARGIN;
}

/** The suspect with the largest true b, if that is above `floor`. `shards` must hold all points in their ranges. */
export function witness(job: Job, args: { suspects: Suspect[]; shards: Shard[]; floor: number }): Witness | null {
  const { suspects, shards, floor } = args;
  const balls = {
    coords: Float64Array.from(suspects.flatMap(({ vector }) => vector)),
    dims: suspects[0].vector.length,
    radii: Float64Array.from(suspects, rangeOf),
  };
  let { pool, isThinned } = gatherAround(job, shards, balls);
  if (isThinned) {
    // Too many points were in range, as for an island off a crowded coast. But b(p) ≤ r(p), so the best center is in
    // p's nearest quorum, and its own nearest quorum gives its r.
    const centers = vectorsOf(nearestQuorums(pool, balls, job.setup).coords, job.setup);
    const radii = new Float64Array(centers.coords.length / centers.dims);
    ({ pool } = gatherAround(job, shards, { ...centers, radii: radii.fill(maxOf(suspects.map(rangeOf)) / 2) }));
  }

  const { problem } = pose(pool, job.setup);
  const quorums = new Quorums(problem);
  const found = new Neighbours();
  let best: Witness | null = null;
  for (const [i, { id, reach }] of suspects.entries()) {
    // Any point at the suspect's position has the same b.
    problem.space.pointTree.aim(balls.coords, i).nearest(Infinity, 1, found);
    if (found.length === 0 || found.distances[0] > 0) throw new Error(`Row ${id} is missing from its neighbourhood.`);
    const least: number = best?.distance ?? floor;
    const distance = quorums.reach(found.ids[0], least, reach);
    if (distance > least) best = { id, distance };
  }
  return best;
}

/** All points within the balls, or if those are too many, at least each ball's nearest quorum. */
function gatherAround(job: Job, shards: readonly Shard[], balls: Balls): { pool: Batch; isThinned: boolean } {
  const { setup } = job;
  const { coords, dims, radii } = balls;
  const apart = (vectors: Float64Array, row: number, ball: number): number =>
    setup.embedding.metric === "manhattan"
      ? manhattanDistance(vectors, row * dims, coords, ball * dims, dims)
      : Math.sqrt(squaredDistance(vectors, row * dims, coords, ball * dims, dims));
  let pool = joinBatches([]);
  let isThinned = false;
  for (const { file, box } of shards.toSorted((a, b) => gapTo(a.box, coords, 0) - gapTo(b.box, coords, 0))) {
    const near = indicesWhere(radii.length, (ball) => gapTo(box, coords, ball) <= radii[ball]);
    if (near.length === 0) continue;
    const clusters = readShards(job, [file]);
    const centers = centersOf(clusters, setup).coords;
    const widths = radiiOf(clusters);
    const meetsABall = (cluster: number): boolean => {
      for (let i = 0; i < near.length; i++) {
        if (apart(centers, cluster, near[i]) <= (radii[near[i]] + widths[cluster]) * MARGIN) return true;
      }
      return false;
    };
    pool = joinBatches([pool, pickClusters(clusters, indicesWhere(widths.length, meetsABall))]);
    if (pool.ids.length <= setup.tileSize) continue;
    pool = nearestQuorums(pool, balls, setup);
    isThinned = true;
  }
  return { pool, isThinned };
}

/** For each ball, the nearest points within it that suffice for a cluster. The ball shrinks to them. */
function nearestQuorums(pool: Batch, { coords, radii }: Balls, setup: Setup): Batch {
  const { problem, order } = pose(pool, setup);
  const { typicalCount } = new Quorums(problem);
  const isKept = new Uint8Array(order.length);
  const found = new Neighbours();
  const enough = setup.isWeighted ? setup.minSize * MARGIN : setup.minSize;
  for (let ball = 0; ball < radii.length; ball++) {
    for (let count = typicalCount, total = 0; total < enough; count *= 3) {
      problem.space.pointTree.aim(coords, ball).nearest(radii[ball], count, found);
      found.sort();
      total = 0;
      for (let i = 0; i < found.length && total < enough; i++) {
        isKept[order[found.ids[i]]] = 1;
        total += setup.isWeighted ? pool.weights[order[found.ids[i]]] : 1;
        if (total >= enough) radii[ball] = found.distances[i] * MARGIN;
      }
      if (found.length < count) break;
    }
  }
  return pickPoints(
    pool,
    indicesWhere(order.length, (place) => isKept[place]),
  );
}
