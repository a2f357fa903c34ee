import { InputError } from "../../../errors.js";
import type { Bytes } from "../../files/bytes.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { RecordScanner, type Syntax } from "./records.js";
import { joinsRows } from "./stray-quotes.js";

/** A run of whole records, and the line on which it starts. */
export interface CsvRange {
  start: number;
  end: number;
  line: number;
}

const WINDOW = 2 ** 20;

/** Visits the records of a range that are not blank, holding only a window of the bytes. */
export class RecordWalker {
  readonly scanner: RecordScanner;
  /** The window that `scanner`'s offsets refer to. */
  data: Uint8Array = new Uint8Array(0);
  /** The current record's offset in the file, and its first line. */
  start = 0;
  line = 0;
  /** Whether the last move passed a blank record that was more than a line end. */
  passedBlank = false;
  private windowStart: number;
  private at = 0;
  private nextLine: number;

  constructor(
    private readonly bytes: Bytes,
    private readonly name: string,
    private readonly syntax: Syntax,
    private readonly range: CsvRange,
  ) {
    this.scanner = new RecordScanner(syntax);
    this.windowStart = range.start;
    this.nextLine = range.line;
  }

  /** Moves to the next record, and returns false if there is none. */
  advance(): boolean {
    const { scanner } = this;
    this.passedBlank = false;
    while (this.windowStart + this.at < this.range.end) {
      scanner.scan(this.data, this.at);
      // A record that touches the window's end may go on, if only by the LF of a CRLF.
      if (scanner.next >= this.data.length && this.windowStart + this.data.length < this.range.end) {
        this.moveWindow();
        continue;
      }
      this.start = this.windowStart + this.at;
      this.line = this.nextLine;
      this.nextLine += 1 + scanner.innerLines;
      this.at = scanner.next;
      if (scanner.fault !== "") throw this.unclosedQuote();
      if (joinsRows(this.data, scanner, this.syntax)) {
        throw new InputError(
          `A quote that opens at line ${this.line} of ${this.name} closes only at line ${this.nextLine - 1}, and the ` +
            "lines look like separate rows. Pass --no-quotes if quotes are ordinary characters in this file.",
        );
      }
      if (!scanner.isBlank(this.data)) return true;
      if (scanner.end > scanner.bounds[0]) this.passedBlank = true;
    }
    return false;
  }

  private moveWindow(): void {
    const held = this.data.length - this.at;
    if (held > LIMITS.recordBytes) {
      this.line = this.nextLine;
      if (this.scanner.fault !== "") throw this.unclosedQuote();
      const limit = mebibytes(LIMITS.recordBytes);
      throw new InputError(`Line ${this.line} of ${this.name} is longer than the limit of ${limit} for a row.`);
    }
    const size = Math.min(Math.max(WINDOW, 2 * held), LIMITS.recordBytes + 2);
    this.windowStart += this.at;
    this.data = this.bytes.read(this.windowStart, Math.min(this.windowStart + size, this.range.end));
    this.at = 0;
  }

  private unclosedQuote(): InputError {
    return new InputError(
      `A quote that opens at line ${this.line} of ${this.name} is not closed. ` +
        "Close it, or pass --no-quotes if quotes are ordinary characters in this file.",
    );
  }
}
