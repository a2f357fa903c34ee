// JSON, JSON Lines, GeoJSON, TopoJSON and Esri JSON. The content says which it is.
import { InputError } from "../../../errors.js";
import { checkSize, LIMITS } from "../../limits.js";
import { featureTable, isFeature } from "../../table/features.js";
import { GraphTable, RoutedTable } from "../../table/graph.js";
import { gridTable } from "../../table/grid.js";
import { MemoryTable, numberedName, type TableParts } from "../../table/memory-table.js";
import { isRecord, RecordColumns } from "../../table/records.js";
import type { Cell, Reading, ReadOptions, Table } from "../../types.js";
import { counted } from "../../wording.js";
import { esriCrs, esriFeatures, esriTypes, isEsriFeature } from "../esrijson/read.js";
import type { Source } from "../format.js";
import { JsonCursor } from "./cursor.js";
import { findRows } from "./rows.js";

type Origin = Pick<TableParts, "name" | "format" | "decimal" | "lines"> & { lineNoun: Table["lineNoun"] };

export async function readJson({ name, bytes }: Source, options: Reading): Promise<Table> {
  checkSize(name, bytes.length, LIMITS.jsonBytes, "JSON");
  const rows = await findRows(new JsonCursor(bytes.read(0, bytes.length), name), options);
  if (options.layer !== undefined && !rows.isLayer) {
    throw new InputError(`--layer does not apply to ${name}, which has just one table.`);
  }
  const { lines, collection } = rows;
  const { first, items } = lookAhead(rows.items);
  const { decimal, onNotice } = options;
  const source: Origin = { name, format: lines ? "jsonl" : "json", lines, lineNoun: lines ? "line" : "item", decimal };
  if (rows.isRouted) return routedTable([...items], source);
  if (Array.isArray(first) && !collection) return arrayTable([...items], source, options);
  const isRagged = options.ragged && !options.shared?.includes("ragged");
  if (options.header === false || isRagged) {
    throw new InputError(`${isRagged ? "--ragged" : "--no-header"} does not apply to ${name}, whose rows have keys.`);
  }
  const features = { ...source, lineNoun: lines ? "line" : "feature", onNotice } as const;
  if (isEsriFeature(first, collection)) {
    const crs = esriCrs(collection ?? {}, first);
    return featureTable(
      esriFeatures(items, collection ?? {}, name, onNotice),
      { crs },
      { ...features, format: "esrijson" },
      esriTypes(collection ?? {}),
    );
  }
  if (isFeature(first) || (collection && !isPlainRow(first))) {
    return featureTable(items, collection ?? {}, { ...features, format: rows.isTopology ? "topojson" : "geojson" });
  }

  const records = new RecordColumns(name);
  let rowCount = 0;
  for (const item of items) {
    if (isRecord(item)) records.add(item, rowCount);
    else if (item !== null) throw notARow(source, rowCount, first === item ? "an object or an array" : "an object");
    rowCount++;
  }
  const parts = { ...source, ...records.finish(rowCount, onNotice), rowCount };
  return rows.graph ? new GraphTable(parts, rows.graph) : new MemoryTable(parts);
}

function routedTable(rows: Cell[], source: Origin): Table {
  const width = (rows[0] as Cell[]).length;
  const uneven = rows.findIndex((row) => !Array.isArray(row) || row.length !== width);
  if (uneven >= 0) throw notARow(source, uneven, `an array as long as the first (${width})`);
  const cells = Array.from({ length: width }, (_, column) => rows.map((row) => (row as Cell[])[column]));
  return new RoutedTable({
    ...source,
    columns: cells.map((_, column) => numberedName(column)),
    cells,
    rowCount: rows.length,
  });
}

/** A list may be called "features" and still hold ordinary rows. */
function isPlainRow(item: Cell): boolean {
  return isRecord(item) && item.type !== "Feature" && !("geometry" in item || "properties" in item);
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
  const widest = rows.reduce((most, row) => Math.max(most, row.length), 0);
  if (widest > LIMITS.columns)
    throw new InputError(`${source.name} has a row over the limit of ${LIMITS.columns} values.`);
  if (options.ragged && rows.length * widest > LIMITS.sheetCells) {
    throw new InputError(
      `Padded to its longest row, ${source.name} is over the limit of ${counted(LIMITS.sheetCells, "cell")}.`,
    );
  }
  if (options.header ?? hasText) return gridTable(rows, source, options);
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
