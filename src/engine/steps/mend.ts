// Improves the clusters of one window, which come from any number of tiles.
import { indicesWhere } from "../../arrays.js";
import { Quorums } from "../../bounds/quorums.js";
import { findBound } from "../../bounds/witness.js";
import { chooseEffort } from "../../model/effort.js";
import { isComplete, type Problem, radiusOf } from "../../model/problem.js";
import { runSync, type Steps } from "../../parallel/steps.js";
import { polishWithin } from "../../search/descent/polish.js";
import { Tightener } from "../../search/tighten/tightener.js";
import { solveLocally } from "../../solve/driver.js";
import { centersOf, joinClusters, pickClusters } from "../batch.js";
import { type CutPlan, cellOf } from "../cuts.js";
import { centerOfEach, pose, toClusters } from "../local.js";
import type { Job, Setup } from "../setup.js";
import { readShards, writeByTile } from "../shards.js";
import type { Round } from "./offer.js";
import { findSuspects } from "./witness.js";

interface Window {
  /** The file of the round's `CutPlan`, and this window's cell in it. */
  plan: string;
  cell: number;
  /** The offers that may reach into the window. */
  files: string[];
  round: Round;
  /** Also solve from scratch, if the target is out of reach. */
  isThorough: boolean;
}

export async function mend(job: Job, { plan, cell, files, round, isThorough }: Window) {
  const { cuts } = job.folder.readJson<CutPlan>(plan);
  const setup = { ...job.setup, seed: job.setup.seed + 16 * (round.number + 1) };
  const clusters = joinClusters(
    files.map((file) => {
      const offered = readShards(job, [file]);
      const { coords } = centersOf(offered, setup);
      const isInside = (cluster: number) => cellOf(cuts, coords, cluster) === cell;
      return pickClusters(offered, indicesWhere(offered.counts.length, isInside));
    }),
  );
  if (clusters.ids.length === 0) return { shards: [], suspects: [] };
  const local = pose(clusters, setup);
  const centerOf = centerOfEach(local, clusters);
  runSync(improve(local.problem, centerOf, setup, round.target, isThorough));
  return { shards: await writeByTile(job, toClusters(local, centerOf)), suspects: findSuspects(local, centerOf) };
}

/** Works in place, and never widens the widest cluster. */
function* improve(
  problem: Problem,
  centerOf: Int32Array,
  setup: Setup,
  floor: number,
  isThorough: boolean,
): Steps<void> {
  const { space } = problem;
  const usual = chooseEffort(setup.method, problem, setup.total);
  // A window holds the hardest points of the input, so it is tightened as hard as an input of its own size.
  const effort = { ...usual, tighten: chooseEffort(setup.method, problem, space.size).tighten };
  const quorums = new Quorums(problem);
  const bound = yield* findBound(problem, centerOf, quorums);
  const tightener = new Tightener(problem, { centerOf, bound }, quorums);
  yield* tightener.tighten(effort.tighten, effort.topLevel, floor);
  if (isThorough && tightener.radius > Math.max(floor, bound.distance)) {
    const fresh = yield* solveLocally(problem, effort, floor);
    if (isComplete(problem, fresh) && radiusOf(space, fresh.centerOf) < tightener.radius) centerOf.set(fresh.centerOf);
  }
  yield* polishWithin(problem, centerOf, usual, usual.polishRounds[0] ?? 0);
}
