// Works out from the start of a file how it is written and where its rows begin.
import { InputError } from "../../../errors.js";
import { coordinateName } from "../../columns/names.js";
import { type Bytes, COMMA, decodeUtf8, QUOTE, SPACE, TAB } from "../../files/bytes.js";
import { LIMITS } from "../../limits.js";
import { findDecimal, markShownBy, readings } from "../../numbers/written.js";
import {
  countTitleRows,
  HEAD_ROWS,
  isValue,
  noHeaderNotice,
  noteSkipped,
  startsWithHeader,
  type TextRow,
} from "../../table/layout.js";
import { numberedName } from "../../table/memory-table.js";
import type { ReadOptions, Table } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import type { Source } from "../format.js";
import type { Syntax } from "./records.js";
import { type CsvRange, RecordWalker } from "./walk.js";

/** All that is needed to read any range of a file's records. It is plain data, so it can be sent to another process. */
export interface CsvHead extends Syntax {
  name: string;
  columns: string[];
  hasHeader: boolean;
  decimal: Table["decimal"];
  ragged: boolean;
  everyRow?: boolean;
  lineEnd: string;
  /** See `Utf8Text.marked`. */
  marked: boolean;
  /** Everything below the header. */
  body: CsvRange;
}

interface SampleRow extends TextRow {
  start: number;
}

const SEMICOLON = 59;
const DELIMITERS: Record<string, number> = { tab: TAB, semicolon: SEMICOLON, comma: COMMA, pipe: 124, space: SPACE };

export function readCsvHead({ name, bytes, marked = false }: Source, options: ReadOptions): CsvHead {
  const opening = decodeUtf8(bytes.read(0, 2 ** 16));
  const hint = /^"?sep=([^\r\n\x80-\uffff])"?[,;\t]*(?:\r\n|\r|\n)/i.exec(opening);
  const range = { start: hint?.[0].length ?? 0, end: bytes.length, line: hint ? 2 : 1 };
  const quotes = options.quotes ?? true;
  const sample = (delimiter: number): Sample => sampleRows(bytes, name, { delimiter, quotes }, range);
  const given = options.delimiter ?? hint?.[1];
  const delimiter = given === undefined ? guessDelimiter(sample, opening, options) : parseDelimiter(given);

  const { rows: all, error } = sample(delimiter);
  if (error) throw error;
  if (all.length === 0) throw new InputError(`${name} is empty.`);
  const titleRows = options.everyRow ? 0 : countTitleRows(all);
  noteSkipped(all.slice(0, titleRows), "the title", { name, noun: "line", onNotice: options.onNotice });
  const rows = all.slice(titleRows);
  const hasHeader = options.header ?? startsWithHeader(rows);
  if (!hasHeader && options.header === undefined) options.onNotice?.(noHeaderNotice(name, options));
  const data = rows.slice(hasHeader ? 1 : 0);
  const columns = rows[0].cells.map((cell, column) => (hasHeader ? cell : numberedName(column)));
  if (hasHeader && hasRowNames(rows, bytes, delimiter)) {
    columns.unshift("");
    options.onNotice?.(`The rows of ${name} start with a name that the header has no field for, as R writes them.`);
  }
  // A delimiter at the end of the first line makes no column.
  while (columns.length > 1 && rows.every(({ cells }) => !cells[columns.length - 1])) {
    if (data.length > 0 && data.every(({ cells }) => cells.length >= columns.length)) break;
    columns.pop();
  }
  const texts = data.flatMap(({ cells }) => cells);
  const decimal = findDecimal(texts, options.decimal);
  if (!decimal && delimiter === SEMICOLON) noteDoubtfulPoints(texts, name, options);
  return {
    name,
    delimiter,
    quotes,
    columns,
    hasHeader,
    decimal,
    ragged: options.ragged ?? false,
    everyRow: options.everyRow,
    lineEnd: /\r\n|\n/.exec(opening)?.[0] ?? "\n",
    marked,
    body: { start: data[0]?.start ?? bytes.length, end: bytes.length, line: data[0]?.line ?? 0 },
  };
}

/**
 * R's `write.table` gives the header one field less than the rows. So does a last column that lacks its name, so R
 * must show too: in its quotes around all names, or in rows that are numbered from 1.
 */
function hasRowNames([header, ...data]: readonly SampleRow[], bytes: Bytes, delimiter: number): boolean {
  const width = header.cells.length;
  if (data.some(({ cells }) => cells.length !== width + 1) || data.every(({ cells }) => cells[width] === ""))
    return false;
  const isFirstOfText = /^\s*(?:name|label)\s*$/i.test(header.cells[0]) && data.every(({ cells }) => isValue(cells[1]));
  if ([header, ...data].every(({ start }) => bytes.read(start, start + 1)[0] === QUOTE)) {
    const names = new Set(data.map(({ cells }) => cells[0]).filter((cell) => !/^-?\d+[.,]\d+$/.test(cell)));
    return !isFirstOfText && names.size === data.length;
  }
  const isNumbered = data.every(({ cells }, row) => cells[0] === String(row + 1));
  return isNumbered && (delimiter === SPACE || delimiter === TAB);
}

/** Semicolons suggest a locale in which 1.234 is above a thousand. */
function noteDoubtfulPoints(texts: readonly string[], name: string, { onNotice }: ReadOptions): void {
  const pointed = texts.filter((text) => /^\s*-?\d+\.\d+\s*$/.test(text));
  if (pointed.length === 0 || pointed.some((text) => markShownBy(readings(text)))) return;
  onNotice?.(
    `Read the point in ${quoted(pointed[0])} in ${name} as a decimal mark. If it marks thousands, pass --decimal ,`,
  );
}

interface Sample {
  rows: SampleRow[];
  /** What cut the sample short. It may only mean that the delimiter is the wrong one. */
  error?: InputError;
}

function sampleRows(bytes: Bytes, name: string, syntax: Syntax, range: CsvRange): Sample {
  const walker = new RecordWalker(bytes, name, syntax, range);
  const rows: SampleRow[] = [];
  try {
    while (rows.length < HEAD_ROWS && (rows.length < 4 || walker.start < 2 ** 18) && walker.advance()) {
      checkWidth(walker.scanner.fieldCount, walker.line, name);
      rows.push({ cells: walker.scanner.fields(walker.data), line: walker.line, start: walker.start });
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { rows, error };
  }
  return { rows };
}

export function checkWidth(fields: number, line: number, name: string): void {
  if (fields > LIMITS.columns) {
    const limit = counted(LIMITS.columns, "column");
    throw new InputError(`Line ${line} of ${name} has ${counted(fields, "field")}, over the limit of ${limit}.`);
  }
}

function parseDelimiter(text: string): number {
  const word = text === "\\t" ? "tab" : text.toLowerCase();
  if (Object.hasOwn(DELIMITERS, word)) return DELIMITERS[word];
  if (/^[\t !#-*,/:-@[-`{-~]$/.test(text) || (text.length === 1 && text < "\t")) return text.charCodeAt(0);
  throw new InputError(`--delimiter ${quoted(text)} will not do. Give one punctuation mark, or tab or space.`);
}

/** Takes the delimiter that splits most rows alike and into values. Ties go to the one that is rarer in text. */
function guessDelimiter(sample: (delimiter: number) => Sample, opening: string, options: ReadOptions): number {
  let best = options.format === "tsv" ? TAB : COMMA;
  let bestScore = 0;
  for (const delimiter of Object.values(DELIMITERS)) {
    if (!opening.includes(String.fromCharCode(delimiter))) continue;
    if (delimiter === SPACE && bestScore > 1) continue;
    const score = scoreSplit(sample(delimiter).rows, delimiter);
    if (score > bestScore) [best, bestScore] = [delimiter, score];
    // A single column must not be split by the default either.
    else if (score < 0 && bestScore === 0) best = TAB;
  }
  return best;
}

function scoreSplit(rows: readonly TextRow[], delimiter: number): number {
  const tally = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) tally.set(cells.length, (tally.get(cells.length) ?? 0) + 1);
  const [width, count] = [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  if (count === 0) return 0;
  const alike = rows.filter(({ cells }) => cells.length === width);
  const above = rows[rows.indexOf(alike[0]) - 1];
  // A single column may hold "lat, lon", decimal commas or well-known text. Its header then stays whole.
  if (above?.cells.length === 1 && coordinateName(above.cells[0])?.rank === 2 && alike[0].cells.some(isValue))
    return delimiter === COMMA ? -1 : 0;
  const last = alike[alike.length - 1].cells.slice(0, 50);
  const values = last.filter(isValue).length;
  if (delimiter === SPACE && values < Math.min(2, width)) return 0;
  return count / rows.length + (values > 0 ? 0.5 : 0);
}
