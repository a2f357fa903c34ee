import { InputError } from "../../errors.js";
import { type Bytes, QUOTE, SPACE, TAB } from "../bytes.js";
import type { Utf8Text } from "../encoding.js";
import { countFooterRows, FOOT_ROWS, noteSkipped } from "../layout.js";
import { numberedName } from "../memory-table.js";
import { scanNumber } from "../numbers/scan.js";
import type { OnNotice, ReadOptions, Table } from "../types.js";
import { counted } from "../wording.js";
import { mayBeFormula } from "./formula.js";
import { type CsvHead, checkWidth, readCsvHead } from "./head.js";
import { RecordScanner, skipSpaces } from "./records.js";
import { type CsvRange, RecordWalker } from "./walk.js";

/** Rows `first` to `end − 1`, whose bytes are `data`. Row `r` starts at `starts[r] − offset`. */
export interface RowWindow {
  data: Uint8Array;
  offset: number;
  first: number;
  end: number;
}

/** A field may need the formula guard. */
export const FORMULA = 1;
/** The row has too few or too many fields, or is followed by a blank row that has delimiters or spaces. */
export const IRREGULAR = 2;

const WINDOW = 2 ** 20;

export function readCsv(text: Utf8Text, name: string, options: ReadOptions): CsvTable {
  const head = readCsvHead(text, name, options);
  return new CsvTable(text.bytes, head, head.body, options.onNotice);
}

function hasSuspectField(data: Uint8Array, { bounds, fieldCount }: RecordScanner): boolean {
  for (let i = 0; i < fieldCount; i++) if (mayBeFormula(data, bounds[i], bounds[i + 1] - 1)) return true;
  return false;
}

/** A file, or a range of one, kept as its bytes and the offset of each row. Cells are parsed when they are asked for. */
export class CsvTable implements Table {
  readonly name: string;
  readonly format: "csv" | "tsv";
  readonly columns: string[];
  readonly hasHeader: boolean;
  readonly lineNoun = "line";
  readonly decimal: Table["decimal"];
  rowCount = 0;
  /** The offset of each row, and then of the end of the last. Blank lines may lie between rows. */
  starts = new Float64Array(1024);
  /** For each row, the reasons why it cannot simply be copied to the output. */
  oddities = new Uint8Array(1024);
  /** The rows at which line − row changes, and that difference from there on. Most files have one entry. */
  private readonly shiftRows: number[] = [];
  private readonly shifts: number[] = [];
  private readonly scanner: RecordScanner;
  private scannedRow = -1;
  private scannedData: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly bytes: Bytes,
    readonly head: CsvHead,
    range: CsvRange,
    onNotice?: OnNotice,
  ) {
    this.name = head.name;
    this.format = head.delimiter === TAB ? "tsv" : "csv";
    this.columns = [...head.columns];
    this.hasHeader = head.hasHeader;
    this.decimal = head.decimal;
    this.scanner = new RecordScanner(head);
    const raggedRows = this.indexRows(range);
    if (range.end === head.body.end) this.dropFooter(onNotice);
    if (raggedRows.length > 0 && raggedRows[0] < this.rowCount) throw this.raggedError(raggedRows[0]);
  }

  /** Returns the first rows with too few or too many fields, which are an error unless they prove to be a footer. */
  private indexRows(range: CsvRange): number[] {
    const walker = new RecordWalker(this.bytes, this.name, this.head, range);
    const { scanner } = walker;
    const width = this.columns.length;
    const raggedRows: number[] = [];
    let shift = -1;
    let row = 0;
    for (; walker.advance(); row++) {
      if (row + 2 > this.starts.length) this.grow((walker.start - range.start) / (range.end - range.start));
      this.starts[row] = walker.start;
      if (walker.line - row !== shift) {
        shift = walker.line - row;
        this.shiftRows.push(row);
        this.shifts.push(shift);
      }
      if (walker.passedBlank && row > 0) this.oddities[row - 1] |= IRREGULAR;
      if (hasSuspectField(walker.data, scanner)) this.oddities[row] = FORMULA;
      if (scanner.fieldCount === width) continue;
      this.oddities[row] |= IRREGULAR;
      if (scanner.fieldCount > width && scanner.isBlank(walker.data, width)) continue;
      checkWidth(scanner.fieldCount, walker.line, this.name);
      if (this.head.ragged) {
        while (this.columns.length < scanner.fieldCount) this.columns.push(numberedName(this.columns.length));
      } else if (raggedRows.push(row) > FOOT_ROWS) throw this.raggedError(raggedRows[0]);
    }
    if (walker.passedBlank && row > 0) this.oddities[row - 1] |= IRREGULAR;
    this.starts[row] = range.end;
    this.rowCount = row;
    return raggedRows;
  }

  /** Makes room for as many rows as the share of the bytes read so far suggests. */
  private grow(share: number): void {
    const { starts, oddities } = this;
    const capacity = Math.ceil(starts.length * Math.min(Math.max(1.1 / share, 1.25), 1024));
    this.starts = new Float64Array(capacity);
    this.starts.set(starts);
    this.oddities = new Uint8Array(capacity);
    this.oddities.set(oddities);
  }

  private dropFooter(onNotice?: OnNotice): void {
    const count = Math.min(this.rowCount, FOOT_ROWS);
    const rows = Array.from({ length: count }, (_, i) => {
      const row = this.rowCount - count + i;
      return { cells: this.scanner.fields(this.scanRow(row)), line: this.lineOf(row) };
    });
    const footer = rows.slice(count - countFooterRows(rows, this.columns));
    noteSkipped(footer, "totals or notes at the end", { name: this.name, noun: "line", onNotice });
    this.rowCount -= footer.length;
  }

  private raggedError(row: number): InputError {
    this.scanRow(row);
    const { fieldCount } = this.scanner;
    const isLong = fieldCount > this.columns.length;
    return new InputError(
      `Line ${this.lineOf(row)} of ${this.name} has ${counted(fieldCount, "field")}, but the ` +
        `${this.hasHeader ? "header" : "first row"} has ${this.columns.length}. ` +
        (isLong ? "A value may hold the delimiter and need quotes. " : "") +
        `Pass --ragged to ${isLong ? "keep the extra fields in new columns" : "leave the missing fields empty"}, ` +
        "or --delimiter if the fields are split wrongly.",
    );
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

  private scanRow(row: number): Uint8Array {
    if (row !== this.scannedRow) {
      this.scannedData = this.bytes.read(this.starts[row], this.starts[row + 1]);
      this.scannedRow = row;
      this.scanner.scan(this.scannedData, 0);
    }
    return this.scannedData;
  }

  text(row: number, column: number): string {
    return this.scanner.field(this.scanRow(row), column);
  }

  value(row: number, column: number): string {
    return this.text(row, column);
  }

  *windows(): Generator<RowWindow> {
    const { starts, rowCount } = this;
    for (let first = 0, end = 1; first < rowCount; first = end++) {
      while (end < rowCount && starts[end] - starts[first] < WINDOW) end++;
      yield { data: this.bytes.read(starts[first], starts[end]), offset: starts[first], first, end };
    }
  }

  plainNumbers(columns: readonly number[]): Float64Array[] {
    const numbers = columns.map(() => new Float64Array(this.rowCount));
    const scanner = new RecordScanner(this.head);
    for (const window of this.windows()) this.scanNumbers(window, scanner, columns, numbers);
    return numbers;
  }

  private scanNumbers(
    window: RowWindow,
    scanner: RecordScanner,
    columns: readonly number[],
    out: Float64Array[],
  ): void {
    const { data, offset } = window;
    const mark = (this.decimal?.mark ?? ".").charCodeAt(0);
    const fields = columns.reduce((most, column) => Math.max(most, column + 1), 0);
    for (let row = window.first; row < window.end; row++) {
      scanner.scan(data, (this.starts[row] - offset) | 0, fields);
      const { bounds, fieldCount } = scanner;
      for (let i = 0; i < columns.length; i++) {
        const column = columns[i];
        let end = column < fieldCount ? bounds[column + 1] - 1 : 0;
        let start = column < fieldCount ? skipSpaces(data, bounds[column], end) : 0;
        while (end > start && data[end - 1] === SPACE) end--;
        if (end - start > 1 && data[start] === QUOTE && data[end - 1] === QUOTE) {
          start++;
          end--;
        }
        out[i][row] = scanNumber(data, start, end, mark);
      }
    }
  }
}
