// Selection and sorting of ids by a parallel array of keys. Both partition without branching on the keys, which is
// about three times as fast on keys in random order.
import { scramble } from "../random.js";

const INSERTION_SORT_SIZE = 6;

/** Moves the entries of [start, end) whose key is below `pivot` to the front, and returns where they end. */
export function partitionBelow(keys: Float64Array, ids: Int32Array, start: number, end: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const id = ids[i];
    keys[i] = keys[boundary];
    ids[i] = ids[boundary];
    keys[boundary] = key;
    ids[boundary] = id;
    boundary += +(key < pivot);
  }
  return boundary;
}

/** Moves the entries whose key equals `pivot`, the least of [start, end), to the front, and returns where they end. */
function gatherTies(keys: Float64Array, ids: Int32Array, start: number, end: number, pivot: number): number {
  let boundary = start;
  for (let i = start; i < end; i++) {
    if (keys[i] !== pivot) continue;
    const id = ids[i];
    keys[i] = keys[boundary];
    ids[i] = ids[boundary];
    keys[boundary] = pivot;
    ids[boundary++] = id;
  }
  return boundary;
}

/** The median of three keys at scattered places, so that sorted or periodic input is no worst case. */
function choosePivot(keys: Float64Array, start: number, end: number): number {
  const third = ((end - start) / 3) | 0;
  const offset = (scramble(start + end) >>> 1) % third;
  const a = keys[start + offset];
  const b = keys[start + third + offset];
  const c = keys[end - 1 - offset];
  if (a < b === b < c) return b;
  return b < a === a < c ? a : c;
}

function insertionSort(keys: Float64Array, ids: Int32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = keys[i];
    const id = ids[i];
    let j = i;
    for (; j > start && keys[j - 1] > key; j--) {
      keys[j] = keys[j - 1];
      ids[j] = ids[j - 1];
    }
    keys[j] = key;
    ids[j] = id;
  }
}

/** Rearranges [start, end) so that position `rank` holds what sorting would put there, with no larger key before it. */
export function selectByKey(keys: Float64Array, ids: Int32Array, start: number, end: number, rank: number): void {
  while (end - start > INSERTION_SORT_SIZE) {
    const pivot = choosePivot(keys, start, end);
    const boundary = partitionBelow(keys, ids, start, end, pivot);
    if (boundary === start) {
      start = gatherTies(keys, ids, start, end, pivot);
      if (rank < start) return;
    } else if (rank < boundary) end = boundary;
    else start = boundary;
  }
  insertionSort(keys, ids, start, end);
}

/** Sorts [start, end) by rising key. */
export function sortByKey(keys: Float64Array, ids: Int32Array, start: number, end: number): void {
  while (end - start > INSERTION_SORT_SIZE) {
    const pivot = choosePivot(keys, start, end);
    const boundary = partitionBelow(keys, ids, start, end, pivot);
    if (boundary === start) start = gatherTies(keys, ids, start, end, pivot);
    else {
      sortByKey(keys, ids, start, boundary);
      start = boundary;
    }
  }
  insertionSort(keys, ids, start, end);
}
