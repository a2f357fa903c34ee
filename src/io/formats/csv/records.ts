// The CSV grammar (RFC 4180) on bytes. Any of CR, LF and CRLF ends a record. As in spreadsheets, a quote opens a quoted
// field only at the field's start (or after spaces), and is an ordinary character elsewhere.
import { grown } from "../../../parallel/memory.js";
import { CR, decodeUtf8, LF, QUOTE, SPACE, TAB } from "../../files/bytes.js";

export interface Syntax {
  delimiter: number;
  quotes: boolean;
}

/** Splits one record at a time. After `scan`, field `i` lies between `bounds[i]` and `bounds[i + 1] − 1`. */
export class RecordScanner {
  bounds = new Int32Array(64);
  fieldCount = 0;
  /** Where the record's content ends, and where the next record starts. */
  end = 0;
  next = 0;
  /** Line breaks inside quoted fields. */
  innerLines = 0;
  /** `unclosed`: the data ended inside quotes. `stray`: a field that spans lines goes on after its closing quote. */
  fault: "" | "unclosed" | "stray" = "";
  private readonly delimiter: number;
  private readonly quote: number;
  /** Whether a run of delimiters counts as one, as between aligned columns. */
  private readonly merges: boolean;
  /** Digits and letters lie above every byte that the grammar cares about, unless the delimiter is among them. */
  private readonly highest: number;

  constructor({ delimiter, quotes }: Syntax) {
    this.delimiter = delimiter;
    this.quote = quotes ? QUOTE : -1;
    this.merges = delimiter === SPACE;
    this.highest = Math.max(delimiter, QUOTE);
  }

  /** With `fields`, it stops after that many, and only `bounds` and `fieldCount` are of use. */
  scan(data: Uint8Array, start: number, fields = -1): void {
    const { delimiter, quote, highest } = this;
    const length = data.length;
    let bounds = this.bounds;
    let count = 0;
    let i = start;
    bounds[0] = start;
    this.innerLines = 0;
    this.fault = "";
    for (; i < length; i++) {
      const byte = data[i];
      if (byte > highest) continue;
      if (byte === delimiter) {
        if (this.merges && (i === start || data[i - 1] === SPACE)) continue;
        if (count + 1 === fields) break;
        if (count + 3 > bounds.length) bounds = this.grow();
        bounds[++count] = i + 1;
      } else if (byte === LF || byte === CR) break;
      else if (byte === quote && skipSpaces(data, bounds[count], i) === i) i = this.skipQuoted(data, i);
    }
    if (!(this.merges && count > 0 && data[i - 1] === SPACE)) bounds[++count] = i + 1;
    this.fieldCount = count;
    this.end = i;
    this.next = i + 1 < length && data[i] === CR && data[i + 1] === LF ? i + 2 : Math.min(i + 1, length);
  }

  /** Returns the offset of the closing quote, or of the last byte. */
  private skipQuoted(data: Uint8Array, open: number): number {
    let lines = 0;
    for (let i = open + 1; i < data.length; i++) {
      const byte = data[i];
      if (byte > QUOTE) continue;
      if (byte === CR || (byte === LF && data[i - 1] !== CR)) lines++;
      if (byte !== QUOTE) continue;
      if (i + 1 < data.length && data[i + 1] === QUOTE) {
        i++;
        continue;
      }
      this.innerLines += lines;
      if (lines > 0 && i + 1 < data.length && ![this.delimiter, CR, LF, SPACE].includes(data[i + 1])) {
        this.fault = "stray";
      }
      return i;
    }
    this.fault = "unclosed";
    return data.length - 1;
  }

  private grow(): Int32Array<ArrayBuffer> {
    this.bounds = grown(this.bounds, 2 * this.bounds.length);
    return this.bounds;
  }

  /** Whether the record has nothing but white space and empty fields, from field `first` on. */
  isBlank(data: Uint8Array, first = 0): boolean {
    for (let i = this.bounds[first]; i < this.end; i++) {
      const byte = data[i];
      if (byte === this.quote && data[i + 1] === QUOTE && data[i + 2] !== QUOTE) i++;
      // 26 is the end-of-file mark of DOS.
      else if (byte !== this.delimiter && byte !== SPACE && byte !== TAB && byte !== 26) return false;
    }
    return true;
  }

  /** The text of a field; "" past the last one. */
  field(data: Uint8Array, index: number): string {
    if (index >= this.fieldCount) return "";
    const end = this.bounds[index + 1] - 1;
    const first = skipSpaces(data, this.bounds[index], end);
    if (first === end || data[first] !== this.quote) {
      return decodeUtf8(data, this.merges ? first : this.bounds[index], end);
    }
    let last = end - 1;
    while (data[last] === SPACE) last--;
    // With text after the closing quote, as in `"Big" Ben`, the quotes were part of the text.
    if (last === first || data[last] !== QUOTE) return decodeUtf8(data, this.bounds[index], end);
    return decodeUtf8(data, first + 1, last).replaceAll('""', '"');
  }

  fields(data: Uint8Array): string[] {
    return Array.from({ length: this.fieldCount }, (_, index) => this.field(data, index));
  }
}

export function skipSpaces(data: Uint8Array, start: number, end: number): number {
  let i = start;
  while (i < end && data[i] === SPACE) i++;
  return i;
}
