// JSON, JSON Lines and GeoJSON. The content says which it is.
import { InputError } from "../../../errors.js";
import { CR, LF } from "../../files/bytes.js";
import { checkSize, LIMITS } from "../../limits.js";
import { featureTable, isFeature, type Members } from "../../table/features.js";
import { gridTable } from "../../table/grid.js";
import { MemoryTable, numberedName, type TableParts } from "../../table/memory-table.js";
import { isRecord, RecordColumns } from "../../table/records.js";
import type { Cell, ReadOptions, Table } from "../../types.js";
import { quoted, quotedList } from "../../wording.js";
import type { Source } from "../format.js";
import { JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from "./cursor.js";

interface Rows {
  items: Iterable<Cell>;
  /** For JSON Lines: the line of each item, filled in as they are read. */
  lines?: number[];
  /** For a FeatureCollection: its other members. */
  collection?: Members;
}

type Origin = Pick<TableParts, "name" | "format" | "decimal" | "lines"> & { lineNoun: Table["lineNoun"] };

export function readJson({ name, bytes }: Source, options: ReadOptions): Table {
  checkSize(name, bytes.length, LIMITS.jsonBytes, "JSON");
  const { items: all, lines, collection } = findRows(new JsonCursor(bytes.read(0, bytes.length), name), options);
  const { first, items } = lookAhead(all);
  const format = lines ? "jsonl" : "json";
  const source: Origin = { name, format, lines, lineNoun: lines ? "line" : "item", decimal: options.decimal };
  if (Array.isArray(first) && !collection) return arrayTable([...items], source, options);
  if (options.header === false || options.ragged) {
    throw new InputError(
      `${options.ragged ? "--ragged" : "--no-header"} does not apply to ${name}, whose rows have keys.`,
    );
  }
  if (collection || isFeature(first)) {
    return featureTable(items, collection ?? {}, {
      ...source,
      format: "geojson",
      lineNoun: lines ? "line" : "feature",
    });
  }

  const records = new RecordColumns(name);
  let rowCount = 0;
  for (const item of items) {
    if (isRecord(item)) records.add(item, rowCount);
    else if (item !== null) throw notARow(source, rowCount, first === item ? "an object or an array" : "an object");
    rowCount++;
  }
  return new MemoryTable({
    ...source,
    columns: [...records.cells.keys()],
    cells: [...records.cells.values()],
    rowCount,
  });
}

function notARow({ name, lineNoun, lines }: Origin, row: number, expected: string): InputError {
  return new InputError(`Each row of ${name} must be ${expected}, but ${lineNoun} ${lines?.[row] ?? row + 1} is not.`);
}

/** The first item that is not null, and all the items. */
function lookAhead(all: Iterable<Cell>): { first: Cell; items: Iterable<Cell> } {
  const iterator = all[Symbol.iterator]();
  const seen: Cell[] = [];
  for (let next = iterator.next(); !next.done; next = iterator.next()) {
    seen.push(next.value);
    if (next.value !== null) break;
  }
  function* items(): Generator<Cell> {
    yield* seen;
    yield* { [Symbol.iterator]: () => iterator };
  }
  return { first: seen.at(-1), items: items() };
}

function findRows(cursor: JsonCursor, options: ReadOptions): Rows {
  const opening = cursor.peek();
  if (opening < 0) throw new InputError(`${cursor.name} is empty.`);
  const start = cursor.at;
  if (opening !== OPEN_ARRAY && opening !== OPEN_OBJECT) throw cursor.invalid('"[" or "{"');
  cursor.skip();
  const isAlone = cursor.peek() < 0;
  cursor.at = start;
  if (!isAlone) return sequence(cursor);
  if (opening === OPEN_ARRAY) return { items: arrayItems(cursor, start) };

  const members = memberOffsets(cursor, start);
  const features = members.get("features");
  if (features !== undefined && cursor.data[features] === OPEN_ARRAY) {
    const others = [...members].filter(([key]) => key !== "features" && key !== "type");
    const collection = Object.fromEntries(others.map(([key, offset]) => [key, valueAt(cursor, offset)]));
    return { items: arrayItems(cursor, features), collection };
  }
  const type = members.has("type") ? valueAt(cursor, members.get("type") ?? 0) : undefined;
  if (type === "Topology") throw new InputError(`${cursor.name} is TopoJSON. Convert it to GeoJSON first.`);
  if (type === "FeatureCollection") throw new InputError(`${cursor.name} has no "features" array.`);
  if (type === "MultiPoint" || type === "GeometryCollection") {
    const { coordinates, geometries } = valueAt(cursor, start) as Members;
    const points = Array.isArray(coordinates) && coordinates.map((at) => ({ type: "Point", coordinates: at }));
    return { items: Array.isArray(geometries) ? geometries : points || [], collection: {} };
  }
  const isOneRow = options.format === "jsonl" || type === "Feature" || members.has("coordinates");
  return { items: (isOneRow ? undefined : wrappedItems(cursor, members, options)) ?? [valueAt(cursor, start)] };
}

function valueAt(cursor: JsonCursor, offset: number): Cell {
  cursor.at = offset;
  return cursor.value();
}

function* arrayItems(cursor: JsonCursor, offset: number): Generator<Cell> {
  cursor.at = offset;
  for (const _ of cursor.items()) yield cursor.value();
}

function memberOffsets(cursor: JsonCursor, offset: number): Map<string, number> {
  const offsets = new Map<string, number>();
  cursor.at = offset;
  for (const key of cursor.members()) {
    cursor.peek();
    offsets.set(key, cursor.at);
    cursor.skip();
  }
  return offsets;
}

/** A web service wraps its rows, as in `{ "data": { "stations": [...] } }`. */
function wrappedItems(cursor: JsonCursor, top: Map<string, number>, options: ReadOptions): Iterable<Cell> | undefined {
  const search = (members: Map<string, number>, path: string, depth: number): [string, number][] =>
    [...members].flatMap(([key, offset]): [string, number][] => {
      if (cursor.data[offset] === OPEN_OBJECT && depth < 3) {
        return search(memberOffsets(cursor, offset), `${path}${key}.`, depth + 1);
      }
      cursor.at = offset + 1;
      const holdsRows = cursor.data[offset] === OPEN_ARRAY && [OPEN_ARRAY, OPEN_OBJECT].includes(cursor.peek());
      return holdsRows ? [[path + key, offset]] : [];
    });
  const found = search(top, "", 0);
  if (found.length === 0) return undefined;
  if (found.length > 1) {
    const paths = quotedList(found.map(([path]) => path));
    throw new InputError(
      `${cursor.name} has several lists of rows: ${paths}. Save the one to use as a file of its own.`,
    );
  }
  options.onNotice?.(`Read the rows of ${cursor.name} from its member ${quoted(found[0][0])}.`);
  return arrayItems(cursor, found[0][1]);
}

function sequence(cursor: JsonCursor): Rows {
  const { data } = cursor;
  const lines: number[] = [];
  function* items(): Generator<Cell> {
    let line = 1;
    for (let counted = 0; cursor.peek() >= 0; ) {
      for (; counted < cursor.at; counted++) {
        if (data[counted] === LF || (data[counted] === CR && data[counted + 1] !== LF)) line++;
      }
      lines.push(line);
      yield cursor.value();
    }
  }
  return { items: items(), lines };
}

/** Arrays of numbers are points. Arrays that start with names are read like a sheet. */
function arrayTable(items: Cell[], source: Origin, options: ReadOptions): Table {
  const width = (items.find((item) => Array.isArray(item) && item.length > 0) as Cell[] | undefined)?.length ?? 0;
  const rows = items.map((item, row): Cell[] => {
    if (item === null) return [];
    if (!Array.isArray(item)) throw notARow(source, row, "an array");
    if (item.length === width || item.length === 0 || options.ragged) return item;
    throw notARow(source, row, `as long as the first (${width}) unless you pass --ragged`);
  });
  const hasText = rows.find((row) => row.length > 0)?.some((cell) => typeof cell === "string");
  if (options.header ?? hasText) return gridTable(rows, source, options);
  const widest = rows.reduce((most, row) => Math.max(most, row.length), 0);
  if (widest > LIMITS.columns)
    throw new InputError(`${source.name} has a row over the limit of ${LIMITS.columns} values.`);
  const indices = Array.from({ length: widest }, (_, column) => column);
  return new MemoryTable({
    ...source,
    columns: indices.map(numberedName),
    cells: indices.map((column) => rows.map((row) => row[column])),
    rowCount: rows.length,
    hasHeader: false,
    position: hasText ? undefined : { columns: indices },
  });
}
