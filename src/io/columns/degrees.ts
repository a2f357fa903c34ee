// Checks that coordinates are what they were taken for.
import { InputError } from "../../errors.js";
import type { OnNotice, Table } from "../types.js";
import { counted, listedLines, quoted, quotedList } from "../wording.js";
import { type Choice, sampleRows } from "./detect.js";
import { columnsFlag, describeRow } from "./lookup.js";
import { coordinateName } from "./names.js";

/** Brings longitudes within ±180 and blanks the odd impossible position. Refuses if many are impossible. */
export function normalizeDegrees(table: Table, names: readonly string[], axes: readonly Float64Array[]): void {
  if (axes.length !== 2) {
    throw new InputError(
      `The haversine metric needs a longitude and a latitude, but ${quotedList(names)} give ` +
        `${counted(axes.length, "coordinate")}. Name two columns with --columns LON,LAT.`,
    );
  }
  const [longitudes, latitudes] = axes;
  let filled = 0;
  let impossible = 0;
  let fitsSwapped = true;
  let example = "";
  const largest = [0, 0];
  for (let row = 0; row < longitudes.length; row++) {
    const longitude = longitudes[row];
    const latitude = latitudes[row];
    if (Number.isNaN(longitude + latitude)) continue;
    filled++;
    if (Math.abs(longitude) > 90 || Math.abs(latitude) > 360) fitsSwapped = false;
    if (Math.abs(latitude) > 90 || Math.abs(longitude) > 360) {
      if (impossible++ === 0) example = `longitude ${longitude} and latitude ${latitude} at ${describeRow(table, row)}`;
      largest[0] = Math.max(largest[0], Math.abs(longitude));
      largest[1] = Math.max(largest[1], Math.abs(latitude));
      if (Math.abs(latitude) > 90) latitudes[row] = Number.NaN;
      else longitudes[row] = Number.NaN;
    } else if (Math.abs(longitude) > 180) {
      // Rounding removes the noise of the subtraction, so 237.6 gives the same number as −122.4.
      longitudes[row] = Math.round((longitude - Math.sign(longitude) * 360) * 1e12) / 1e12;
    }
  }
  if (impossible <= filled / 2 && !(impossible > 2 && impossible > filled / 5)) return;
  throw new InputError(
    `${table.name} has positions in ${quotedList(names)} that cannot be degrees, such as ${example}. ` +
      (fitsSwapped ? "Longitude and latitude seem to be swapped: correct their names or order." : whatElse(largest)),
  );
}

/** What positions may be whose longitudes and latitudes reach these sizes. No map of the earth is this many metres. */
function whatElse([longitude, latitude]: readonly number[]): string {
  const power = latitude > 9e7 || longitude > 18e7 ? 7 : 6;
  const isScaled = (latitude > 2.1e7 || longitude > 7e7) && latitude <= 9e8 && longitude <= 18e8;
  return isScaled
    ? `If they are degrees times 10^${power}, name the columns longitudeE${power} and latitudeE${power}.`
    : "If they are projected coordinates, such as metres, name their system with --crs, or pass --metric euclidean.";
}

/** What the degrees in a column are multiplied by, if its name says so and its values bear that out. */
export function degreeScale(table: Table, column: number): number {
  const power = coordinateName(table.columns[column])?.power;
  const isLarge = (row: number): boolean => Math.abs(Number(table.text(row, column))) > 360;
  return power && sampleRows(table).some(isLarge) ? 10 ** power : 1;
}

/** Failed geocoding leaves a few rows at (0, 0), far from the rest, and they would then set the radius. */
export function warnOfOrigin(
  table: Table,
  axes: readonly Float64Array[],
  geographic: boolean,
  onNotice: OnNotice,
): void {
  if (axes.length !== 2) return;
  const [xs, ys] = axes;
  const lines: number[] = [];
  let count = 0;
  let nearest = Number.POSITIVE_INFINITY;
  let farthest = 0;
  for (let row = 0; row < xs.length; row++) {
    const away = Math.abs(xs[row]) + Math.abs(ys[row]);
    if (away === 0 && count++ < 5) lines.push(table.lineOf(row));
    if (away > 0 && away < nearest) nearest = away;
    if (away > farthest) farthest = away;
  }
  // In the plane the origin is an ordinary place, unless all else is far from it.
  if (count === 0 || count > xs.length / 2 || !(geographic || (xs.length > 9 && nearest > farthest / 2))) return;
  onNotice(
    `${counted(count, "point")} of ${table.name} ${count === 1 ? "lies" : "lie"} at exactly (0, 0), which often ` +
      `stands for an unknown position (${listedLines(table.lineNoun, lines, count)}). Empty such cells to skip the rows.`,
  );
}

/** Whether nothing but their order says which of two columns is the longitude. */
function areUnnamed(table: Table, { columns }: Choice): boolean {
  return columns.length > 1 && columns.slice(0, 2).every((column) => !coordinateName(table.columns[column]));
}

/** For columns that were detected, and are degrees only because an option says so. */
export function warnOfOrder(table: Table, choice: Choice, onNotice: OnNotice): void {
  if (choice.geographic !== undefined || table.position || !areUnnamed(table, choice)) return;
  const [longitude, latitude] = choice.columns.map((column) => quoted(table.columns[column]));
  const swap = columnsFlag(table, choice.columns.toReversed());
  onNotice(`Took ${longitude} for the longitude and ${latitude} for the latitude. ${swap} swaps them.`);
}

/** For two coordinates, or two and a height. */
export function warnIfDegrees(table: Table, choice: Choice, axes: readonly Float64Array[], onNotice: OnNotice): void {
  const names = choice.columns.map((column) => table.columns[column]);
  const hasHeight = choice.combined || !table.hasHeader || names.some((name) => coordinateName(name));
  if (axes.length !== 2 && !(axes.length === 3 && hasHeight)) return;
  const step = Math.ceil(axes[0].length / 1000);
  const [xs, ys] = axes.slice(0, 2).map((axis) => {
    const sample: number[] = [];
    for (let row = 0; row < axis.length; row += step) if (!Number.isNaN(axis[row])) sample.push(axis[row]);
    return sample;
  });
  const [x, y] = [xs, ys].map((sample) => Math.max(...sample.map(Math.abs)));
  const fits = Math.max(x, y) <= 180 && Math.min(x, y) <= 90;
  // Made-up and standardised data also fit, but they are whole numbers or gather round the origin.
  const nearest = Math.min(...xs.map((value, i) => Math.abs(value) + Math.abs(ys[i] ?? 0)));
  const isOffOrigin = Math.max(x, y) > 10 || nearest > (x + y) / 2;
  if (!fits || !isOffOrigin || Math.max(x, y) <= 1 || xs.every(Number.isInteger)) return;
  const pair = choice.columns.slice(0, 2);
  // Each flag that is offered must give the right answer under the condition that goes with it.
  const offer = (columns: number[]): string =>
    `if ${quoted(table.columns[columns[0]])} is the longitude, pass --metric haversine ${columnsFlag(table, columns)}`;
  const offers = areUnnamed(table, choice)
    ? [y <= 90 && offer(pair), x <= 90 && offer(pair.toReversed())]
    : [
        y <= 90 && (choice.combined ? "if the longitude is first, pass --metric haversine" : offer(pair)),
        x <= 90 && `if it is the other way round, name ${choice.combined ? "the column lat_lon" : "them lat and lon"}`,
      ];
  onNotice(
    `${quotedList(names.slice(0, 2))} look like degrees, but are measured as flat. --metric euclidean keeps that; ` +
      `${offers.filter(Boolean).join("; ")}.`,
  );
}
