// Hands a batch of points to the solver, and takes its clusters back.
import { poseProblem } from "../api/pose.js";
import { listClusters } from "../model/cluster-lists.js";
import type { Problem } from "../model/problem.js";
import { allocate } from "../parallel/memory.js";
import { runSync } from "../parallel/steps.js";
import { indexPoints } from "../space/index-points.js";
import { VectorSpace } from "../space/vector-space.js";
import { asCoordinates, type Batch, type Clusters, pickPoints } from "./batch.js";
import type { Setup } from "./setup.js";

export interface Local {
  readonly batch: Batch;
  readonly problem: Problem<VectorSpace>;
  /** The place in the batch of each of the problem's points. */
  readonly order: Int32Array;
}

export function pose(batch: Batch, setup: Setup): Local {
  const { embedding, minSize, maxSize, seed, isWeighted } = setup;
  const tree = runSync(indexPoints(asCoordinates(batch.coords, setup), embedding));
  const space = new VectorSpace({ embedding, points: tree, sites: null });
  const options = { minSize, maxSize, seed, weights: isWeighted ? batch.weights : undefined };
  const problem = poseProblem({ space, pointOrder: tree.order, siteOrder: tree.order }, options);
  return { batch, problem: { ...problem, space }, order: tree.order };
}

/** The clustering that `local` was posed from, in the solver's terms. */
export function centerOfEach({ order }: Local, { counts }: Clusters): Int32Array {
  const pointAt = new Int32Array(order.length);
  for (let point = 0; point < order.length; point++) pointAt[order[point]] = point;
  const centerOf = allocate(Int32Array, order.length);
  for (let cluster = 0, start = 0; cluster < counts.length; start += counts[cluster++]) {
    for (let i = start; i < start + counts[cluster]; i++) centerOf[pointAt[i]] = pointAt[start];
  }
  return centerOf;
}

export function toClusters({ batch, problem: { space }, order }: Local, centerOf: Int32Array): Clusters {
  const { sites, offsets, members } = listClusters(centerOf, space.siteCount);
  const counts = new Float64Array(sites.length);
  const distances = new Float64Array(members.length);
  const places = new Int32Array(members.length);
  for (let cluster = 0; cluster < sites.length; cluster++) {
    const site = sites[cluster];
    let at = offsets[cluster];
    counts[cluster] = offsets[cluster + 1] - at;
    places[at++] = order[site];
    for (let i = offsets[cluster]; i < offsets[cluster + 1]; i++) {
      if (members[i] === site) continue;
      distances[at] = space.distance(members[i], site);
      places[at++] = order[members[i]];
    }
  }
  return { ...pickPoints(batch, places), counts, distances };
}
