// Clusters one tile on its own.
import { indicesWhere } from "../../arrays.js";
import { InfeasibleError } from "../../errors.js";
import { chooseEffort } from "../../model/effort.js";
import { isComplete } from "../../model/problem.js";
import { runSync } from "../../parallel/steps.js";
import { solveLocally } from "../../solve/driver.js";
import { identity } from "../../space/kd-build.js";
import { squaredDistance } from "../../space/kd-tree.js";
import { selectByKey } from "../../space/select.js";
import { type Batch, joinBatches, pickPoints, readBatch, vectorsOf } from "../batch.js";
import { pose, toClusters } from "../local.js";
import type { Job } from "../setup.js";
import { writeByTile } from "../shards.js";
import { type Gift, TILING_FILE, type Tiling } from "../tiling.js";
import { findSuspects } from "./witness.js";

/** `list` is a file with the names of the partitioned pieces. */
export async function solve(job: Job, { tile, list }: { tile: number; list: string }) {
  const { setup } = job;
  const local = pose(gatherTile(job, tile, job.folder.readJson(list)), setup);
  const { problem } = local;
  const solution = runSync(solveLocally(problem, chooseEffort(setup.method, problem, setup.total)));
  if (!isComplete(problem, solution)) {
    throw new InfeasibleError(
      "The weights of one tile could not be packed into clusters from --min-size to --max-size, but it is not proved " +
        "that the whole input cannot. Widen that range, or raise --tile-size.",
      { proved: false },
    );
  }
  const suspects = findSuspects(local, solution.centerOf);
  return { shards: await writeByTile(job, toClusters(local, solution.centerOf)), suspects };
}

function gatherTile(job: Job, tile: number, files: readonly string[]): Batch {
  const { folder, setup } = job;
  const { tileOf, gifts } = folder.readJson<Tiling>(TILING_FILE);
  const pointsOf = (owner: number): Batch => {
    const cells = Array.from(indicesWhere(tileOf.length, (cell) => tileOf[cell] === owner));
    const ranges = files.flatMap((file) =>
      folder.readArrays(file, (read) =>
        cells.map((cell) => readBatch(read, setup, ...read("offsets", cell, cell + 2))),
      ),
    );
    return joinBatches(ranges);
  };
  const outgoing = gifts.find(({ from }) => from === tile);
  const kept = outgoing ? divide(job, pointsOf(tile), outgoing).kept : pointsOf(tile);
  const received = gifts.filter(({ to }) => to === tile).map((gift) => divide(job, pointsOf(gift.from), gift).given);
  return joinBatches([kept, ...received]);
}

/** The giver's job and the receiver's both work this out, and agree. */
function divide({ setup }: Job, batch: Batch, { count, anchor }: Gift): { given: Batch; kept: Batch } {
  const { coords, dims } = vectorsOf(batch.coords, setup);
  const origin = Float64Array.from(anchor);
  const keys = batch.ids.map((_, point) => squaredDistance(coords, point * dims, origin, 0, dims));
  const points = identity(new Int32Array(keys.length));
  selectByKey(keys, points, 0, keys.length, count - 1);
  return { given: pickPoints(batch, points.subarray(0, count)), kept: pickPoints(batch, points.subarray(count)) };
}
