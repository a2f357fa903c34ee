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
