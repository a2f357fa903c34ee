// Finds the columns that give a position away. There are too many encodings and projections to know, so besides a
// column's name and form, the test is whether it follows the position from row to row.
import { positionKind, sampleRows } from "../columns/detect.js";
import { coordinateName, plainName } from "../columns/names.js";
import { isMissing, readings } from "../numbers/written.js";
import type { Table } from "../types.js";

/** Grids and codes that stand for a place, as `plainName` leaves them. */
const GRID_NAME =
  /\b(?:geo ?hash\d*|h3|s2|quad ?key|mgrs|usng|utm\w*|plus ?code|olc|w3w|what ?3 ?words|grid ?ref\w*|ngr|maidenhead|e?wkb|twkb|bbox)\b/;
const BASE64_WKB = /^A[AQ][A-Za-z\d+/]{26,}={0,2}$/;
const NUMBER = /-?\d+(?:\.\d+)?/g;
/** So many of the numbers in a text, such as a link to a map, are looked at. */
const NUMBERS_IN_TEXT = 6;

/** Those of `columns` that seem to hold the position again. `axes` has its coordinates by row. */
export function findLeaks(table: Table, axes: readonly Float64Array[], columns: readonly number[]): number[] {
  const rows = distinctPlaces(table, axes);
  const places = axes.map((axis) => rows.map((row) => axis[row]));
  const neighbours = nearestOthers(places);
  return columns.filter((column) => {
    if (holdsShapes(table, column) || isNamedAsPlace(table, column)) return true;
    const decimalsIn = (row: number): number[] =>
      numbersIn(table, row, column).filter((value) => !Number.isInteger(value));
    if (axes.some((axis) => repeats(table, axis, decimalsIn))) return true;
    // A column with few values, such as a county, says little about where in it a row lies.
    const texts = rows.map((row) => table.text(row, column).trim());
    const known = texts.filter((text) => !isMissing(text));
    if (new Set(known).size <= known.length / 2) return false;
    const numbers = rows.map((row) => numbersIn(table, row, column));
    // Where the rows are in order of place, so is their numbering, and it tells no more than the order does.
    if (numbers.every((each, i) => each.length === 1 && each[0] - rows[i] === numbers[0][0] - rows[0])) return false;
    for (let nth = 0; nth < NUMBERS_IN_TEXT; nth++) {
      const values = numbers.map((each) => each[nth] ?? Number.NaN);
      if (isLinearIn(places, values) || staysClose(neighbours, values)) return true;
    }
    return sharesPrefixes(neighbours, texts);
  });
}

export function holdsShapes(table: Table, column: number): boolean {
  if (table.position?.isGeometry && table.position.columns.includes(column)) return true;
  return (
    positionKind(table, column) === "geometry" ||
    sampleRows(table, 10).some((row) => BASE64_WKB.test(table.text(row, column)))
  );
}

function isNamedAsPlace(table: Table, column: number): boolean {
  const name = table.columns[column];
  if (GRID_NAME.test(plainName(name))) return true;
  const { role, rank = 0 } = coordinateName(name) ?? {};
  if (rank === 0 || role === "z") return false;
  // A location can be a room, and a position a job.
  const least = role === "position" ? 4 : 1;
  const texts = sampleRows(table).map((row) => table.text(row, column));
  return texts.some((text) => text.replace(/\D/g, "").length >= least);
}

/** The cell's number, or else the numbers in its text. */
function numbersIn(table: Table, row: number, column: number): number[] {
  const text = table.text(row, column);
  const whole = readings(text)[table.decimal?.mark ?? "."];
  return Number.isNaN(whole) ? (text.slice(0, 1000).match(NUMBER) ?? []).map(Number) : [whole];
}

/** Whether most rows that have a value on this axis have it, perhaps rounded, among `numbersOf` too. */
export function repeats(table: Table, axis: Float64Array, numbersOf: (row: number) => number[]): boolean {
  const rows = sampleRows(table).filter((row) => !Number.isNaN(axis[row]) && numbersOf(row).some(Number.isFinite));
  const isClose = (row: number): boolean => numbersOf(row).some((value) => Math.abs(value - axis[row]) <= 0.006);
  return rows.filter(isClose).length > rows.length / 2;
}

const SAMPLE = 300;

function distinctPlaces(table: Table, axes: readonly Float64Array[]): number[] {
  const placed = sampleRows(table, SAMPLE).filter((row) => axes.every((axis) => Number.isFinite(axis[row])));
  return [...new Map(placed.map((row) => [axes.map((axis) => axis[row]).join(), row])).values()];
}

function nearestOthers(places: readonly number[][]): number[] {
  return places[0].map((_, i, all) => {
    const apart = all.map((_, j) => (i === j ? Infinity : Math.hypot(...places.map((axis) => axis[i] - axis[j]))));
    return apart.indexOf(Math.min(...apart));
  });
}

/** A fit may leave this share of the variance, as the bend of a projection or the rounding of an age does. */
const MOST_UNEXPLAINED = 0.01;
/** With few rows it must leave so little that unrelated values would do so only this often. */
const CHANCE = 1e-3;

/** Whether `values` are nearly a linear function of the predictors, in the rows that have them all. */
export function isLinearIn(predictors: readonly number[][], values: readonly number[]): boolean {
  const all = [...predictors, values];
  const rows = [...values.keys()].filter((row) => all.every((column) => Number.isFinite(column[row])));
  const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const without = (a: number[], b: number[]): number[] => {
    const share = dot(a, b) / dot(b, b);
    return a.map((value, i) => value - share * b[i]);
  };
  // Gram-Schmidt, from the constant on. A predictor that the earlier ones explain adds nothing.
  const basis = [rows.map(() => 1)];
  let unexplained = Number.NaN;
  for (const column of all) {
    const centered = without(
      rows.map((row) => column[row] - column[rows[0]]),
      basis[0],
    );
    const rest = basis.reduce(without, centered);
    unexplained = dot(rest, rest) / dot(centered, centered);
    if (column !== values && unexplained > 1e-12) basis.push(rest);
  }
  const freedom = rows.length - basis.length;
  return freedom > 0 && unexplained < Math.min(MOST_UNEXPLAINED, CHANCE ** (2 / freedom));
}

/** Of the other rows, at most this share may be as like a row as its neighbour is. By chance it would be half. */
const MOST_RIVALS = 0.15;
/** With fewer rows, numbers can follow a position by chance. */
const LEAST_NUMBERS = 20;
const LEAST_PREFIX = 3;

/** Whether most rows are more like their nearest neighbour than like nearly all others. `gap` is NaN for a blank. */
function followsNeighbours(
  neighbours: readonly number[],
  gap: (a: number, b: number) => number,
  least: number,
): boolean {
  const rows = [...neighbours.keys()].filter((row) => !Number.isNaN(gap(row, neighbours[row])));
  const follows = (row: number): boolean => {
    const own = gap(row, neighbours[row]);
    const rivals = rows.filter((other) => other !== row && other !== neighbours[row] && gap(row, other) <= own);
    return rivals.length <= MOST_RIVALS * (rows.length - 2);
  };
  return rows.length >= least && rows.filter(follows).length > rows.length / 2;
}

function staysClose(neighbours: readonly number[], values: readonly number[]): boolean {
  return followsNeighbours(neighbours, (a, b) => Math.abs(values[a] - values[b]), LEAST_NUMBERS);
}

/** As the cells of a geohash, of H3 or of a national grid do. */
function sharesPrefixes(neighbours: readonly number[], texts: readonly string[]): boolean {
  const isSmall = texts.length < LEAST_NUMBERS;
  const gap = (a: number, b: number): number => {
    if (texts[a] === "" || texts[b] === "") return Number.NaN;
    let length = 0;
    while (length < texts[a].length && texts[a][length] === texts[b][length]) length++;
    return isSmall && length < LEAST_PREFIX ? 0 : -length;
  };
  return followsNeighbours(neighbours, gap, 3);
}
