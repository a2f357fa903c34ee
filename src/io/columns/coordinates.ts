// Turns the chosen columns into one array of numbers for each axis, with NaN for what cannot be read.
import { InputError } from "../../errors.js";
import { type Axis, parseAngle, parsePair } from "../geo/angles.js";
import { centroid, geometryIn, solePosition } from "../geo/geometry.js";
import { readings } from "../numbers/written.js";
import type { PointOptions, Table } from "../types.js";
import { counted, quoted } from "../wording.js";
import { degreeScale } from "./degrees.js";
import {
  type Choice,
  checkDimensions,
  letteredAxis,
  listIn,
  namedPosition,
  positionKind,
  sampleRows,
} from "./detect.js";
import { describeCell, describeRow } from "./lookup.js";
import { coordinateName, plainName } from "./names.js";
import { fillWrittenNumbers } from "./values.js";

export interface Axes {
  axes: Float64Array[];
  geographic: boolean;
  /** Already read, when it was asked for as `extra`, to save a pass over the file. */
  extra?: Float64Array;
}

export function readAxes(table: Table, choice: Choice, options: PointOptions, extra?: number): Axes {
  const asked = options.metric === undefined ? undefined : options.metric === "haversine";
  if (choice.combined) return readCombined(table, choice.columns[0], asked ?? choice.geographic, options);

  const { columns } = choice;
  const lettered = columns.length === 2 ? columns.map((column) => letteredAxis(table, column)) : [];
  const hasLetters = lettered.includes("latitude") && lettered.includes("longitude");
  if (hasLetters && !choice.geographic && lettered[0] === "latitude") columns.reverse();
  const inDegrees = choice.geographic === true || hasLetters || asked === true;
  const axes = table.plainNumbers(extra === undefined ? columns : [...columns, extra]);
  const extraNumbers = extra === undefined ? undefined : axes.pop();
  for (const [i, column] of columns.entries()) {
    if (inDegrees) fillAngles(table, column, axes[i], i === 0 ? "longitude" : "latitude");
    // Only degrees are too small to have thousands.
    if (!inDegrees || asked === false) fillWrittenNumbers(table, column, axes[i], options.onNotice);
  }
  const geographic = asked ?? inDegrees;
  if (geographic && columns.length === 2) {
    for (const [i, column] of columns.entries()) {
      const scale = degreeScale(table, column);
      if (scale > 1) axes[i] = axes[i].map((value) => value / scale);
    }
    fillFromCenters(table, columns, axes, options);
  }
  return { axes, geographic, extra: extraNumbers };
}

/** OpenStreetMap's Overpass gives a node a latitude and a longitude, but a way or a relation a `center` with them. */
function fillFromCenters(table: Table, columns: number[], [xs, ys]: Float64Array[], { onNotice }: PointOptions): void {
  const center = table.columns.findIndex((name) => /^cent(?:er|re|roid)$/i.test(name));
  if (center < 0) return;
  let count = 0;
  for (let row = 0; row < xs.length; row++) {
    if (!Number.isNaN(xs[row]) || columns.some((column) => table.text(row, column) !== "")) continue;
    const [latitude, longitude] = parsePair(namedPosition(table.value(row, center)) ?? "") ?? [];
    if (!latitude || !longitude) continue;
    [xs[row], ys[row]] = [longitude.degrees, latitude.degrees];
    count++;
  }
  if (count > 0) onNotice?.(`Took the position of ${counted(count, "row")} from ${quoted(table.columns[center])}.`);
}

/** O is east in German and Dutch, and west in the Romance languages. The column's name may show which is meant. */
function meaningOfO(name: string): string {
  if (/\b(?:lange|laenge|lengte)/.test(plainName(name))) return "E";
  return /\blongitud(?:ine)?\b/.test(plainName(name)) ? "W" : "O";
}

function fillAngles(table: Table, column: number, degrees: Float64Array, axis: Axis): void {
  const letterForO = meaningOfO(table.columns[column]);
  for (let row = 0; row < degrees.length; row++) {
    if (!Number.isNaN(degrees[row])) continue;
    const text = table.text(row, column);
    if (text === "") continue;
    const angle = parseAngle(text.replace(/(?<![a-z])O(?![a-z])/i, letterForO));
    if (angle?.axis && angle.axis !== axis) {
      throw new InputError(
        `Expected a ${axis}, but found ${describeCell(table, row, column)}. Are two columns swapped?`,
      );
    }
    if (!angle && /^\s*O\s*\d|\d\W*O\s*$/i.test(text)) {
      const cell = describeCell(table, row, column);
      throw new InputError(`O is east in some languages and west in others. Write E or W for ${cell}.`);
    }
    degrees[row] = angle?.degrees ?? readings(text.replace(",", "."))["."];
  }
}

function readCombined(table: Table, column: number, said: boolean | undefined, options: PointOptions): Axes {
  const kind = positionKind(table, column);
  const name = coordinateName(table.columns[column]);
  const first = sampleRows(table)
    .map((row) => table.value(row, column))
    .find(listIn);
  const dims = kind === "list" ? (listIn(first)?.length ?? 2) : 2;
  checkDimensions(table, dims);
  const axes = Array.from({ length: dims }, () => new Float64Array(table.rowCount).fill(Number.NaN));
  // "lat, lon" is the custom in text, and longitude first in geometries and arrays.
  const swaps = dims === 2 && kind !== "geometry" && !(name?.longitudeFirst ?? kind === "list");
  let orderIsStated = kind === "geometry" || name?.longitudeFirst !== undefined;

  for (let row = 0; row < table.rowCount; row++) {
    const cell = table.value(row, column);
    let position: readonly unknown[] = [];
    if (kind === "geometry") position = geometryPosition(table, row, column, said, options);
    else if (Array.isArray(cell) || dims > 2) {
      const list = listIn(cell) ?? [];
      position = list.length !== dims ? [] : swaps ? list.toReversed() : list;
    } else if (cell) {
      const named = namedPosition(cell);
      const [a, b] = parsePair(named ?? (typeof cell === "object" ? "" : String(cell))) ?? [];
      const axis = named ? "latitude" : a?.axis;
      orderIsStated ||= axis !== undefined;
      if (a && b) position = (axis ? axis === "latitude" : swaps) ? [b.degrees, a.degrees] : [a.degrees, b.degrees];
    }
    for (let i = 0; i < dims; i++) if (Number.isFinite(position[i])) axes[i][row] = position[i] as number;
  }
  // Three numbers are KML's longitude, latitude and height in a text, but in an array more often a point in space.
  if (dims === 3 && (said ?? (typeof first === "string" || name?.longitudeFirst !== undefined))) {
    const reading = { said, orderIsStated, swaps: name?.longitudeFirst === false };
    const pair = settleCombined(table, column, reading.swaps ? [axes[1], axes[0]] : axes.slice(0, 2), reading, options);
    if (pair.geographic) return pair;
  }
  if (dims !== 2) return { axes, geographic: said ?? false };
  if (orderIsStated && kind !== "geometry") return { axes, geographic: said ?? true };
  return settleCombined(table, column, axes, { said, orderIsStated, swaps }, options);
}

/** Lets the values decide what neither the name nor the options did: whether they are degrees, and in which order. */
function settleCombined(
  table: Table,
  column: number,
  axes: Float64Array[],
  { said, orderIsStated, swaps }: { said?: boolean; orderIsStated: boolean; swaps: boolean },
  { onNotice }: PointOptions,
): Axes {
  const share = (axis: Float64Array, limit: number): number =>
    axis.reduce((count, value) => count + (Math.abs(value) > limit ? 1 : 0), 0) / axis.length;
  const fits = ([x, y]: Float64Array[]): boolean => share(x, 360) < 0.01 && share(y, 90) < 0.01;
  const asWritten = swaps ? axes.toReversed() : axes;
  const label = `column ${quoted(table.columns[column])}`;
  if (said === false) return { axes: asWritten, geographic: false };
  const chosen = [axes, ...(orderIsStated ? [] : [axes.toReversed()])].find(fits) ?? (said ? axes : undefined);
  if (!chosen) {
    onNotice?.(`The values in ${label} are too large for degrees, so distances are in their own unit.`);
    return { axes: asWritten, geographic: false };
  }
  if (!orderIsStated) {
    const order = chosen[0] === asWritten[0] ? "longitude, latitude" : "latitude, longitude";
    onNotice?.(`Read ${label} as "${order}". A header such as lon_lat sets the order; --metric euclidean reads x, y.`);
  } else if (said === undefined) onNotice?.(`Read ${label} as degrees. If it is not, pass --metric euclidean.`);
  return { axes: chosen, geographic: true };
}

function geometryPosition(
  table: Table,
  row: number,
  column: number,
  geographic: boolean | undefined,
  options: PointOptions,
): number[] {
  const geometry = geometryIn(table.value(row, column));
  const position = geometry ? solePosition(geometry) : [];
  if (position || !geometry) return position ?? [];
  if (!options.centroids) {
    const hasOthers = table.columns.some((name, other) => other !== column && coordinateName(name)?.rank);
    throw new InputError(
      `${table.name} has a ${geometry.type} at ${describeRow(table, row)}, where a point was expected. ` +
        `Pass --centroids to use the centroid of each shape${hasOthers ? ", or name other columns with --columns" : ""}.`,
    );
  }
  if (geographic !== undefined) return centroid(geometry, geographic);
  const flat = centroid(geometry, false);
  return Math.abs(flat[0]) <= 360 && Math.abs(flat[1]) <= 90 ? centroid(geometry, true) : flat;
}
