// What src/search/threshold/task.ts calls. A block's points are numbered by their rows, and a cluster is a range of rows.
import { Pairs } from "./pairs";
import { Shaker } from "./shaker";
import { Tray } from "./tray";

/** The row at which each cluster starts, and one more for the end. */
export let offsets = new StaticArray<i32>(0);
/** Three for each row. */
export let coords = new StaticArray<f64>(0);
/** The row of each row's center. */
export let centers = new StaticArray<i32>(0);

/** Frees all memory of the last block, and makes the three arrays for the caller to fill. */
export function reserve(clusters: i32, rows: i32): void {
  heap.reset();
  offsets = new StaticArray<i32>(clusters + 1);
  coords = new StaticArray<f64>(3 * rows);
  centers = new StaticArray<i32>(rows);
}

/** Changes `centers`, unless that would raise the total cost. */
export function shake(passes: f64, limit: f64, penalty: f64, fewest: i32, most: i32, axis: i32): void {
  const tray = new Tray(offsets.length - 1, centers.length, limit, penalty);
  // One very wide cluster that ends badly can outweigh all other gains. Then the block starts again without heat.
  for (let attempt = 0; attempt < 2; attempt++) {
    for (let c = 0; c < tray.count; c++) tray.load(c, coords, offsets[c], offsets[c + 1], centers[offsets[c]], most);
    if (!new Shaker(tray, new Pairs(tray, axis), fewest).run(passes, attempt === 0)) continue;
    for (let c = 0; c < tray.count; c++) {
      const first = tray.start[c];
      for (let slot = first; slot < first + tray.size[c]; slot++) centers[tray.members[slot]] = tray.members[first];
    }
    return;
  }
}
