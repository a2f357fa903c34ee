import { COMMA, CR, DOT, LF, SPACE, TAB } from "../../files/bytes.js";
import { isGzipName } from "../../files/names.js";
import { NUMBER_BYTES, printNumber } from "../../numbers/print.js";
import type { Output, OutputColumn } from "../../output/plan.js";
import { cellText } from "../../table/cells.js";
import { wholeOf } from "../../table/subset.js";
import type { Cell } from "../../types.js";
import { counted } from "../../wording.js";
import { FORMULA, IRREGULAR } from "./fields.js";
import { wouldRunAsFormula } from "./formula.js";
import { CsvTable, type RowWindow } from "./table.js";

export interface CsvOptions {
  /** False for every piece of a file but the first. */
  header?: boolean;
  /** False where a byte-order mark would be in the way, as in a pipe. */
  allowMark?: boolean;
  /** Says that each chunk is done with before the next is asked for, so that one buffer can serve for all. */
  reuse?: boolean;
}

const CHUNK = 2 ** 20;
const encoder = new TextEncoder();
const BOOLEANS = [encoder.encode("false"), encoder.encode("true")];

export function writeCsv(output: Output, path: string): Iterable<Uint8Array> {
  return csvChunks(output, { allowMark: path !== "-", reuse: !isGzipName(path) });
}

/** CSV from CSV keeps the input's delimiter, decimal mark and line end, so it opens wherever the input did. */
export function* csvChunks(output: Output, options: CsvOptions = {}): Generator<Uint8Array> {
  const { table, columns } = output;
  const writer = new CsvWriter(output);
  const take = (): Uint8Array => (options.reuse ? writer.take() : writer.take().slice());
  if (options.header ?? true) writer.header(options.allowMark ?? true);
  if (table instanceof CsvTable && writer.canCopy(table)) {
    for (const window of table.windows()) {
      writer.copyRows(table, window);
      yield take();
    }
  } else {
    for (let row = 0; row < table.rowCount; row++) {
      writer.row(row, columns, 0);
      if (writer.length >= CHUNK) yield take();
    }
  }
  yield take();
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
  private view = new DataView(this.out.buffer);
  private readonly delimiter: number;
  private readonly mark: number;
  private readonly crlf: boolean;
  private readonly marked: boolean;
  private readonly needsQuotes: RegExp;

  constructor(private readonly output: Output) {
    const source = wholeOf(output.table);
    const head = source instanceof CsvTable ? source.head : undefined;
    const kept = head && head.delimiter !== TAB && head.delimiter !== SPACE ? head.delimiter : COMMA;
    this.delimiter = output.format === "tsv" ? TAB : kept;
    this.mark = head?.decimal?.mark === "," && this.delimiter !== COMMA ? COMMA : DOT;
    this.crlf = head?.lineEnd === "\r\n";
    this.marked = head?.marked ?? output.table.format === "xlsx";
    this.needsQuotes = new RegExp(`["\\r\\n\\x${this.delimiter.toString(16).padStart(2, "0")}]`);
  }

  take(): Uint8Array {
    const chunk = this.out.subarray(0, this.length);
    this.length = 0;
    return chunk;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.out.length) return;
    const larger = new Uint8Array(2 * (this.length + bytes));
    larger.set(this.out.subarray(0, this.length));
    this.out = larger;
    this.view = new DataView(larger.buffer);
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
    const { columns, formulaGuard } = this.output;
    const { starts, oddities } = table.index;
    const width = table.columns.length;
    const rewritten = (formulaGuard ? FORMULA : 0) | IRREGULAR;
    const isWidened = width !== table.head.columns.length;
    const source = new DataView(data.buffer, data.byteOffset, data.length);
    for (let row = first; row < end; row++) {
      const isCopied = (oddities[row] & rewritten) === 0 && !isWidened;
      if (isCopied) {
        let last = (starts[row + 1] - offset - 1) | 0;
        while (data[last] === LF || data[last] === CR) last--;
        this.copy(source, (starts[row] - offset) | 0, last + 1);
      }
      this.row(row, columns, isCopied ? width : 0);
    }
  }

  /** Four bytes at a time: for a row's few dozen, that is cheaper than making a subarray to pass to `set`. */
  private copy(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    const { view } = this;
    const shift = this.length - start;
    let i = start;
    for (; i + 4 <= end; i += 4) view.setInt32(i + shift, source.getInt32(i, true), true);
    for (; i < end; i++) view.setUint8(i + shift, source.getUint8(i));
    this.length = end + shift;
  }
}
