import type { Memory } from "./arena.js";

/** A set of small integers with constant-time changes. */
export class IndexSet {
  readonly items: Int32Array;
  size = 0;
  private readonly positions: Int32Array;

  constructor(memory: Memory, capacity: number) {
    this.items = memory.takeInts(capacity);
    this.positions = memory.takeInts(capacity);
  }

  has(item: number): boolean {
    return this.positions[item] > 0;
  }

  add(item: number): void {
    this.items[this.size++] = item;
    this.positions[item] = this.size;
  }

  delete(item: number): void {
    const last = this.items[--this.size];
    this.items[this.positions[item] - 1] = last;
    this.positions[last] = this.positions[item];
    this.positions[item] = 0;
  }
}
