// Reads a large file a piece at a time, in any number of processes: `planCsv` once, then `readCsvPiece` for each piece.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../../errors.js";
import { sliceBytes } from "../../files/bytes.js";
import { toUtf8 } from "../../files/encoding.js";
import { openOnDisk } from "../../files/source.js";
import { FOOT_ROWS } from "../../table/layout.js";
import { numberedName } from "../../table/memory-table.js";
import type { OnNotice, ReadOptions } from "../../types.js";
import { type CsvHead, readCsvHead } from "./head.js";
import { RowIndex } from "./row-index.js";
import { CsvTable } from "./table.js";
import { type CsvRange, RecordWalker } from "./walk.js";

/** Plain data. */
export interface CsvPlan {
  path: string;
  /** The length of the byte-order mark, after which all offsets count. */
  skip: number;
  head: CsvHead;
  pieces: CsvRange[];
}

/** Cuts a UTF-8 file at record boundaries. It takes one pass, since only that tells which line ends are quoted. */
export function planCsv(path: string, pieceBytes: number, options: ReadOptions = {}): CsvPlan {
  const file = openOnDisk(path);
  const notStreamable = new InputError(
    `${path} is read in pieces, so it must be uncompressed UTF-8. Convert it first.`,
  );
  if (file.read(0, 1)[0] === 0x1f) throw notStreamable;
  const text = toUtf8(file, path, { encoding: "utf-8", ...options }, isUtf8);
  if (text.transcoded) throw notStreamable;
  const head = readCsvHead({ ...text, name: path }, options);
  const walker = new RecordWalker(text.bytes, path, head, head.body);
  const pieces = [{ ...head.body }];
  let rowsInLast = 0;
  for (; walker.advance(); rowsInLast++) {
    const last = pieces[pieces.length - 1];
    // Every piece must have the same columns.
    while (head.ragged && head.columns.length < walker.scanner.fieldCount) {
      head.columns.push(numberedName(head.columns.length));
    }
    if (walker.start - last.start < pieceBytes || rowsInLast < FOOT_ROWS) continue;
    last.end = walker.start;
    pieces.push({ start: walker.start, end: head.body.end, line: walker.line });
    rowsInLast = 0;
  }
  // The last piece needs enough rows to tell a footer from data.
  if (pieces.length > 1 && rowsInLast < FOOT_ROWS) {
    pieces.pop();
    pieces[pieces.length - 1].end = head.body.end;
  }
  return { path, skip: file.length - text.bytes.length, head, pieces };
}

/** The rows of one piece, with their line numbers in the whole file. */
export function readCsvPiece({ path, skip, head, pieces }: CsvPlan, piece: number, onNotice?: OnNotice): CsvTable {
  return new CsvTable(new RowIndex(sliceBytes(openOnDisk(path), skip), head, pieces[piece]).walk(), onNotice);
}
