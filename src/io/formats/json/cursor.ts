// Finds where JSON values start and end, so that `JSON.parse` can take a file of any size one row at a time.
import { InputError } from "../../../errors.js";
import { bytesInMemory, COMMA, decodeUtf8, lineAt, QUOTE, SPACE } from "../../files/bytes.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { orderedRecord } from "../../table/records.js";
import type { Cell } from "../../types.js";
import { quoted } from "../../wording.js";

export const OPEN_ARRAY = 91;
export const OPEN_OBJECT = 123;
const BACKSLASH = 92;
const COLON = 58;
/** In ASCII, each closing bracket is two after its opening one. */
const TO_CLOSING = 2;

/** `JSON.parse` would round such a number, or move such a key to the front. */
const NEEDS_CARE = /(?:^|[:,[\s])-?\d{16}|"\d+"\s*:/;

export class JsonCursor {
  at = 0;

  constructor(
    readonly data: Uint8Array,
    readonly name: string,
  ) {}

  /** Moves past white space and returns the next byte; −1 at the end. */
  peek(): number {
    while (this.at < this.data.length && this.data[this.at] <= SPACE) this.at++;
    return this.at < this.data.length ? this.data[this.at] : -1;
  }

  /** Moves past a value without checking more than its brackets and quotes. */
  skip(): void {
    const { data } = this;
    this.peek();
    let depth = 0;
    for (let i = this.at; i < data.length; i++) {
      const byte = data[i];
      const isClosing = byte === OPEN_ARRAY + TO_CLOSING || byte === OPEN_OBJECT + TO_CLOSING;
      if (depth === 0 && (isClosing || byte === COMMA || byte <= SPACE)) {
        if (i === this.at) throw this.invalid("a value");
        this.at = i;
        return;
      }
      if (byte === QUOTE) {
        for (i++; i < data.length && data[i] !== QUOTE; i++) if (data[i] === BACKSLASH) i++;
        if (i >= data.length) throw this.error("has a text whose quote is never closed");
      } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) {
        if (++depth > LIMITS.nesting) throw this.error(`nests deeper than the limit of ${LIMITS.nesting} levels`, i);
      } else if (isClosing) depth--;
      else continue;
      if (depth === 0) {
        this.at = i + 1;
        return;
      }
    }
    if (depth > 0) throw this.error("ends early, or has a bracket that is never closed, in the value that starts");
    if (this.at >= data.length) throw this.invalid("a value");
    this.at = data.length;
  }

  /** Stops at each item of the array here. The caller moves past the item. */
  *items(): Generator<void> {
    const closing = this.peek() + TO_CLOSING;
    for (this.at++; this.peek() !== closing; ) {
      yield;
      if (this.peek() === COMMA) this.at++;
      else if (this.peek() !== closing) throw this.invalid(`"," or "${String.fromCharCode(closing)}"`);
    }
    this.at++;
  }

  /** Stops at the value of each member of the object here, and gives its key. The caller moves past the value. */
  *members(): Generator<string> {
    for (const _ of this.items()) {
      if (this.peek() !== QUOTE) throw this.invalid("a name in double quotes");
      const key = this.value() as string;
      if (this.peek() !== COLON) throw this.invalid('":"');
      this.at++;
      yield key;
    }
  }

  /** Undefined for no offset. */
  valueAt(offset: number | undefined): Cell {
    if (offset === undefined) return undefined;
    this.at = offset;
    return this.value();
  }

  *itemsAt(offset: number): Generator<Cell> {
    this.at = offset;
    for (const _ of this.items()) yield this.value();
  }

  /** The first byte of the first item of the array at this offset. Undefined if there is no array. */
  firstItemIn(offset: number | undefined): number | undefined {
    if (offset === undefined || this.data[offset] !== OPEN_ARRAY) return undefined;
    this.at = offset + 1;
    return this.peek();
  }

  /** The offset of each member's value. */
  membersAt(offset: number): Map<string, number> {
    const offsets = new Map<string, number>();
    this.at = offset;
    for (const key of this.members()) {
      this.peek();
      offsets.set(key, this.at);
      this.skip();
    }
    return offsets;
  }

  /** Parses the value here. Long integers become bigints, and the NaN that Python writes becomes null. */
  value(): Cell {
    const first = this.peek();
    const start = this.at;
    this.skip();
    if (this.at - start > LIMITS.recordBytes) {
      throw this.error(`has a value over the limit of ${mebibytes(LIMITS.recordBytes)} for a row`, start);
    }
    const text = decodeUtf8(this.data, start, this.at);
    const isNested = first === OPEN_ARRAY || first === OPEN_OBJECT;
    if (!isNested && /^-?\d{16,400}$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text);
    if (!isNested && /^(?:NaN|-?Infinity)$/.test(text)) return null;
    try {
      if (!isNested || !NEEDS_CARE.test(text)) return JSON.parse(text);
    } catch {
      // Going down into the value finds the exact place of the fault.
    }
    this.at = start;
    if (first === OPEN_ARRAY) return Array.from(this.items(), () => this.value());
    if (first !== OPEN_OBJECT) throw this.invalid("a value");
    return orderedRecord(Array.from(this.members(), (key) => [key, this.value()]));
  }

  invalid(expected: string): InputError {
    const found = decodeUtf8(this.data.subarray(this.at, this.at + 24)).split(/[\r\n]/)[0];
    return this.error(`is not valid JSON: expected ${expected} but found ${found ? quoted(found) : "the end"}`);
  }

  private error(problem: string, offset = this.at): InputError {
    return new InputError(`${this.name} ${problem} at line ${lineAt(bytesInMemory(this.data), offset)}.`);
  }
}
