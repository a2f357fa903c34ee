import { TAB } from "../../files/bytes.js";
import { countFooterRows, FOOT_ROWS, noteSkipped } from "../../table/layout.js";
import type { OnNotice, Table } from "../../types.js";
import { decimalMarkOf, numberIn } from "./fields.js";
import type { CsvHead } from "./head.js";
import { RecordScanner } from "./records.js";
import type { RowIndex } from "./row-index.js";

/** Rows `first` to `end − 1`, whose bytes are `data`. Row `r` starts at `starts[r] − offset`. */
export interface RowWindow {
  data: Uint8Array;
  offset: number;
  first: number;
  end: number;
}

const WINDOW = 2 ** 20;

/** A file, or a range of one, kept as its bytes and the offset of each row. Cells are parsed when they are asked for. */
export class CsvTable implements Table {
  readonly name: string;
  readonly format: "csv" | "tsv";
  readonly columns: string[];
  readonly hasHeader: boolean;
  readonly lineNoun = "line";
  readonly untyped = true;
  readonly decimal: Table["decimal"];
  readonly head: CsvHead;
  rowCount: number;
  private readonly scanner: RecordScanner;
  private scannedRow = -1;
  private scannedData: Uint8Array = new Uint8Array(0);
  /** The numbers that were read along with the index. Each array goes to the first who asks, who may change it. */
  private readonly readAhead: Map<number, Float64Array>;

  constructor(
    readonly index: RowIndex,
    onNotice?: OnNotice,
  ) {
    const { head } = index;
    this.head = head;
    this.name = head.name;
    this.format = head.delimiter === TAB ? "tsv" : "csv";
    this.columns = index.columns;
    this.hasHeader = head.hasHeader;
    this.decimal = head.decimal;
    this.rowCount = index.rowCount;
    this.scanner = new RecordScanner(head);
    if (index.offset === head.body.end && !head.everyRow) this.dropFooter(onNotice);
    index.refuseRagged(this.rowCount);
    this.readAhead = new Map(
      index.numbers.splice(0).map((numbers, i) => [index.numeric[i], numbers.subarray(0, this.rowCount)]),
    );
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

  lineOf(row: number): number {
    return this.index.lineOf(row);
  }

  private scanRow(row: number): Uint8Array {
    if (row !== this.scannedRow) {
      const { bytes, starts } = this.index;
      this.scannedData = bytes.read(starts[row], starts[row + 1]);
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
    const { rowCount } = this;
    const { bytes, starts } = this.index;
    for (let first = 0, end = 1; first < rowCount; first = end++) {
      while (end < rowCount && starts[end] - starts[first] < WINDOW) end++;
      yield { data: bytes.read(starts[first], starts[end]), offset: starts[first], first, end };
    }
  }

  plainNumbers(columns: readonly number[]): Float64Array[] {
    const unread: number[] = [];
    const blanks: Float64Array[] = [];
    const numbers = columns.map((column) => {
      const known = this.readAhead.get(column);
      this.readAhead.delete(column);
      if (known) return known;
      unread.push(column);
      blanks.push(new Float64Array(this.rowCount));
      return blanks[blanks.length - 1];
    });
    if (unread.length > 0) for (const window of this.windows()) this.scanNumbers(window, unread, blanks);
    return numbers;
  }

  private scanNumbers({ data, offset, first, end }: RowWindow, columns: readonly number[], out: Float64Array[]): void {
    const { starts } = this.index;
    const scanner = new RecordScanner(this.head);
    const mark = decimalMarkOf(this.head);
    const fields = columns.reduce((most, column) => Math.max(most, column + 1), 0);
    for (let row = first; row < end; row++) {
      scanner.scan(data, (starts[row] - offset) | 0, fields);
      for (let i = 0; i < columns.length; i++) out[i][row] = numberIn(data, scanner, columns[i], mark);
    }
  }
}
