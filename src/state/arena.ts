/** Where zeroed arrays come from. */
export interface Memory {
  takeInts(length: number): Int32Array;
  takeFloats(length: number): Float64Array;
}

export const FRESH_MEMORY: Memory = {
  takeInts: (length) => new Int32Array(length),
  takeFloats: (length) => new Float64Array(length),
};

/** Zeroed arrays that last until the next `reset`. Allocating a dozen small ones would cost more than a typical repair. */
export class Arena implements Memory {
  private ints = new Int32Array(1 << 12);
  private floats = new Float64Array(1 << 11);
  private intsUsed = 0;
  private floatsUsed = 0;

  reset(): void {
    this.ints.fill(0, 0, this.intsUsed);
    this.floats.fill(0, 0, this.floatsUsed);
    this.intsUsed = 0;
    this.floatsUsed = 0;
  }

  takeInts(length: number): Int32Array {
    if (this.intsUsed + length > this.ints.length) this.ints = new Int32Array(2 * (this.intsUsed + length));
    this.intsUsed += length;
    return this.ints.subarray(this.intsUsed - length, this.intsUsed);
  }

  takeFloats(length: number): Float64Array {
    if (this.floatsUsed + length > this.floats.length) this.floats = new Float64Array(2 * (this.floatsUsed + length));
    this.floatsUsed += length;
    return this.floats.subarray(this.floatsUsed - length, this.floatsUsed);
  }
}
