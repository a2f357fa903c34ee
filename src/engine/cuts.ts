// A tree of planes that cuts the embedded space into cells of about equal population. Equal points share a cell.
import { Random } from "../random.js";
import { identity } from "../space/kd-build.js";
import { partitionBelow, selectByKey } from "../space/select.js";
import type { Vectors } from "./batch.js";

/** A cell's number, or a plane with a unit normal. Vectors whose projection is below `at` are on its low side. */
export type Cuts = number | { normal: number[]; at: number; low: Cuts; high: Cuts };

export interface Box {
  low: number[];
  high: number[];
}

/** Two cells that face each other across a cut, near `anchor`. The borders of a plan form a tree over its cells. */
export interface Border {
  cells: [number, number];
  anchor: number[];
}

export interface CutPlan {
  cuts: Cuts;
  cellCount: number;
  borders: Border[];
}

/** This many sampled points stand for one cell, which balances cells to about 5%. */
export const SAMPLES_PER_CELL = 512;
const DIRECTION_TRIALS = 6;
/** This many points are enough to tell in which direction a set spreads most. */
const SPREAD_SAMPLE = 256;

function project(normal: readonly number[], coords: ArrayLike<number>, row: number): number {
  const dims = normal.length;
  let sum = 0;
  for (let axis = 0; axis < dims; axis++) sum += normal[axis] * coords[row * dims + axis];
  return sum;
}

export function cellOf(cuts: Cuts, coords: ArrayLike<number>, row: number): number {
  let node = cuts;
  while (typeof node !== "number") node = project(node.normal, coords, row) < node.at ? node.low : node.high;
  return node;
}

/** Adds every cell that a box may meet. */
export function cellsMeeting(cuts: Cuts, box: Box, found = new Set<number>()): Set<number> {
  if (typeof cuts === "number") return found.add(cuts);
  const { normal, at } = cuts;
  const corner = (sign: number) => normal.map((part, axis) => (part * sign > 0 ? box.high : box.low)[axis]);
  if (project(normal, corner(-1), 0) < at) cellsMeeting(cuts.low, box, found);
  if (project(normal, corner(1), 0) >= at) cellsMeeting(cuts.high, box, found);
  return found;
}

/** Adds every cell that a ball may meet. A Manhattan ball lies within the Euclidean one. */
export function cellsNear(cuts: Cuts, coords: Float64Array, row: number, range: number, found: Set<number>): void {
  if (typeof cuts === "number") found.add(cuts);
  else {
    const height = project(cuts.normal, coords, row) - cuts.at;
    if (height < range) cellsNear(cuts.low, coords, row, range, found);
    if (height >= -range) cellsNear(cuts.high, coords, row, range, found);
  }
}

/** How far a vector is from the nearest plane that bounds its cell. */
export function clearanceOf(cuts: Cuts, coords: Float64Array, row: number): number {
  let clearance = Infinity;
  for (let node = cuts; typeof node !== "number"; ) {
    const height = project(node.normal, coords, row) - node.at;
    clearance = Math.min(clearance, Math.abs(height));
    node = height < 0 ? node.low : node.high;
  }
  return clearance;
}

/** The box around balls. There must be at least one. */
export function boxAround({ coords, dims }: Vectors, radii?: Float64Array): Box {
  const low = new Array<number>(dims).fill(Infinity);
  const high = new Array<number>(dims).fill(-Infinity);
  for (let row = 0; row < coords.length / dims; row++) {
    for (let axis = 0; axis < dims; axis++) {
      low[axis] = Math.min(low[axis], coords[row * dims + axis] - (radii?.[row] ?? 0));
      high[axis] = Math.max(high[axis], coords[row * dims + axis] + (radii?.[row] ?? 0));
    }
  }
  return { low, high };
}

/** No point of the box is nearer to the vector than this, in either metric. */
export function gapTo({ low, high }: Box, coords: ArrayLike<number>, row: number): number {
  let gap = 0;
  for (let axis = 0; axis < low.length; axis++) {
    const value = coords[row * low.length + axis];
    gap = Math.max(gap, low[axis] - value, value - high[axis]);
  }
  return gap;
}

/**
 * Cuts a sample into at most `cells` cells. Without a seed the planes follow the axes. With one they slant at random,
 * so that they cross the planes of earlier plans and do not run along them.
 */
export function planCuts(sample: Vectors, cells: number, seed?: number): CutPlan {
  const { coords, dims } = sample;
  const ids = identity(new Int32Array(coords.length / dims));
  const keys = new Float64Array(ids.length);
  const random = seed === undefined ? undefined : new Random(seed);
  const borders: Border[] = [];
  let cellCount = 0;

  const split = (start: number, end: number, wanted: number): Cuts => {
    if (wanted < 2 || end - start < 2) return cellCount++;
    const normal = widestDirection(sample, ids.subarray(start, end), random);
    for (let i = start; i < end; i++) keys[i] = project(normal, coords, ids[i]);
    const rank = start + Math.floor(((end - start) * (wanted >> 1)) / wanted);
    selectByKey(keys, ids, start, end, rank);
    const at = cutValue(keys.subarray(start, end), keys[rank]);
    if (at === Infinity) return cellCount++;
    const middle = partitionBelow(keys, ids, start, end, at);
    const onPlane = ids[keys.indexOf(at, middle)];
    const share = Math.max(1, Math.min(wanted - 1, Math.round((wanted * (middle - start)) / (end - start))));
    const low = split(start, middle, share);
    const high = split(middle, end, wanted - share);
    const anchor = Array.from(coords.subarray(onPlane * dims, (onPlane + 1) * dims));
    borders.push({ cells: [cellOf(low, anchor, 0), cellOf(high, anchor, 0)], anchor });
    return { normal, at, low, high };
  };
  const cuts = split(0, ids.length, cells);
  return { cuts, cellCount, borders };
}

/** The pivot if some key is below it, and otherwise the next key above it, if any. */
function cutValue(keys: Float64Array, pivot: number): number {
  if (keys.some((key) => key < pivot)) return pivot;
  return keys.reduce((least, key) => (key > pivot && key < least ? key : least), Infinity);
}

function widestDirection({ coords, dims }: Vectors, ids: Int32Array, random?: Random): number[] {
  const along = (axis: number) => Array.from({ length: dims }, (_, other) => +(other === axis));
  const slanted = (draw: Random): number[] => {
    const [a, b] = [ids[draw.below(ids.length)], ids[draw.below(ids.length)]];
    const offset = along(0).map((_, axis) => coords[a * dims + axis] - coords[b * dims + axis]);
    const length = Math.hypot(...offset);
    return length > 0 ? offset.map((part) => part / length) : along(draw.below(dims));
  };
  const widestOf = (stride: number): number[] | undefined => {
    let [widest, widestSpread]: [number[] | undefined, number] = [undefined, 0];
    for (let trial = 0; trial < (random ? DIRECTION_TRIALS : dims); trial++) {
      const normal = random ? slanted(random) : along(trial);
      const origin = project(normal, coords, ids[0]);
      let [count, sum, squares] = [0, 0, 0];
      for (let i = 0; i < ids.length; i += stride, count++) {
        const offset = project(normal, coords, ids[i]) - origin;
        sum += offset / ids.length;
        squares += (offset / ids.length) ** 2;
      }
      const spread = squares - sum * (sum / count);
      if (spread > widestSpread) [widest, widestSpread] = [normal, spread];
    }
    return widest;
  };
  return widestOf(Math.ceil(ids.length / SPREAD_SAMPLE)) ?? widestOf(1) ?? along(0);
}
