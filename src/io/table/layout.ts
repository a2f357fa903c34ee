// Finds the table inside a sheet or a CSV file: under any title, with or without a header, above any totals.
import { sumOf } from "../../arrays.js";
import { coordinateName, plainName, type Role } from "../columns/names.js";
import { parseAngle, parsePair } from "../geo/angles.js";
import { geometryIn } from "../geo/geometry.js";
import { isMissing, isNumber } from "../numbers/written.js";
import type { OnNotice, Reading } from "../types.js";
import { listedLines, quoted } from "../wording.js";

/** A row that is not empty. */
export interface TextRow {
  cells: string[];
  line: number;
}

/** How many rows from the top and from the bottom the functions below want to see. */
export const HEAD_ROWS = 60;
export const FOOT_ROWS = 12;

const TOTALS =
  /^(?:(?:grand|sub) ?)?(?:totals?|totaux|totale[sn]?|totaal|totalt|sum|summe|summa|suma|gesamt(?:summe|ergebnis)?|insgesamt|razem|celkem|ukupno|osszesen|yhteensa|i alt|итого|всего|total general)(?: \d+(?: \p{L}+)?)?$/u;
const NOTE = /^\s*(?:[#*©]|\(\d+ rows?\)|(?:sources?|notes?|quelle|fuente|fonte|bron)\s*:|(?:generated|exported) )/i;

function filledCount({ cells }: TextRow): number {
  return cells.filter((cell) => cell.trim() !== "").length;
}

/** Whether the text is a number or a position, and so not a column's name. */
export function isValue(text: string): boolean {
  if (!/\d/.test(text)) return false;
  if (isNumber(text) || geometryIn(text)) return true;
  // A letter and digits alone, such as E1, is more often a name.
  return /\d[.,°º: ]/.test(text) && (parseAngle(text) ?? parsePair(text)) !== undefined;
}

/** One such word is not enough, unless it is all of the name: Long Beach and West Point are places. */
function namesCoordinates({ cells }: TextRow): boolean {
  const names = cells.slice(0, 200).flatMap((cell) => coordinateName(cell) ?? []);
  const roles = names.map(({ role }) => role);
  const hasBoth = (first: Role, second: Role): boolean => roles.includes(first) && roles.includes(second);
  return (
    hasBoth("latitude", "longitude") ||
    hasBoth("x", "y") ||
    names.some(({ role, rank }) => rank > 1 && (role === "position" || cells.length === 1))
  );
}

/** How many of the first rows are a title or comments. */
export function countTitleRows(rows: readonly TextRow[]): number {
  let count = 0;
  for (let next = 1; next < Math.min(rows.length, HEAD_ROWS / 2); next++) {
    const row = rows[next];
    const filled = filledCount(row);
    const isNames = !row.cells.some(isValue);
    const namesPosition = isNames && namesCoordinates(row);
    const isAbove = (above: TextRow): boolean => {
      const aboveFilled = filledCount(above);
      if (/^#( |$)/.test(above.cells[0]) && !row.cells[0].startsWith("#")) {
        if (above.cells.length !== row.cells.length || (isNames && aboveFilled < filled)) return true;
      }
      if (namesCoordinates(above)) return false;
      if (!isNames) return aboveFilled === 1 && filled > 1 && above.cells[0] !== "" && !isValue(above.cells[0]);
      const isApart = row.line > above.line + 1 && above.cells.length !== row.cells.length;
      if (namesPosition && (filled > 1 || isApart)) return !above.cells.every(isValue) && aboveFilled <= filled + 2;
      return aboveFilled < filled && (above.cells.length < row.cells.length || aboveFilled * 2 <= filled);
    };
    if (rows.slice(count, next).every(isAbove) && (count === 0 || isNames)) count = next;
    if (count === next && namesPosition) break;
    // Past a few rows of values, nothing can be a title.
    if (!isNames && filled > 2) break;
  }
  return count;
}

/** Whether the first of these rows names the columns. */
export function startsWithHeader(rows: readonly TextRow[]): boolean {
  const [{ cells: first }, ...rest] = rows;
  if (!first.some(isValue)) return !first.every((cell) => /^\s*(?:na|n\/a|nan|null|)\s*$/i.test(cell));
  const below = (column: number): string[] => rest.map(({ cells }) => cells[column] ?? "");
  const namesValues = first.some((cell, column) => {
    if (isMissing(cell) || isValue(cell)) return false;
    const filled = below(column).filter((text) => !isMissing(text));
    return filled.length > 0 && filled.every(isValue);
  });
  if (namesValues || /^\s*(?:id|name)\s*$/i.test(first[0]) || namesCoordinates(rows[0])) return true;
  // A matrix or a data frame leaves the corner above its row names empty, and the latter numbers its columns from 0.
  if (first[0] === "" && first.slice(1).every(Boolean) && rest.length > 0 && below(0).every(Boolean)) return true;
  const isNumbered = first.length > 1 && first.every((cell, column) => cell === String(column));
  return isNumbered && rest.length > 2 && rest.every(({ cells }) => cells.every((cell) => cell.includes(".")));
}

/** How many of the last rows are totals or notes. The first of `rows` always counts as data. */
export function countFooterRows(rows: readonly TextRow[], columns: readonly string[]): number {
  for (let first = 1; first < rows.length; first++) {
    const above = rows[first - 1];
    const isLone = (row: TextRow): boolean => columns.length > 1 && filledCount(row) === 1 && !row.cells.some(isValue);
    const isFooter = (row: TextRow): boolean => isLone(row) || isTotals(row, rows.slice(0, first), columns);
    if (!rows.slice(first).every(isFooter)) continue;
    const row = rows[first];
    const isApart = row.line > above.line + 1 && (first < 2 || above.line === rows[first - 2].line + 1);
    if (isTotals(row, rows.slice(0, first), columns) || isApart || NOTE.test(row.cells[0])) return rows.length - first;
  }
  return 0;
}

function isTotals({ cells }: TextRow, above: readonly TextRow[], columns: readonly string[]): boolean {
  const labels = cells.filter((cell) => !isMissing(cell) && !isNumber(cell) && !/^=SUM\(/i.test(cell));
  if (labels.length !== 1 || !TOTALS.test(plainName(labels[0]))) return false;
  // A place may be called Total. It then has coordinates much like its neighbours', where a sum is far from them.
  const coordinates = columns.flatMap((name, column) => ((coordinateName(name)?.rank ?? 0) > 0 ? [column] : []));
  const read = (text = ""): number => Number.parseFloat(text.replace(",", "."));
  const isOrdinary = (column: number): boolean => {
    const others = above.map((row) => read(row.cells[column])).filter((value) => !Number.isNaN(value));
    const [low, high] = [Math.min(...others), Math.max(...others)];
    const sum = sumOf(others);
    const value = read(cells[column]);
    return Math.abs(value - sum) > 1e-4 * Math.abs(sum) && value >= 2 * low - high && value <= 2 * high - low;
  };
  return coordinates.length === 0 || !coordinates.every(isOrdinary);
}

export function noteSkipped(
  rows: readonly TextRow[],
  what: string,
  { name, noun, onNotice }: { name: string; noun: string; onNotice?: OnNotice },
): void {
  if (rows.length === 0) return;
  const lines = rows.slice(0, 5).map(({ line }) => line);
  const sample = quoted(rows[0].cells.filter((cell) => cell.trim() !== "").join(" "));
  onNotice?.(`Skipped ${what} in ${name} (${listedLines(noun, lines, rows.length)}: ${sample}).`);
}

export function noHeaderNotice(name: string, { sideFile }: Reading): string {
  const advice = sideFile ? "" : " If that row names the columns, pass --header.";
  return `${name} seems to have no header, so its first row is data.${advice}`;
}
