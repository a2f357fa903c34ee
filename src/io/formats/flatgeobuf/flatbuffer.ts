// As much of FlatBuffers as FlatGeobuf needs. Every read is checked, and one out of bounds throws a `RangeError`.
import { decodeUtf8 } from "../../files/bytes.js";

/** A table, whose fields are found by their place in the schema. */
export class FlatTable {
  private readonly slots: number;

  constructor(
    readonly view: DataView,
    private readonly at: number,
  ) {
    this.slots = at - view.getInt32(at, true);
  }

  static root(view: DataView): FlatTable {
    return new FlatTable(view, view.getUint32(0, true));
  }

  /** Where a field lies; 0 if it is absent. */
  field(index: number): number {
    const slot = 4 + 2 * index;
    const offset = slot < this.view.getUint16(this.slots, true) ? this.view.getUint16(this.slots + slot, true) : 0;
    return offset && this.at + offset;
  }

  byte(index: number): number {
    const at = this.field(index);
    return at && this.view.getUint8(at);
  }

  private follow(at: number): number {
    return at + this.view.getUint32(at, true);
  }

  table(index: number): FlatTable | undefined {
    const at = this.field(index);
    return at ? new FlatTable(this.view, this.follow(at)) : undefined;
  }

  /** Where a vector's items start, and how many there are. */
  vector(index: number, itemBytes: number): { start: number; length: number } {
    const at = this.field(index);
    if (!at) return { start: 0, length: 0 };
    const start = this.follow(at) + 4;
    const length = this.view.getUint32(start - 4, true);
    if (start + length * itemBytes > this.view.byteLength) throw new RangeError("a list is cut short");
    return { start, length };
  }

  tables(index: number): FlatTable[] {
    const { start, length } = this.vector(index, 4);
    return Array.from({ length }, (_, i) => new FlatTable(this.view, this.follow(start + 4 * i)));
  }

  bytes(index: number): Uint8Array {
    const { start, length } = this.vector(index, 1);
    return new Uint8Array(this.view.buffer, this.view.byteOffset + start, length);
  }

  text(index: number): string {
    return decodeUtf8(this.bytes(index));
  }
}
