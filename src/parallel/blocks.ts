// Passes over whole arrays, block by block. The dearest is the first: the system maps each page of fresh memory when it
// is first written, which takes several times as long as filling it.
import { allocate, recycle, sparesOf } from "./memory.js";
import { inParallel, type Steps, type Task } from "./steps.js";

export type Range = readonly [start: number, end: number];

const PAGE_BYTES = 4096;
const BLOCK_BYTES = 1 << 19;

/** Cuts [0, count) into ranges of at most `size`. */
export function blocksOf(count: number, size: number): Range[] {
  return Array.from({ length: Math.ceil(count / size) }, (_, i) => [i * size, Math.min(count, (i + 1) * size)]);
}

/** Views of the arrays in equal blocks. Arrays of less than a block are not worth sharing out. */
function byteBlocks(arrays: readonly ArrayBufferView[]): Uint8Array[] {
  return arrays
    .filter(({ byteLength }) => byteLength > BLOCK_BYTES)
    .flatMap(({ buffer, byteOffset, byteLength }) =>
      blocksOf(byteLength, BLOCK_BYTES).map(([start, end]) => new Uint8Array(buffer, byteOffset + start, end - start)),
    );
}

function writePages(bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; at += PAGE_BYTES) bytes[at] = 0;
}

export const touchTask: Task<null, Uint8Array, void> = { name: "touch", run: (_, bytes) => writePages(bytes) };

/** Has all threads map the pages of arrays that are fresh from `allocate`, before one thread fills them. */
export function* touch(stage: string, ...arrays: ArrayBufferView[]): Steps<void> {
  const blocks = byteBlocks(arrays);
  if (blocks.length > 0) yield* inParallel(stage, touchTask, null, blocks);
}

/** The same for fresh arrays that workers cannot reach, as chores for the calling thread. */
export function touchingChores(...arrays: ArrayBufferView[]): (() => void)[] {
  return byteBlocks(arrays).map((bytes) => () => writePages(bytes));
}

/** Runs steps that will `borrow` up to `count` arrays of one length at once, and has those mapped and kept for them. */
export function* withStock<T>(stage: string, length: number, count: number, steps: Steps<T>): Steps<T> {
  if (length * Int32Array.BYTES_PER_ELEMENT <= BLOCK_BYTES) return yield* steps;
  const stock = sparesOf(length);
  const fresh = Array.from({ length: count - stock.length }, () => allocate(Int32Array, length));
  stock.push(...fresh);
  yield* touch(stage, ...fresh);
  recycle(...fresh);
  try {
    return yield* steps;
  } finally {
    // Until here, this list has kept the spares from the garbage collector.
    stock.length = 0;
  }
}
