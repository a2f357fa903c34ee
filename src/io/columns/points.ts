import { InputError } from "../../errors.js";
import type { Crs } from "../crs/crs.js";
import type { PointOptions, Table, TablePoints, UsableRows } from "../types.js";
import { counted, listedLines } from "../wording.js";
import { readAxes } from "./coordinates.js";
import { normalizeDegrees, warnIfDegrees, warnOfOrder, warnOfOrigin } from "./degrees.js";
import { chooseColumns } from "./detect.js";
import { columnHandle, describeCell, findColumn } from "./lookup.js";
import { checkGivenCrs, givenCrs, groundTransform, settleCrs, transformAxes, warnOfStretch } from "./system.js";
import { fillWrittenNumbers } from "./values.js";

/** The numbers of one column, all of which a usable row must have. */
interface Needed {
  column: number;
  numbers: Float64Array;
}

type RowOptions = Pick<PointOptions, "weight" | "strict" | "allowEmpty" | "onNotice">;

/** The points of a table, from the columns named or detected. Rows without usable values are counted and left out. */
export function tablePoints(table: Table, options: PointOptions = {}): TablePoints {
  const points = locatePoints(table, options);
  if (options.onNotice) warnOfStretch(table, points, options.onNotice);
  return points;
}

/** The same for points that may yet be moved to another map, so that their own map's stretch is no concern. */
export function locatePoints(table: Table, options: PointOptions): TablePoints {
  const { onNotice } = options;
  const weightColumn = findWeightColumn(table, options);
  const given = givenCrs(options);
  // A system tells degrees from lengths, which spares the names and the values from having to.
  const reading = (crs?: Crs): PointOptions => {
    if (!crs?.kind || (crs.kind === "local" && !crs.unit)) return options;
    return { ...options, metric: crs.geographic ? (options.metric ?? "haversine") : "euclidean" };
  };
  const choice = chooseColumns(table, reading(given));
  const crs = settleCrs(table, choice, given, options);
  const toDegrees = groundTransform(table, crs, options);
  if (toDegrees) choice.columns = choice.columns.slice(0, 2);
  const read = readAxes(table, choice, reading(crs), weightColumn);
  if (given && given === crs) checkGivenCrs(table, choice, read.axes, given, onNotice);
  const axes = toDegrees ? transformAxes(read.axes, toDegrees) : read.axes;
  const geographic = read.geographic || toDegrees !== undefined;
  const columns = choice.columns.map((column) => table.columns[column]);
  if (geographic) normalizeDegrees(table, columns, axes);
  if (onNotice) {
    warnOfOrigin(table, axes, geographic, onNotice);
    const isOpen = !options.metric && !crs?.kind && choice.geographic === undefined;
    if (!geographic && isOpen) warnIfDegrees(table, choice, axes, onNotice);
    if (geographic && !options.columns) warnOfOrder(table, choice, onNotice);
  }

  const needed = axes.map((numbers, axis) => ({ column: choice.columns[choice.combined ? 0 : axis], numbers }));
  const usable = selectRows(table, needed, readWeights(table, weightColumn, options, read.extra), options);
  return {
    ...usable,
    coords: gather(axes, usable.rows),
    dims: axes.length,
    columns,
    columnIndices: choice.columns,
    geographic,
    metric: options.metric ?? (geographic ? "haversine" : "euclidean"),
    ...(crs && { crs }),
    ...(toDegrees && { fileCoords: gather(read.axes, usable.rows) }),
  };
}

/** Reads these columns as `points` were read, but asks for no weight and accepts any number of unusable rows. */
export function pointsAgain(table: Table, points: TablePoints, columns: readonly number[]): TablePoints {
  const metric = points.geographic ? "haversine" : "euclidean";
  return tablePoints(table, {
    columns: columns.map((column) => columnHandle(table, column)),
    metric,
    crs: points.crs,
    centroids: true,
    allowEmpty: true,
  });
}

/** For a table without coordinates: its rows, less those without a usable weight. */
export function usableRows(table: Table, options: RowOptions = {}): UsableRows {
  return selectRows(table, [], readWeights(table, findWeightColumn(table, options), options), options);
}

function findWeightColumn(table: Table, { weight }: RowOptions): number | undefined {
  if (table.rowCount === 0) throw new InputError(`${table.name} has no rows of data.`);
  return weight === undefined ? undefined : findColumn(table, weight, "--weight");
}

function readWeights(
  table: Table,
  column: number | undefined,
  options: RowOptions,
  plain?: Float64Array,
): Needed | undefined {
  if (column === undefined) return undefined;
  const numbers = plain ?? table.plainNumbers([column])[0];
  fillWrittenNumbers(table, column, numbers, options.onNotice);
  for (let row = 0; row < numbers.length; row++) if (numbers[row] < 0) numbers[row] = Number.NaN;
  return { column, numbers };
}

function selectRows(table: Table, coordinates: Needed[], weights: Needed | undefined, options: RowOptions): UsableRows {
  const needed = weights ? [...coordinates, weights] : coordinates;
  const isUnusable = new Uint8Array(table.rowCount);
  for (const { numbers } of needed) {
    for (let row = 0; row < numbers.length; row++) if (Number.isNaN(numbers[row])) isUnusable[row] = 1;
  }
  const all = new Int32Array(table.rowCount);
  const lines: number[] = [];
  let count = 0;
  for (let row = 0; row < all.length; row++) {
    if (isUnusable[row] === 0) all[count++] = row;
    else if (lines.length < 5) lines.push(table.lineOf(row));
  }
  const rows = all.subarray(0, count);
  const skipped = { count: all.length - count, lines };
  if (skipped.count > 0) {
    const row = isUnusable.indexOf(1);
    const { column } = needed.find(({ numbers }) => Number.isNaN(numbers[row])) ?? needed[0];
    const what = [coordinates.length > 0 && "coordinates", weights && "weight"].filter(Boolean).join(" or ");
    reportSkipped(
      table,
      skipped,
      `no usable ${what}`,
      { cell: describeCell(table, row, column), isWeight: column === weights?.column },
      options,
    );
  }
  return { rows, skipped, weights: weights && gather([weights.numbers], rows) };
}

function reportSkipped(
  table: Table,
  { count, lines }: UsableRows["skipped"],
  lack: string,
  { cell: first, isWeight }: { cell: string; isWeight: boolean },
  options: RowOptions,
): void {
  const problem = `${counted(count, "row")} with ${lack} (${listedLines(table.lineNoun, lines, count)})`;
  if (count === table.rowCount && !options.allowEmpty) {
    const advice = isWeight
      ? "A weight is a number, 0 or more"
      : "If other columns hold them, name those with --columns";
    const mark = table.decimal?.given ? ` Numbers were read with --decimal ${table.decimal.mark}` : "";
    throw new InputError(`Found only rows with ${lack}. The first has ${first}. ${advice}.${mark}`);
  }
  if (options.strict) throw new InputError(`--strict refuses ${problem}. The first has ${first}.`);
  options.onNotice?.(`Skipped ${problem}. The first has ${first}.`);
}

function gather(axes: readonly Float64Array[], rows: Int32Array): Float64Array {
  const dims = axes.length;
  const gathered = new Float64Array(rows.length * dims);
  for (const [axis, numbers] of axes.entries()) {
    for (let point = 0; point < rows.length; point++) gathered[point * dims + axis] = numbers[rows[point]];
  }
  return gathered;
}
