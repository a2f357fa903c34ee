// Chooses the columns that hold the coordinates. When two choices are equally good it asks rather than guesses.
import { InputError } from "../../errors.js";
import { tryJson } from "../files/bytes.js";
import { type Axis, parseAngle, parsePair, parseTriple } from "../geo/angles.js";
import { geometryIn } from "../geo/geometry.js";
import { LIMITS } from "../limits.js";
import { isMissing, isNumber, readings } from "../numbers/written.js";
import { FeatureTable } from "../table/features.js";
import type { Cell, PointOptions, Table } from "../types.js";
import { quoted, quotedList } from "../wording.js";
import { columnsFlag, findColumn } from "./lookup.js";
import { coordinateName, namesAMeasure, namesAnId, plainName, type Role } from "./names.js";

export interface Choice {
  /** Longitude or x first. */
  columns: number[];
  /** Whether the single column holds whole positions. */
  combined?: boolean;
  /** Whether names or the format say that these are degrees. Undefined if only the values can tell. */
  geographic?: boolean;
}

interface Candidate extends Choice {
  rank: number;
}

const SAMPLE = 200;
/** In a wider table only names are searched for positions, and not values. */
const WIDEST_SEARCH = 100;

export function chooseColumns(table: Table, options: PointOptions): Choice {
  const choice = options.columns?.length ? namedChoice(table, options.columns) : detectChoice(table, options);
  checkDimensions(table, choice.columns.length);
  return choice;
}

export function checkDimensions(table: Table, dims: number): void {
  if (dims > LIMITS.dimensions) {
    throw new InputError(
      `${table.name} gives ${dims} coordinates for a point, over the limit of ${LIMITS.dimensions}.`,
    );
  }
}

/** Rows spread over the whole table. */
export function sampleRows({ rowCount }: Table, most = SAMPLE): number[] {
  const count = Math.min(rowCount, most);
  return Array.from({ length: count }, (_, i) => Math.floor((i * rowCount) / count));
}

function sampleTexts(table: Table, column: number): string[] {
  return sampleRows(table)
    .map((row) => table.text(row, column))
    .filter((text) => !isMissing(text));
}

function mostly(texts: readonly string[], test: (text: string) => unknown): boolean {
  return texts.filter(test).length > texts.length / 2;
}

function namedChoice(table: Table, names: readonly string[]): Choice {
  const columns = names.map((name) => findColumn(table, name, "--columns"));
  const repeated = columns.find((column, i) => columns.indexOf(column) !== i);
  if (repeated !== undefined) throw new InputError(`--columns names ${quoted(table.columns[repeated])} twice.`);
  const { position } = table;
  if (
    table.hasHeader &&
    position?.columns.length === columns.length &&
    position.columns.every((column) => columns.includes(column))
  ) {
    return formatChoice(table) ?? { columns };
  }
  if (columns.length === 1) return { columns, combined: positionKind(table, columns[0]) !== undefined };
  const roles = columns.map((column) => coordinateName(table.columns[column])?.role);
  if (columns.length === 2 && roles.includes("latitude") && roles.includes("longitude")) {
    return { columns: roles[0] === "latitude" ? columns.reverse() : columns, geographic: true };
  }
  // With --metric haversine, one telling name is enough to fix the order.
  const isReversed = roles[0] === "latitude" || roles[1] === "longitude" || (roles[0] === "y" && roles[1] === "x");
  return { columns: columns.length === 2 && isReversed ? columns.reverse() : columns };
}

function formatChoice(table: Table): Choice | undefined {
  if (!table.position) return undefined;
  const { columns, geographic } = table.position;
  return {
    columns: [...columns],
    geographic,
    combined: columns.length === 1 && positionKind(table, columns[0]) !== undefined,
  };
}

function detectChoice(table: Table, options: PointOptions): Choice {
  const taken = [...(options.exclude ?? []), ...(options.weight === undefined ? [] : [options.weight])];
  const excluded = new Set(taken.map((name) => findColumn(table, name, name === options.weight ? "--weight" : "")));
  const height = carriedHeight(table);
  if (height !== undefined) excluded.add(height);
  const free = [...table.columns.keys()].filter((column) => !excluded.has(column));

  const fromFormat = formatChoice(table);
  // Bare arrays of numbers are all coordinates, but for those that were given another job.
  if (fromFormat && !table.hasHeader) return { columns: free };
  if (fromFormat?.geographic !== undefined) return fromFormat;

  const geographic = pairsNamed(table, free, "longitude", "latitude");
  const planar = pairsNamed(table, free, "x", "y");
  const wantsPlane = options.metric !== undefined && options.metric !== "haversine";
  if (options.metric === "haversine") for (const { columns } of planar) columns.length = 2;
  const named = wantsPlane ? [planar, geographic] : [geographic, planar];
  const choice =
    bestOf(table, named.flat(), 3, options) ??
    bestOf(table, named[0], 2, options) ??
    bestOf(table, named[1], 2, options) ??
    fromFormat ??
    bestOf(table, named[0], 0, options) ??
    bestOf(table, combinedColumns(table, free), 0, options) ??
    bestOf(table, named[1], 0, options);
  const found = choice ?? letteredPair(table, free);
  if (found) return found;
  const columns = numericColumns(table, free);
  if (lacksGeometry(table))
    options.onNotice?.(`No feature of ${table.name} has a geometry, so its numbers are measured.`);
  return { columns };
}

/** A geometry's height is not measured, unless a column `z` repeats it, as in a layer made of points in space. */
function carriedHeight(table: Table): number | undefined {
  const height = table.position?.altitude;
  if (height === undefined) return undefined;
  const repeats = (name: string, column: number): boolean =>
    column !== height &&
    coordinateName(name)?.role === "z" &&
    sampleRows(table).every((row) => ["", table.text(row, column)].includes(table.text(row, height)));
  return table.columns.some(repeats) ? undefined : height;
}

/** Pairs of columns whose names have these roles and agree otherwise. */
function pairsNamed(table: Table, free: readonly number[], firstRole: Role, secondRole: Role): Candidate[] {
  const names = free.flatMap((column) => {
    const name = coordinateName(table.columns[column]);
    return name ? [{ column, ...name }] : [];
  });
  const withRole = (wanted: Role, qualifier?: string): typeof names =>
    names.filter((name) => name.role === wanted && (qualifier ?? name.qualifier) === name.qualifier).slice(0, 20);
  const geographic = firstRole === "longitude" ? true : undefined;
  return withRole(firstRole).flatMap((first) =>
    withRole(secondRole, first.qualifier).flatMap((second) => {
      const rank = Math.max(first.rank, second.rank);
      const third = geographic ? [] : withRole("z", first.qualifier).slice(0, 1);
      const filledThird = third.filter(({ column }) => mostly(sampleTexts(table, column), isNumber));
      const columns = [first, second, ...filledThird].map(({ column }) => column);
      return rank > 0 ? [{ columns, geographic, rank }] : [];
    }),
  );
}

export function positionKind(table: Table, column: number): "geometry" | "pair" | "list" | undefined {
  const { position } = table;
  // The format's word holds however many of its geometries are damaged, or missing from the sample.
  if (position?.isGeometry && position.columns.length === 1 && position.columns[0] === column) return "geometry";
  const cells = sampleRows(table)
    .map((row) => table.value(row, column))
    .filter((cell) => (typeof cell === "string" ? !isMissing(cell) : cell !== null && cell !== undefined));
  const most = (test: (cell: (typeof cells)[number]) => unknown): boolean =>
    cells.filter(test).length > cells.length / 2;
  if (most((cell) => geometryIn(cell))) return "geometry";
  if (most((cell) => listIn(cell)?.every((x, _, list) => list.length > 1 && typeof x === "number"))) return "list";
  const isPair = (cell: unknown): unknown => typeof cell === "string" && !isNumber(cell) && parsePair(cell);
  return most((cell) => isPair(cell) || namedPosition(cell)) ? "pair" : undefined;
}

/** An array, or three numbers in a text, as KML writes a position. */
export function listIn(cell: Cell): readonly unknown[] | undefined {
  if (typeof cell === "string") return parseTriple(cell);
  return Array.isArray(cell) && cell.length > 0 ? cell : undefined;
}

/** The latitude and longitude members of an object such as `{ "lat": 1, "lng": 2 }`, or of its JSON, as one text. */
export function namedPosition(cell: Cell): string | undefined {
  const object = typeof cell === "string" && cell.startsWith("{") ? tryJson<Cell>(cell) : cell;
  if (typeof object !== "object" || object === null || object instanceof Uint8Array) return undefined;
  const entries = Object.entries(object).slice(0, 20);
  const [latitude, longitude] = ["latitude", "longitude"].map(
    (role) => entries.find(([key]) => coordinateName(key)?.role === role)?.[1] ?? "",
  );
  return latitude === "" || longitude === "" ? undefined : `${latitude}; ${longitude}`;
}

function combinedColumns(table: Table, free: readonly number[]): Candidate[] {
  if (free.length > WIDEST_SEARCH) return [];
  return free.flatMap((column) => {
    const kind = positionKind(table, column);
    const name = coordinateName(table.columns[column]);
    const isNamed = name?.role === "position";
    // Dates, ranges and codes can pass for pairs, but seldom have decimals or degree signs in both halves.
    const isPrecise = (text: string): boolean => /\d[.°].*\d[.°]/.test(text);
    if (!kind || (kind !== "geometry" && !isNamed && !mostly(sampleTexts(table, column), isPrecise))) return [];
    return [{ columns: [column], combined: true, rank: isNamed ? name.rank : 0 }];
  });
}

function bestOf(table: Table, all: readonly Candidate[], minRank: number, options: PointOptions): Choice | undefined {
  const filled = all.filter(({ columns }) => columns.every((column) => sampleTexts(table, column).length > 0));
  const usable = (filled.length > 0 || minRank > 0 ? filled : all).filter(({ rank }) => rank >= minRank);
  if (usable.length === 0) return undefined;
  const top = Math.max(...usable.map(({ rank }) => rank));
  const [best, ...rivals] = usable.filter(({ rank }) => rank === top);
  const differs = ({ columns }: Choice): boolean =>
    sampleRows(table).some((row) =>
      columns.some((column, i) => table.text(row, column) !== table.text(row, best.columns[i] ?? column)),
    );
  const flag = ({ columns }: Choice): string => columnsFlag(table, columns);
  if (rivals.some(differs)) {
    const flags = [best, ...rivals].slice(0, 6).map(flag).join(" or ");
    throw new InputError(`${table.name} has several sets of coordinates. Choose with ${flags}.`);
  }
  const other = filled.find((candidate) => candidate.rank < top && top < 3 && differs(candidate));
  if (other) options.onNotice?.(`${table.name} has other coordinates too, which ${flag(other)} would choose.`);
  return best;
}

/** The axis that the hemisphere letters in a column give it, if it has them. */
export function letteredAxis(table: Table, column: number): Axis | undefined {
  const texts = sampleRows(table, 10)
    .map((row) => table.text(row, column))
    .filter((text) => !isMissing(text));
  // Road numbers and postal districts, such as N1 and E14, have neither decimals nor minutes.
  if (!texts.some((text) => /\d[.,°º: ]/.test(text))) return undefined;
  return (["latitude", "longitude"] as const).find((axis) => mostly(texts, (text) => parseAngle(text)?.axis === axis));
}

function letteredPair(table: Table, free: readonly number[]): Choice | undefined {
  const axes = free.length > WIDEST_SEARCH ? [] : free.map((column) => letteredAxis(table, column));
  if (axes.filter(Boolean).length !== 2 || new Set(axes.filter(Boolean)).size !== 2) return undefined;
  return { columns: [free[axes.indexOf("longitude")], free[axes.indexOf("latitude")]], geographic: true };
}

/** With no telling names: the numeric columns, if nothing suggests that one of them is something else. */
function numericColumns(table: Table, free: readonly number[]): number[] {
  checkDimensions(table, table.hasHeader ? 0 : free.length);
  const samples = new Map(free.map((column) => [column, [] as string[]]));
  for (const row of sampleRows(table, free.length > 100 ? 10 : SAMPLE)) {
    for (const [column, texts] of samples) if (!isMissing(table.text(row, column))) texts.push(table.text(row, column));
  }
  const textsOf = (column: number): string[] => samples.get(column) ?? [];
  const nameOf = (column: number): string => table.columns[column];
  const numeric = free.filter((column) => mostly(textsOf(column), isNumber));
  const isWhole = (column: number): boolean => textsOf(column).every((text) => /^\s*-?\d+\s*$/.test(text));
  const isNumberedAxis = (column: number): boolean => /^(?:x|d|dim|v|pc|f) ?\d+$/.test(plainName(nameOf(column)));
  const isId = (column: number): boolean =>
    (table.hasHeader && namesAnId(nameOf(column))) ||
    (isWhole(column) &&
      !isNumberedAxis(column) &&
      (textsOf(column).some((text) => /^0\d/.test(text)) || countsRows(table, column)));
  const columns = numeric.filter((column) => !isId(column));

  const stems = columns.map((column) => /^(.*?) ?\d+$/.exec(plainName(nameOf(column)))?.[1]);
  const isSeries = stems.every((stem) => stem !== undefined && stem === stems[0]);
  const isDoubtful = (column: number): boolean =>
    namesAMeasure(nameOf(column)) ||
    /itude/.test(coordinateName(nameOf(column))?.role ?? "") ||
    // Whole numbers beside fractions are more often ids or counts than coordinates.
    (isWhole(column) && !columns.every(isWhole) && (columns.length > 2 || hasNoRepeats(textsOf(column))));
  const isClear =
    columns.length === 1
      ? free.length === 1 || (table.hasHeader && coordinateName(nameOf(columns[0]))?.role === "x")
      : columns.length === 2 || (columns.length > 2 && isSeries);
  if (free.length === 1 && numeric.length === 1 && !namesAnId(nameOf(free[0]))) return numeric;
  if (isClear && ((isSeries && table.hasHeader) || !columns.some(isDoubtful))) return columns;

  throw noCoordinates(table, free, numeric);
}

function lacksGeometry(table: Table): boolean {
  return table instanceof FeatureTable && !table.position;
}

/** `--columns` is advised only where there are numbers for it to name. */
function noCoordinates(table: Table, free: readonly number[], numeric: readonly number[]): InputError {
  const listed = (list: readonly number[]): string => quotedList(list.map((column) => table.columns[column]));
  const sentences = lacksGeometry(table) ? [`No feature of ${table.name} has a geometry.`] : [];
  if (numeric.length > 0) {
    sentences.push(
      `Cannot tell which columns of ${table.name} are the coordinates. Its numeric columns are ${listed(numeric)}.`,
      "Name them with --columns A,B.",
    );
  } else if (free.length > 0) {
    const isUnsplit = table.untyped && table.columns.length === 1 && /\d[^\d.].*\d/.test(table.text(0, 0));
    sentences.push(
      `Found no numbers or positions in ${listed(free)} of ${table.name}.`,
      isUnsplit ? "If its rows were not split, pass --delimiter." : "Addresses must be geocoded first.",
    );
  } else if (sentences.length === 0) sentences.push(`${table.name} has no column left to hold the coordinates.`);
  return new InputError(sentences.join(" "));
}

function hasNoRepeats(texts: readonly string[]): boolean {
  return texts.length > 4 && new Set(texts).size === texts.length;
}

function countsRows(table: Table, column: number): boolean {
  const at = (row: number): number => readings(table.text(row, column))["."];
  const first = at(0);
  return table.rowCount > 2 && sampleRows(table).every((row) => at(row) === first + row);
}
