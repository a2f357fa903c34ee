import { grown } from "../../../parallel/memory.js";
import type { Bytes } from "../../files/bytes.js";
import { FOOT_ROWS } from "../../table/layout.js";
import { numberedName } from "../../table/memory-table.js";
import { decimalMarkOf, FORMULA, hasSuspectField, IRREGULAR, numberIn } from "./fields.js";
import { type CsvHead, checkWidth } from "./head.js";
import { raggedError } from "./ragged.js";
import { RecordScanner } from "./records.js";
import type { Run } from "./runs.js";
import { type CsvRange, RecordWalker } from "./walk.js";

const FIRST_CAPACITY = 1024;
/** Less of a file than this says too little about the length of its other rows. */
const LEAST_TELLING_SHARE = 0.002;

/** Where the rows of a range lie. It grows from the top, record by record or by runs that tasks have scanned. */
export class RowIndex {
  readonly columns: string[];
  rowCount = 0;
  /** The offset of each row, and then that of the first record that is not indexed. Blank lines may lie between rows. */
  starts = new Float64Array(FIRST_CAPACITY);
  /** For each row, the reasons why it cannot simply be copied to the output. */
  oddities = new Uint8Array(FIRST_CAPACITY);
  /** The plain numbers in each of the columns `numeric`. */
  numbers: Float64Array[];
  /** The line at `offset`. */
  private line: number;
  /** The rows at which line − row changes, and that difference from there on. Most files have one entry. */
  private readonly shiftRows: number[] = [];
  private readonly shifts: number[] = [];
  /** The first rows with too few or too many fields, which are an error unless they prove to be a footer. */
  private readonly ragged: number[] = [];

  constructor(
    readonly bytes: Bytes,
    readonly head: CsvHead,
    readonly range: CsvRange,
    readonly numeric: readonly number[] = [],
  ) {
    this.columns = [...head.columns];
    this.numbers = numeric.map(() => new Float64Array(FIRST_CAPACITY));
    this.starts[0] = range.start;
    this.line = range.line;
  }

  /** All before this is indexed, and a record starts here. */
  get offset(): number {
    return this.starts[this.rowCount];
  }

  /** Adds the records that start before `until`. */
  walk(until = this.range.end): this {
    if (this.offset >= until) return this;
    const { head, numeric } = this;
    const walker = new RecordWalker(this.bytes, head.name, head, {
      start: this.offset,
      end: this.range.end,
      line: this.line,
    });
    const { scanner } = walker;
    const mark = decimalMarkOf(head);
    for (let row = this.rowCount; ; row = ++this.rowCount) {
      const hasRecord = walker.advance();
      if (walker.passedBlank && row > 0) this.oddities[row - 1] |= IRREGULAR;
      this.starts[row] = hasRecord ? walker.start : this.range.end;
      this.line = walker.line;
      if (!hasRecord || walker.start >= until) return this;
      this.reserve(1, walker.start);
      this.noteLine(row, walker.line);
      if (hasSuspectField(walker.data, scanner)) this.oddities[row] = FORMULA;
      for (let i = 0; i < numeric.length; i++) this.numbers[i][row] = numberIn(walker.data, scanner, numeric[i], mark);
      if (scanner.fieldCount !== head.columns.length) this.noteWidth(row, walker);
    }
  }

  /** Adds a run whose chunk starts at `offset`. */
  append({ starts, oddities, numbers, breaks }: Run): void {
    const { offset, rowCount: first } = this;
    const count = oddities.length;
    this.reserve(count, offset + starts[count]);
    this.noteLine(first, this.line);
    for (const [row, lines] of breaks) {
      this.line += lines;
      this.noteLine(first + row + 1, this.line + row + 1);
    }
    this.oddities.set(oddities, first);
    for (let row = 1; row <= count; row++) this.starts[first + row] = offset + starts[row];
    for (let i = 0, width = this.numbers.length; i < width; i++) {
      const column = this.numbers[i];
      for (let row = 0; row < count; row++) column[first + row] = numbers[row * width + i];
    }
    this.rowCount += count;
    this.line += count;
  }

  /** A later note on the same row overrules an earlier one. */
  private noteLine(row: number, line: number): void {
    if (this.shifts.length > 0 && this.shifts[this.shifts.length - 1] === line - row) return;
    this.shiftRows.push(row);
    this.shifts.push(line - row);
  }

  private noteWidth(row: number, { scanner, data, line }: RecordWalker): void {
    const { head, columns } = this;
    const { fieldCount } = scanner;
    this.oddities[row] |= IRREGULAR;
    if (fieldCount > head.columns.length && scanner.isBlank(data, head.columns.length)) return;
    checkWidth(fieldCount, line, head.name);
    if (head.ragged) while (columns.length < fieldCount) columns.push(numberedName(columns.length));
    else if (this.ragged.push(row) > FOOT_ROWS) this.refuseRagged(Infinity);
  }

  /** Makes room for more rows, and for as many in all as the share of the bytes up to `offset` suggests. */
  private reserve(more: number, offset: number): void {
    const needed = this.rowCount + more + 1;
    if (needed <= this.starts.length) return;
    const share = (offset - this.range.start) / (this.range.end - this.range.start);
    const capacity = Math.ceil(needed * (share < LEAST_TELLING_SHARE ? 16 : Math.max(1.1 / share, 1.25)));
    this.starts = grown(this.starts, capacity);
    this.oddities = grown(this.oddities, capacity);
    this.numbers = this.numbers.map((column) => grown(column, capacity));
  }

  /** Throws if any of the first `rowCount` rows has too few or too many fields. */
  refuseRagged(rowCount: number): void {
    if (!(this.ragged[0] < rowCount)) return;
    const [row] = this.ragged;
    const scanner = new RecordScanner(this.head);
    const fieldsOf = (index: number): string[] => {
      const data = this.bytes.read(this.starts[index], this.starts[index + 1]);
      scanner.scan(data, 0);
      return scanner.fields(data);
    };
    const first = Array.from({ length: Math.min(this.rowCount, FOOT_ROWS) }, (_, index) => fieldsOf(index));
    throw raggedError(this.head, { cells: fieldsOf(row), line: this.lineOf(row) }, first);
  }

  lineOf(row: number): number {
    let low = 0;
    for (let high = this.shiftRows.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.shiftRows[middle] <= row) low = middle;
      else high = middle - 1;
    }
    return row + this.shifts[low];
  }
}
