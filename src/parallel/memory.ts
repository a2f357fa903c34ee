interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike): T;
}

/** Pages that are not cross-origin isolated have no shared memory, and so run on one thread. */
export const CAN_SHARE_MEMORY: boolean = typeof SharedArrayBuffer === "function";

let bytesAllocated = 0;

/** A zeroed typed array that workers can read and write in place, where the platform allows it. */
export function allocate<T>(Type: ArrayType<T>, length: number): T {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  bytesAllocated += bytes;
  return new Type(CAN_SHARE_MEMORY ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
}

/** All that `allocate` has handed out on this thread. */
export function allocatedSoFar(): number {
  return bytesAllocated;
}

/** Just over the growth in plain buffers at which V8 collects its old objects. */
const BALLAST_BYTES = 65 << 20;
let bytesAnswered = 0;

/**
 * For a worker, given the `allocatedSoFar` of the thread that it serves. Shared memory is freed once every thread has
 * collected its views, but does not count towards starting a collection, so a worker would keep each call's arrays.
 * A plain buffer does count, and takes no memory as long as nothing is written to it.
 * With Node 20, twenty calls on a million points peak at 260 MB this way, and at 810 MB otherwise.
 */
export function promptCollection(allocated: number): ArrayBuffer | undefined {
  if (allocated - bytesAnswered < BALLAST_BYTES) return undefined;
  bytesAnswered = allocated;
  return new ArrayBuffer(BALLAST_BYTES);
}

/** Whether an array is as `allocate` makes them, so that tasks may write to it. */
export function isShared(array: Int32Array): boolean {
  return !CAN_SHARE_MEMORY || array.buffer instanceof SharedArrayBuffer;
}

/** Smaller arrays are not worth keeping. */
const LEAST_RECYCLED = 1 << 14;

/** Held weakly, so the garbage collector takes what no stage asks for again. */
let spares: WeakRef<Int32Array>[] = [];

/** Like `allocate`, but may reuse an array that was recycled. The first touch of fresh memory costs more than most stages. */
export function borrow(length: number): Int32Array {
  const spare = sparesOf(length).at(0);
  spares = spares.filter((reference) => ![spare, undefined].includes(reference.deref()));
  return spare?.fill(0) ?? allocate(Int32Array, length);
}

export function sparesOf(length: number): Int32Array[] {
  return spares.flatMap((reference) => reference.deref() ?? []).filter((array) => array.length === length);
}

/** Hands back borrowed arrays that no thread will use again. */
export function recycle(...arrays: Int32Array[]): void {
  for (const array of new Set(arrays)) if (array.length >= LEAST_RECYCLED) spares.push(new WeakRef(array));
}

/** A longer copy, in memory that is not shared. */
export function grown<T extends Int32Array | Float64Array | Uint8Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** A copy that workers can write to. */
export function sharedCopy(values: Int32Array): Int32Array {
  const copy = allocate(Int32Array, values.length);
  copy.set(values);
  return copy;
}
