// A sheet stores a date or a time as a count of days. Only its cell's number format tells it from a plain number.
import { TypedText } from "../../table/cells.js";
import type { Cell } from "../../types.js";

/** What a sheet stores for a cell, so that it can be written again as it was. */
export interface Stored {
  days: number;
  format: string;
}

export class SheetDate extends Date {
  constructor(
    milliseconds: number,
    readonly stored: Stored,
  ) {
    super(milliseconds);
  }
}

/** A time of day or a duration. */
export class SheetTime extends TypedText {
  constructor(
    text: string,
    readonly stored: Stored,
  ) {
    super(text, false);
  }
}

const DAY = 86_400_000;
const EPOCH = Date.UTC(1899, 11, 30);
/** Sheets count a 29 February 1900 that never was, so the days before it lie one later than the epoch says. */
const FALSE_LEAP_DAY = 60;
const DAYS_UNTIL_1904 = 1462;
/** The first day of the year 1, and of the year 10,000. */
const [FIRST_DAY, END_DAY] = [-693_593, 2_958_466];

/** The formats that a number stands for (ECMA-376, 18.8.30). Those that follow the locale are given in ISO order. */
const BUILT_IN: [format: string, ids: number[]][] = [
  ["yyyy-mm-dd", [14, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81]],
  ["d-mmm-yy", [15]],
  ["d-mmm", [16]],
  ["mmm-yy", [17]],
  ["h:mm AM/PM", [18]],
  ["h:mm:ss AM/PM", [19]],
  ["h:mm", [20, 32, 75]],
  ["h:mm:ss", [21, 33, 76]],
  ["yyyy-mm-dd h:mm", [22, 77]],
  ["mm:ss", [45, 78]],
  ["[h]:mm:ss", [46, 79]],
  ["mm:ss.0", [47, 80]],
];

export function builtInFormat(id: number): string | undefined {
  return BUILT_IN.find(([, ids]) => ids.includes(id))?.[0];
}

/** How to read the numbers that have this format; undefined if it shows neither a date nor a time. */
export function timeReader(format: string, countsFrom1904: boolean): ((days: number) => Cell) | undefined {
  // Literal text, colours, conditions and locales say nothing about the value.
  const codes = format
    .slice(0, 255)
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]/gi, "")
    .toLowerCase();
  if (!/[dmyhs]/.test(codes)) return undefined;
  const isDuration = codes.includes("[");
  const isClock = /[hs]/.test(codes) && !/[dy]/.test(codes);
  return (count) => {
    if (!(count >= FIRST_DAY && count < END_DAY - DAYS_UNTIL_1904 * +countsFrom1904)) return count;
    if (isDuration || (isClock && count < FALSE_LEAP_DAY)) {
      return new SheetTime(clockText(count, codes.includes("s")), { days: count, format });
    }
    const stored = { days: countsFrom1904 ? count + DAYS_UNTIL_1904 : count, format };
    const day = Math.floor(stored.days);
    if (day === 0) return new SheetTime(clockText(stored.days, true), stored);
    if (day === FALSE_LEAP_DAY) return new SheetTime("1900-02-29", stored);
    return new SheetDate(EPOCH + Math.round(stored.days * DAY) + (day > 0 && day < FALSE_LEAP_DAY ? DAY : 0), stored);
  };
}

function clockText(days: number, showsSeconds: boolean): string {
  const milliseconds = Math.round(Math.abs(days) * DAY);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, "0");
  const rest = new Date(milliseconds).toISOString().slice(13, 23);
  return `${days < 0 ? "-" : ""}${hours}${rest.replace(showsSeconds ? /\.000$/ : /(?::00)?\.000$/, "")}`;
}

/** The days in a cell that is stored as ISO 8601 text, as strict workbooks have them; NaN if it is something else. */
export function isoDays(text: string): number {
  const [, date, time] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?Z?$/.exec(text) ?? [];
  if (!date && !time) return Number.NaN;
  const days = (Date.parse(`${date ?? "1899-12-30"}T${time ?? "00:00"}Z`) - EPOCH) / DAY;
  return days >= 2 && days < FALSE_LEAP_DAY + 1 ? days - 1 : days;
}
