// Reads a column to mask. Most of its cells say what it holds.
import {
  type Attribute,
  type Coded,
  categoryOf,
  encode,
  GREATEST_NUMBER,
  type Limit,
  type Quantity,
  readLimit,
} from "../../../anonymize/attributes.js";
import { COMPACT_DATE, readDates, writtenDates } from "../../../anonymize/dates.js";
import { saysUnknown, sensitiveKinds } from "../../../anonymize/sensitive.js";
import { InputError } from "../../../errors.js";
import { sampleRows } from "../../../io/columns/detect.js";
import { describeCell } from "../../../io/columns/lookup.js";
import { namesAnId } from "../../../io/columns/names.js";
import { fillWrittenNumbers } from "../../../io/columns/values.js";
import { isMissing, isNumber, readings } from "../../../io/numbers/written.js";
import type { Table } from "../../../io/types.js";
import { counted, quoted, quotedList } from "../../../io/wording.js";
import { notice } from "../../terminal/print.js";

export type Kind = "number" | "date" | "category";

const SAMPLE = 500;

/** Cells from all over the column, or its first ones if it is nearly empty. */
export function sampleOf(table: Table, column: number): string[] {
  const texts = sampleRows(table, SAMPLE)
    .map((row) => table.text(row, column))
    .filter((text) => !isMissing(text));
  if (texts.length >= SAMPLE / 10) return texts;
  const first: string[] = [];
  for (let row = 0; row < table.rowCount && first.length < SAMPLE; row++) {
    if (!isMissing(table.text(row, column))) first.push(table.text(row, column));
  }
  return first;
}

export function kindOf(table: Table, column: number): Kind {
  const texts = sampleOf(table, column);
  const isMost = (count: number): boolean => 2 * count >= texts.length;
  if (texts.length > 0 && texts.every((text) => COMPACT_DATE.test(text))) return "date";
  if (isMost(texts.filter((text) => isNumber(text) || limitIn(table, text)).length)) return "number";
  return isMost(readDates(texts).times.filter(Number.isFinite).length) ? "date" : "category";
}

function limitIn({ decimal }: Table, text: string): Limit | undefined {
  return readLimit(text, (number) => readings(number)[decimal?.mark ?? "."]);
}

export function textsOf(table: Table, column: number): Coded<string> {
  return encode(table.rowCount, (row) => table.text(row, column));
}

export function readSensitive(table: Table, column: number): Int32Array {
  const texts = textsOf(table, column);
  const unknown = texts.names.filter(saysUnknown);
  if (unknown.length > 0) {
    notice(
      `Took ${quotedList(unknown, 5)} in ${quoted(table.columns[column])} as missing, and so as no sensitive value.`,
    );
  }
  return sensitiveKinds(texts, table.decimal);
}

export function readAttributes(table: Table, columns: readonly number[], kinds: readonly Kind[]): Attribute[] {
  const numeric = columns.filter((_, i) => kinds[i] === "number");
  const plain = table.plainNumbers(numeric);
  return columns.map((column, i) => {
    if (kinds[i] === "category") return readCategoryColumn(table, column);
    const quantity =
      kinds[i] === "date"
        ? readDateColumn(table, column)
        : readNumberColumn(table, column, plain[numeric.indexOf(column)]);
    noteUnreadable(table, column, quantity);
    return quantity;
  });
}

function readCategoryColumn(table: Table, column: number): Attribute {
  const texts = textsOf(table, column);
  if (texts.names.filter((text) => /^\d\d?([-/.])\w{1,3}\1\d\d$/.test(text)).length > texts.names.length / 2) {
    notice(`Column ${quoted(table.columns[column])} is masked as text. To be read as dates, years need four digits.`);
  }
  return categoryOf(texts);
}

function readNumberColumn(table: Table, column: number, values: Float64Array): Quantity {
  fillWrittenNumbers(table, column, values, notice);
  const huge = values.findIndex((value) => Math.abs(value) > GREATEST_NUMBER);
  if (huge >= 0) throw new InputError(`Found ${describeCell(table, huge, column)}, beyond ±${GREATEST_NUMBER}.`);
  const limits = new Map<number, Limit>();
  for (let row = 0; row < values.length; row++) {
    const limit = Number.isNaN(values[row]) ? limitIn(table, table.text(row, column)) : undefined;
    if (!limit) continue;
    limits.set(row, limit);
    values[row] = limit.value;
  }
  const [first] = limits;
  if (first) {
    const [row, { value }] = first;
    const cells = counted(limits.size, "top- or bottom-coded cell");
    notice(`Took ${cells} at the limit, such as ${value} for ${describeCell(table, row, column)}.`);
  }

  const texts = sampleOf(table, column).map((text) => text.trim());
  const padded = texts.find((text) => /^0\d+$/.test(text));
  if (padded || looksLikeCodes(table.columns[column], texts)) {
    const name = quoted(table.columns[column]);
    notice(`Column ${name} looks like codes, but is masked as numbers. --categorical ${name} masks it as codes.`);
  }
  const width = padded && texts.every((text) => text.length >= padded.length) ? padded.length : 0;
  const mark = table.decimal?.mark ?? ".";
  return {
    kind: "number",
    values,
    limits,
    print: (value) =>
      String(value)
        .replace(".", mark)
        .padStart(value < 0 ? 0 : width, "0"),
  };
}

/** Whole numbers under a telling name, or long ones of one length that often repeat. */
function looksLikeCodes(name: string, texts: readonly string[]): boolean {
  if (texts.length === 0 || !texts.every((text) => /^\d+$/.test(text))) return false;
  const isTelling = /zip|post(al)?.?(code|c)|code$|^(icd|tract|county|naics|sic|isco)\d*$/i.test(name);
  if (isTelling || (namesAnId(name) && !/\b(no|nr|num|number)\b|^num|^n[or]_/i.test(name))) return true;
  const areAlike = texts.every((text) => text.length === texts[0].length && text.length >= 5);
  return areAlike && new Set(texts).size <= texts.length / 4 && !texts.every((text) => text.endsWith("00"));
}

function readDateColumn(table: Table, column: number): Quantity {
  const { codes, names } = textsOf(table, column);
  const { times, isGuess } = readDates(names);
  if (isGuess) {
    notice(
      `Read the dates in ${quoted(table.columns[column])} with the day first. Write them as 2001-12-31 to leave no doubt.`,
    );
  }
  const first = codes.indexOf(times.findIndex(Number.isFinite));
  return writtenDates({ codes, names }, times, table.value(first, column) instanceof Date);
}

function noteUnreadable(table: Table, column: number, { kind, values }: Quantity): void {
  let [count, first] = [0, -1];
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row]) || isMissing(table.text(row, column))) continue;
    if (count++ === 0) first = row;
  }
  if (count === 0) return;
  notice(
    `Took ${counted(count, "cell")} without a ${kind} as missing, such as ${describeCell(table, first, column)}. --categorical keeps such values.`,
  );
}
