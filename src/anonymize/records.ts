// Reads the library's records. A column's values say what it holds.
import { checkListOptions } from "../api/options.js";
import { InputError } from "../errors.js";
import { isList, readCoordinates } from "../space/embedding.js";
import { show } from "../wording/phrase.js";
import { type Attribute, BLANK, categoryOf, encode, GREATEST_NUMBER, type Limit, readLimit } from "./attributes.js";
import { datesOf, readDates, writtenDates } from "./dates.js";
import { checkAnonymizeOptions, type Request } from "./request.js";
import { sensitiveKinds } from "./sensitive.js";
import type { AnonymizeOptions, Records } from "./types.js";

interface Grid {
  readonly count: number;
  readonly dims: number;
  at(record: number, column: number): unknown;
}

/** The values of one column, and how to refuse one of them. */
interface Column {
  readonly count: number;
  at(record: number): unknown;
  refusal(record: number, advice: string): InputError;
}

const isAbsent = (value: unknown): boolean =>
  typeof value === "string" ? value.trim() === BLANK : value === null || value === undefined || Number.isNaN(value);

export function readRequest(records: Records, options: AnonymizeOptions): Request {
  checkAnonymizeOptions(options);
  const { groups, sensitive, categorical = [], ...settings } = options;
  const { count, dims, at } = gridOf(records);
  checkListOptions({ minSize: settings.minSize, groups }, count, undefined);
  const categories = Array.from(categorical);
  const stray = categories.findIndex((column) => !(Number.isInteger(column) && column >= 0 && column < dims));
  if (stray >= 0) {
    throw new InputError(`categorical holds ${show(categories[stray])}; it must hold columns from 0 to ${dims - 1}.`);
  }
  const attributes = Array.from({ length: dims }, (_, axis) => {
    const column = columnOf(`Column ${axis}`, count, (record) => at(record, axis));
    return categories.includes(axis) ? categoryOf(textsOf(column)) : readAttribute(column);
  });
  if (settings.metric === "haversine") checkPositions(attributes, count);
  if (sensitive && sensitive.length !== count) {
    throw new InputError(`sensitive has ${sensitive.length} values; it must have ${count}, one for each record.`);
  }
  const kinds = sensitive && sensitiveKinds(textsOf(columnOf("The sensitive value", count, (i) => sensitive[i])));
  return { count, attributes, strata: groups && encode(count, (record) => groups[record]), kinds, settings };
}

function gridOf(records: Records): Grid {
  if (typeof records === "object" && records !== null && "coords" in records) {
    const { coords, dims } = records;
    if (!isList(coords)) throw new InputError(`coords is ${show(coords)}; it must be an array of values.`);
    if (!(Number.isInteger(dims) && dims > 0 && coords.length % dims === 0)) {
      throw new InputError(
        `dims is ${show(dims)}; it must be a whole number that divides the ${coords.length} values.`,
      );
    }
    return { count: coords.length / dims, dims, at: (record, column) => coords[record * dims + column] };
  }
  if (!isList(records)) throw new InputError(`The records are ${show(records)}; give [[a, b], …] or { coords, dims }.`);
  for (let i = 0; i < records.length; i++) {
    const record = records[i];
    if (!isList(record) || record.length === 0) {
      throw new InputError(`The record ${i} is ${show(record)}; it must be an array of one or more values.`);
    }
    if (record.length === records[0].length) continue;
    throw new InputError(`The record ${i} has ${record.length} values, but record 0 has ${records[0].length}.`);
  }
  return { count: records.length, dims: records[0]?.length ?? 2, at: (record, column) => records[record][column] };
}

function columnOf(name: string, count: number, at: Column["at"]): Column {
  const refusal = (record: number, advice: string): InputError =>
    new InputError(`${name} of record ${record} is ${show(at(record))}; ${advice}.`);
  return { count, at, refusal };
}

function readAttribute(column: Column): Attribute {
  const { count, at } = column;
  let hasDates = false;
  for (let record = 0; record < count; record++) {
    const value = at(record);
    if (typeof value === "number" && !Number.isNaN(value)) return readNumbers(column);
    hasDates ||= value instanceof Date;
  }
  if (hasDates) return readDateObjects(column);
  const texts = textsOf(column);
  const { times } = readDates(texts.names);
  if (texts.names.some((name, code) => Number.isNaN(times[code]) && name !== BLANK)) return categoryOf(texts);
  return times.every(Number.isNaN) ? readNumbers(column) : writtenDates(texts, times);
}

function readDateObjects({ count, at, refusal }: Column): Attribute {
  const values = new Float64Array(count).map((_, record) => {
    const value = at(record);
    if (value instanceof Date) return value.getTime();
    if (isAbsent(value)) return Number.NaN;
    throw refusal(record, "the column holds dates");
  });
  return datesOf(values, "date");
}

function readNumbers({ count, at, refusal }: Column): Attribute {
  const values = new Float64Array(count);
  const limits = new Map<number, Limit>();
  for (let record = 0; record < count; record++) {
    const value = at(record);
    const limit = typeof value === "string" ? readLimit(value) : undefined;
    if (limit) limits.set(record, limit);
    const number = limit?.value ?? value;
    if (typeof number === "number" && Math.abs(number) <= GREATEST_NUMBER) values[record] = number;
    else if (isAbsent(value)) values[record] = Number.NaN;
    else throw refusal(record, `it must be a number within ±${GREATEST_NUMBER}, unless the column is in categorical`);
  }
  return { kind: "number", values, limits, print: String };
}

function textsOf({ count, at, refusal }: Column) {
  return encode(count, (record) => {
    const value = at(record);
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? BLANK : value.toISOString();
    if (isAbsent(value)) return BLANK;
    if (["string", "number", "boolean"].includes(typeof value)) return String(value);
    throw refusal(record, "it must be a number, a string, a boolean or a Date");
  });
}

function checkPositions(attributes: readonly Attribute[], count: number): void {
  const [longitude, latitude] = attributes;
  if (attributes.length !== 2 || longitude.kind !== "number" || latitude.kind !== "number") {
    throw new InputError('The metric "haversine" takes records of two numbers, [longitude, latitude].');
  }
  const coords = new Float64Array(2 * count).map((_, i) => (i % 2 ? latitude : longitude).values[i >> 1] || 0);
  readCoordinates({ coords, dims: 2 }, "haversine", "record");
}
