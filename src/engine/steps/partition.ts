// Sorts the points into cells of about equal population.

import { sortIntoBuckets, sumOf } from "../../arrays.js";
import { joinArrays, pickPoints, readBatch, vectorsOf } from "../batch.js";
import { type CutPlan, cellOf, planCuts } from "../cuts.js";
import type { Job } from "../setup.js";

/** Plans cells from the samples in these files. See `planCuts` for the seed. */
export async function plan({ folder, key, setup }: Job, args: { files: string[]; cells: number; seed?: number }) {
  const sample = joinArrays(args.files.map((file) => folder.readArrays(file, (read) => read("sample"))));
  const file = `${key}.plan`;
  await folder.writeJson(file, planCuts(vectorsOf(sample, setup), args.cells, args.seed));
  return { file };
}

/** Rewrites one piece in the order of the cells, so that a tile reads a single range of it. */
export async function partition({ folder, key, setup }: Job, args: { file: string; firstRow: number; plan: string }) {
  const { cuts, cellCount } = folder.readJson<CutPlan>(args.plan);
  const batch = folder.readArrays(args.file, (read) => readBatch(read, setup));
  const { coords } = vectorsOf(batch.coords, setup);
  const cells = new Int32Array(batch.ids.length);
  for (let point = 0; point < cells.length; point++) {
    cells[point] = cellOf(cuts, coords, point);
    batch.ids[point] += args.firstRow;
  }
  const { order, offsets } = sortIntoBuckets(cells, cellCount);
  const sorted = pickPoints(batch, order);
  const counts = Float64Array.from(offsets.subarray(1), (end, cell) => end - offsets[cell]);
  const totals = counts.map((_, cell) => sumOf(sorted.weights.subarray(offsets[cell], offsets[cell + 1])));
  const file = `${key}.cells`;
  await folder.writeArrays(file, { offsets: Float64Array.from(offsets), counts, totals, ...sorted });
  return { file };
}

/** The exact count and weight of each cell. */
export function tally({ folder }: Job, { files }: { files: string[] }) {
  const [counts, weights] = ["counts", "totals"].map((name) => {
    const sums: number[] = [];
    for (const file of files) {
      const values = folder.readArrays(file, (read) => read(name));
      for (let cell = 0; cell < values.length; cell++) sums[cell] = (sums[cell] ?? 0) + values[cell];
    }
    return sums;
  });
  return { counts, weights };
}
