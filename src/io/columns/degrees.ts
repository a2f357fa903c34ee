// Checks that coordinates are what they were taken for.
import { InputError } from "../../errors.js";
import type { OnNotice, Table } from "../types.js";
import { counted, listedLines, quotedList } from "../wording.js";
import { describeRow } from "./lookup.js";

/** Brings longitudes within ±180 and blanks the odd impossible position. Refuses if many are impossible. */
export function normalizeDegrees(table: Table, names: readonly string[], axes: readonly Float64Array[]): void {
  if (axes.length !== 2) {
    throw new InputError(
      `--metric haversine needs a longitude and a latitude, but ${quotedList(names)} give ` +
        `${counted(axes.length, "coordinate")}. Name two columns with --columns LON,LAT.`,
    );
  }
  const [longitudes, latitudes] = axes;
  let filled = 0;
  let impossible = 0;
  let fitsSwapped = true;
  let example = "";
  for (let row = 0; row < longitudes.length; row++) {
    const longitude = longitudes[row];
    const latitude = latitudes[row];
    if (Number.isNaN(longitude + latitude)) continue;
    filled++;
    if (Math.abs(longitude) > 90 || Math.abs(latitude) > 360) fitsSwapped = false;
    if (Math.abs(latitude) > 90 || Math.abs(longitude) > 360) {
      if (impossible++ === 0) example = `longitude ${longitude} and latitude ${latitude} at ${describeRow(table, row)}`;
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
      (fitsSwapped ? "Longitude and latitude may be swapped: if so, correct their names or order. " : "") +
      "If they are projected coordinates, such as metres, pass --metric euclidean.",
  );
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

export function warnIfDegrees(names: readonly string[], axes: readonly Float64Array[], onNotice: OnNotice): void {
  if (axes.length !== 2) return;
  const step = Math.ceil(axes[0].length / 1000);
  const [xs, ys] = axes.map((axis) => {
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
  onNotice(
    `${quotedList(names)} look like degrees, but are measured as a flat plane. If they are longitude and latitude, ` +
      "in that order, pass --metric haversine; --metric euclidean keeps the plane.",
  );
}
