interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike): T;
}

/** Pages that are not cross-origin isolated have no shared memory, and so run on one thread. */
export const CAN_SHARE_MEMORY: boolean = typeof SharedArrayBuffer === "function";

/** A zeroed typed array that workers can read and write in place, where the platform allows it. */
export function allocate<T>(Type: ArrayType<T>, length: number): T {
  const bytes = length * Type.BYTES_PER_ELEMENT;
  return new Type(CAN_SHARE_MEMORY ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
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
  const spare = spares.map((reference) => reference.deref()).find((array) => array?.length === length);
  spares = spares.filter((reference) => ![spare, undefined].includes(reference.deref()));
  return spare?.fill(0) ?? allocate(Int32Array, length);
}

/** Hands back borrowed arrays that no thread will use again. */
export function recycle(...arrays: Int32Array[]): void {
  for (const array of new Set(arrays)) if (array.length >= LEAST_RECYCLED) spares.push(new WeakRef(array));
}
