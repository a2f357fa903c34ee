import { COMMA, CR, DOT, LF, MINUS, PLUS, QUOTE, SPACE, TAB, ZERO } from "../bytes.js";
import { cellText } from "../cells.js";
import { NUMBER_BYTES, printNumber } from "../numbers/print.js";
import type { Output, OutputColumn } from "../output.js";
import type { Cell } from "../types.js";
import { counted } from "../wording.js";
import { wouldRunAsFormula } from "./formula.js";
import { RecordScanner } from "./records.js";
import { CsvTable, type RowWindow } from "./table.js";

export interface CsvOptions {
  format: "csv" | "tsv";
  /** False for every piece of a file but the first. */
  header?: boolean;
  /** False where a byte-order mark would be in the way, as in a pipe. */
  allowMark?: boolean;
}

const CHUNK = 2 ** 20;
const encoder = new TextEncoder();
const BOOLEANS = [encoder.encode("false"), encoder.encode("true")];

/** Bytes at which copying stops for a closer look: those that can start a formula (0xef starts the full-width ones). */
const NOTABLE = new Uint8Array(256);
for (const byte of [...encoder.encode("=+-@"), 0xef]) NOTABLE[byte] = 1;

/** CSV from CSV keeps the input's delimiter, decimal mark and line end, so it opens wherever the input did. */
export function* csvChunks(output: Output, options: CsvOptions): Generator<Uint8Array> {
  const { table, columns } = output;
  const writer = new CsvWriter(output, options.format);
  if (options.header ?? true) writer.header(options.allowMark ?? true);
  if (table instanceof CsvTable && writer.canCopy(table)) {
    for (const window of table.windows()) {
      writer.copyRows(table, window);
      yield writer.take();
    }
  } else {
    for (let row = 0; row < table.rowCount; row++) {
      writer.row(row, columns, 0);
      if (writer.length >= CHUNK) yield writer.take();
    }
  }
  yield writer.take();
  if (writer.guarded > 0) {
    output.onNotice?.(
      `Put ' before ${counted(writer.guarded, "cell")} that a spreadsheet would run as a formula. ` +
        "--no-formula-guard writes such text as it is.",
    );
  }
}

class CsvWriter {
  length = 0;
  guarded = 0;
  private out = new Uint8Array(2 ** 16);
  private readonly delimiter: number;
  private readonly mark: number;
  private readonly crlf: boolean;
  private readonly marked: boolean;
  private readonly needsQuotes: RegExp;

  constructor(
    private readonly output: Output,
    format: "csv" | "tsv",
  ) {
    const head = output.table instanceof CsvTable ? output.table.head : undefined;
    const kept = head && head.delimiter !== TAB && head.delimiter !== SPACE ? head.delimiter : COMMA;
    this.delimiter = format === "tsv" ? TAB : kept;
    this.mark = head?.decimal?.mark === "," && this.delimiter !== COMMA ? COMMA : DOT;
    this.crlf = head?.lineEnd === "\r\n";
    this.marked = head?.marked ?? output.table.format === "xlsx";
    this.needsQuotes = new RegExp(`["\\r\\n\\x${this.delimiter.toString(16).padStart(2, "0")}]`);
  }

  take(): Uint8Array {
    const chunk = this.out.slice(0, this.length);
    this.length = 0;
    return chunk;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.out.length) return;
    const larger = new Uint8Array(2 * (this.length + bytes));
    larger.set(this.out.subarray(0, this.length));
    this.out = larger;
  }

  header(allowMark: boolean): void {
    if (allowMark && this.marked) this.length = encoder.encodeInto("\ufeff", this.out).written;
    const names = this.output.columns.map(({ name }) => ({ name, source: -1, value: () => name }));
    this.row(0, names, 0);
  }

  /** Writes the cells from column `first` on, and the line end. */
  row(row: number, columns: readonly OutputColumn[], first: number): void {
    for (let i = first; i < columns.length; i++) {
      this.reserve(NUMBER_BYTES + 1);
      if (i > 0) this.out[this.length++] = this.delimiter;
      const { numbers, type } = columns[i];
      if (numbers) this.number(numbers[row], type === "boolean");
      else this.cell(columns[i].value(row));
    }
    this.reserve(2);
    if (this.crlf) this.out[this.length++] = CR;
    this.out[this.length++] = LF;
  }

  private number(value: number, isBoolean: boolean): void {
    if (Number.isNaN(value)) return;
    if (isBoolean) {
      const word = BOOLEANS[value === 0 ? 0 : 1];
      for (let i = 0; i < word.length; i++) this.out[this.length++] = word[i];
    } else this.length = printNumber(this.out, this.length, value, this.mark);
  }

  private cell(cell: Cell): void {
    if (typeof cell === "number") {
      this.number(cell, false);
      return;
    }
    let text = cellText(cell);
    if (this.output.formulaGuard && wouldRunAsFormula(text)) {
      text = `'${text}`;
      this.guarded++;
    }
    if (this.needsQuotes.test(text)) text = `"${text.replaceAll('"', '""')}"`;
    this.reserve(3 * text.length);
    let ascii = 0;
    for (; ascii < text.length && text.charCodeAt(ascii) < 128; ascii++)
      this.out[this.length++] = text.charCodeAt(ascii);
    if (ascii < text.length)
      this.length += encoder.encodeInto(text.slice(ascii), this.out.subarray(this.length)).written;
  }

  /** Whether each output row starts with the input's record, byte for byte. */
  canCopy(table: CsvTable): boolean {
    const isKept = (_: string, i: number): boolean => this.output.columns[i]?.source === i;
    return table.head.delimiter === this.delimiter && table.head.quotes && table.columns.every(isKept);
  }

  copyRows(table: CsvTable, { data, offset, first, end }: RowWindow): void {
    const { columns } = this.output;
    const width = table.columns.length;
    const scanner = new RecordScanner(table.head);
    for (let row = first; row < end; row++) {
      const start = (table.starts[row] - offset) | 0;
      const limit = (table.starts[row + 1] - offset) | 0;
      this.reserve(limit - start);
      // Only a quote can hide a line end, so the grammar is needed for few rows.
      let isCopied = table.isRegular && this.copy(data, start, limit, true);
      if (!isCopied) {
        scanner.scan(data, start);
        isCopied = scanner.fieldCount === width && this.copy(data, start, scanner.end, false);
      }
      this.row(row, columns, isCopied ? width : 0);
    }
  }

  /**
   * Copies bytes up to `end`, or up to the first line end if `toLineEnd`. Copies nothing and returns false if a field
   * may be a formula, or if a quote makes that line end doubtful.
   */
  private copy(data: Uint8Array, start: number, end: number, toLineEnd: boolean): boolean {
    const { out } = this;
    const guards = this.output.formulaGuard;
    let at = this.length;
    for (let i = start; i < end; i++) {
      const byte = data[i];
      if (byte <= QUOTE) {
        if (toLineEnd && byte === QUOTE) return false;
        if (toLineEnd && (byte === LF || byte === CR)) break;
      } else if (NOTABLE[byte] === 1 && guards && this.mayStartFormula(data, start, i, end)) return false;
      out[at++] = byte;
    }
    this.length = at;
    return true;
  }

  /** May say yes wrongly, which only sends the row through `cell`. */
  private mayStartFormula(data: Uint8Array, start: number, at: number, end: number): boolean {
    const { delimiter } = this;
    for (let i = at - 1; i >= start && data[i] !== delimiter; i--) {
      if (data[i] > QUOTE && data[i] < 128) return false;
    }
    if (data[at] !== MINUS && data[at] !== PLUS) return true;
    const isQuoted = at > start && data[at - 1] !== delimiter;
    let i = at + 1;
    while (i < end && data[i] !== delimiter && ((data[i] - ZERO) >>> 0 <= 9 || data[i] === DOT || data[i] === COMMA))
      i++;
    if (isQuoted && i < end) {
      if (data[i] !== QUOTE) return true;
      i++;
    }
    return i < end && data[i] !== delimiter && data[i] !== LF && data[i] !== CR;
  }
}
