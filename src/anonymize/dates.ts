// Dates are masked as numbers of milliseconds, and published in ISO 8601 with the precision that their column has.
import type { Coded, Quantity } from "./attributes.js";

type DateOrder = "day-first" | "month-first";

const SECOND = 1000;
const DAY = 86_400 * SECOND;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

const TIME = /^(.+?)[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
/** As in 19800131. Other numbers seldom all look so. */
export const COMPACT_DATE = /^((?:19|20)\d\d)()(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/;
const YEAR_AND_MONTH = /^((?:19|20)\d\d)-(\d\d)$/;
const DAY_AND_NAME = /^(\d\d?)[- ]?([a-z]{3})[a-z]*\.?[- ]?(\d{4})$/i;
const NAME_AND_DAY = /^([a-z]{3})[a-z]*\.? (\d\d?),? (\d{4})$/i;
const LONGEST_DATE = 50;

/** NaN if the text is no date. A time without a zone is taken as UTC, so no result depends on the machine. */
function readDate(written: string, order: DateOrder): number {
  const text = written.trim();
  if (text.length > LONGEST_DATE) return Number.NaN;
  const time = text.includes(":") ? TIME.exec(text) : null;
  const [year, month, day] = calendarFields(time?.[1] ?? text, order) ?? [];
  const start = Date.UTC(year, month - 1, day);
  const isReal = year >= 100 && month >= 1 && month <= 12 && day >= 1 && start < Date.UTC(year, month, 1);
  return isReal ? start + (time ? timeOfDay(time) : 0) : Number.NaN;
}

function calendarFields(text: string, order: DateOrder): number[] | undefined {
  const monthOf = (name: string): number => MONTHS.indexOf(name.toLowerCase()) + 1;
  let match = YEAR_FIRST.exec(text) ?? COMPACT_DATE.exec(text);
  if (match) return [+match[1], +match[3], +match[4]];
  match = YEAR_LAST.exec(text);
  if (match) return order === "day-first" ? [+match[4], +match[3], +match[1]] : [+match[4], +match[1], +match[3]];
  match = YEAR_AND_MONTH.exec(text);
  if (match) return [+match[1], +match[2], 1];
  match = DAY_AND_NAME.exec(text);
  if (match) return [+match[3], monthOf(match[2]), +match[1]];
  match = NAME_AND_DAY.exec(text);
  return match ? [+match[3], monthOf(match[1]), +match[2]] : undefined;
}

function timeOfDay([, , hours, minutes, seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"]: string[]) {
  const hour = half ? (+hours % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : +hours;
  const offset = (sign === "-" ? -1 : 1) * (60 * +zoneHours + +zoneMinutes);
  if (hour > 24 || +minutes > 59) return Number.NaN;
  return Math.round((60 * (60 * hour + +minutes - offset) + +seconds) * SECOND);
}

/** Reads distinct texts in the order under which more of them are dates. If that is a tie, the day comes first. */
export function readDates(texts: readonly string[]): { times: number[]; isGuess: boolean } {
  const dayFirst = texts.map((text) => readDate(text, "day-first"));
  if (!texts.some((text) => /^\s*\d\d?[-/.]\d/.test(text))) return { times: dayFirst, isGuess: false };
  const monthFirst = texts.map((text) => readDate(text, "month-first"));
  const [dayFaults, monthFaults] = [dayFirst, monthFirst].map((times) => times.filter(Number.isNaN).length);
  const differ = dayFirst.some((time, i) => !Object.is(time, monthFirst[i]));
  return { times: monthFaults < dayFaults ? monthFirst : dayFirst, isGuess: differ && dayFaults === monthFaults };
}

/** `form` is what a mean or a median is published as. */
export function datesOf(values: Float64Array, form: "text" | "month" | "date"): Quantity {
  const isMultiple = (step: number): boolean => values.every((time) => !(Math.abs(time % step) > 0));
  const step = [DAY, SECOND].find(isMultiple) ?? 1;
  const tail = form === "month" ? /-\d\dT.*/ : step === DAY ? /T.*/ : step === SECOND ? /\.000Z/ : /Z/;
  const dateAt = (time: number): Date => new Date(Math.round(time / step) * step);
  const print = (time: number): string => dateAt(time).toISOString().replace(tail, "");
  // Months stand at their first days, so the nearest is the one that holds the day half a month later.
  const publish = { text: print, date: dateAt, month: (time: number) => print(time + 15 * DAY) }[form];
  return { kind: "date", values, print, publish };
}

/** `times` has the time of each distinct text. */
export function writtenDates({ codes, names }: Coded<string>, times: readonly number[], areTyped = false): Quantity {
  const values = new Float64Array(codes.length).map((_, record) => times[codes[record]]);
  const areMonths = names.every((text, i) => Number.isNaN(times[i]) || YEAR_AND_MONTH.test(text.trim()));
  return datesOf(values, areTyped ? "date" : areMonths ? "month" : "text");
}
