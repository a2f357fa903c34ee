// One step of building a kd-tree: choose a plane and move the points to its two sides.
import { scramble } from "../random.js";

/** Points that are being reordered, with the original index of each. */
export interface Rows {
  readonly dims: number;
  readonly coords: Float64Array;
  readonly order: Int32Array;
}

/**
 * Splits [start, end) at the mean of a sample, along the axis where the sample spreads most. That takes one pass where
 * a median takes several, tends to cut through gaps, and never parts equal points. Returns where the right side
 * starts, or `start` if all points share one position.
 */
export function splitRows(rows: Rows, start: number, end: number): number {
  const { dims, coords } = rows;
  const size = end - start;
  const samples = size > 4096 ? 128 : size > 256 ? 32 : 12;
  const stride = (size / samples) | 0;
  // A random row of each stratum, so that sorted or periodic input is sampled fairly.
  for (let s = 0; s < samples; s++) SAMPLE[s] = start + s * stride + (((scramble(start + s) >>> 16) * stride) >>> 16);
  let bestAxis = 0;
  let bestSpread = 0;
  let pivot = 0;
  for (let axis = 0; axis < dims; axis++) {
    let sum = 0;
    for (let s = 0; s < samples; s++) sum += coords[SAMPLE[s] * dims + axis];
    const mean = sum / samples;
    let spread = 0;
    for (let s = 0; s < samples; s++) spread += Math.abs(coords[SAMPLE[s] * dims + axis] - mean);
    if (spread > bestSpread) {
      bestAxis = axis;
      bestSpread = spread;
      pivot = mean;
    }
  }
  const middle = bestSpread > 0 ? partition(rows, start, end, bestAxis, pivot) : start;
  return middle > start && middle < end ? middle : splitExtent(rows, start, end);
}

const SAMPLE = new Int32Array(128);

/** For a sample of equal points: parts those points from the others, along the first axis where any differ. */
function splitExtent(rows: Rows, start: number, end: number): number {
  const { dims, coords } = rows;
  for (let axis = 0; axis < dims; axis++) {
    const common = coords[SAMPLE[0] * dims + axis];
    let hasLower = false;
    let nextHigher = Infinity;
    for (let i = start; i < end; i++) {
      const value = coords[i * dims + axis];
      if (value < common) hasLower = true;
      else if (value > common && value < nextHigher) nextHigher = value;
    }
    if (hasLower) return partition(rows, start, end, axis, common);
    if (nextHigher < Infinity) return partition(rows, start, end, axis, nextHigher);
  }
  return start;
}

/** Moves the rows below the pivot to the front, and returns where they end. */
export function partition(rows: Rows, start: number, end: number, axis: number, pivot: number): number {
  if (rows.dims === 2) return partition2(rows, start, end, axis, pivot);
  if (rows.dims === 3) return partition3(rows, start, end, axis, pivot);
  const { dims, coords, order } = rows;
  for (let low = start, high = end - 1; ; ) {
    while (low <= high && coords[low * dims + axis] < pivot) low++;
    while (low <= high && coords[high * dims + axis] >= pivot) high--;
    if (low > high) return low;
    for (let a = 0; a < dims; a++) {
      const value = coords[low * dims + a];
      coords[low * dims + a] = coords[high * dims + a];
      coords[high * dims + a] = value;
    }
    const id = order[low];
    order[low++] = order[high];
    order[high--] = id;
  }
}

// Short rows are cheaper to swap every time than to branch on, since the branch is a coin toss.

function partition2({ coords, order }: Rows, start: number, end: number, axis: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const isBelow = +(coords[2 * i + axis] < pivot);
    const x = coords[2 * i];
    const y = coords[2 * i + 1];
    const id = order[i];
    coords[2 * i] = coords[2 * boundary];
    coords[2 * i + 1] = coords[2 * boundary + 1];
    order[i] = order[boundary];
    coords[2 * boundary] = x;
    coords[2 * boundary + 1] = y;
    order[boundary] = id;
    boundary += isBelow;
  }
  return boundary;
}

function partition3({ coords, order }: Rows, start: number, end: number, axis: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const isBelow = +(coords[3 * i + axis] < pivot);
    const x = coords[3 * i];
    const y = coords[3 * i + 1];
    const z = coords[3 * i + 2];
    const id = order[i];
    coords[3 * i] = coords[3 * boundary];
    coords[3 * i + 1] = coords[3 * boundary + 1];
    coords[3 * i + 2] = coords[3 * boundary + 2];
    order[i] = order[boundary];
    coords[3 * boundary] = x;
    coords[3 * boundary + 1] = y;
    coords[3 * boundary + 2] = z;
    order[boundary] = id;
    boundary += isBelow;
  }
  return boundary;
}
