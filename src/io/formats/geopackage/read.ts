// GeoPackage (OGC 12-128). Only stored cells are read, so no view, trigger or formula in the file is ever run.
import { InputError } from "../../../errors.js";
import { type Crs, findAnyCrs } from "../../crs/crs.js";
import { PLANE } from "../../crs/members.js";
import type { Geometry } from "../../geo/geometry.js";
import { CurvedGeometry, WkbReader } from "../../geo/wkb.js";
import { decompressedLimit, LIMITS, mebibytes } from "../../limits.js";
import {
  dayCell,
  type Field,
  type FieldType,
  Geometries,
  type Layer,
  readLayerTable,
  type ValueBudget,
} from "../../table/layer.js";
import { chooseLayer } from "../../table/layers.js";
import type { Cell, ReadOptions, Table } from "../../types.js";
import { quoted, quotedList } from "../../wording.js";
import type { Source } from "../format.js";
import { logBytes } from "./logs.js";
import { Database, identifier, type Value } from "./sqlite.js";

interface StoredColumn {
  name: string;
  declared: string;
  isKey: boolean;
  isComputed: boolean;
}

const TYPES: [RegExp, FieldType][] = [
  [/^BOOL/i, "boolean"],
  [/^(?:TINY|SMALL|MEDIUM)INT/i, "integer"],
  [/^(?:BIG)?INT/i, "long"],
  [/^(?:FLOAT|DOUBLE|REAL|NUMERIC)/i, "real"],
  [/^DATE$/i, "date"],
  [/^DATETIME$/i, "datetime"],
  [/^BLOB/i, "bytes"],
];
/** By bits 1 to 3 of a geometry's flags. */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
/** The most that a geometry of one point usually takes. */
const POINT_BYTES = 45;
const [EMPTY, EXTENDED] = [0x10, 0x20];

export async function readGeoPackage({ name, path, bytes, sibling }: Source, options: ReadOptions): Promise<Table> {
  if (bytes.length >= LIMITS.heldBytes) {
    throw new InputError(
      `${name} is over ${mebibytes(LIMITS.heldBytes)}, the limit for a GeoPackage. Take one layer out of it with ` +
        "ogr2ogr new.gpkg FILE LAYER, or save it as CSV.",
    );
  }
  if (path === undefined ? (await sibling?.("gpkg-wal"))?.length : logBytes(path, "-wal")) {
    throw new InputError(
      `${name} has changes that are still in its -wal file. Close it in the program that has it open.`,
    );
  }
  const database = await Database.open(bytes.read(0, bytes.length));
  return readLayerTable({ name, format: "geopackage" }, options, (budget) =>
    readLayer(database, { name, bytes }, options, budget),
  );
}

/** Undefined if there is no ordinary table of this name. */
function columnsOf(database: Database, table: string): StoredColumn[] | undefined {
  const sql = "SELECT 1 FROM sqlite_schema WHERE type = 'table' AND rootpage > 0 AND name = ? COLLATE NOCASE";
  if (database.query(sql, [table], 1).length === 0) return undefined;
  const columns = database.query("SELECT name, type, pk, hidden FROM pragma_table_xinfo(?)", [table]);
  const keyCount = columns.filter(([, , key]) => key).length;
  return columns.map(([name, type, key, hidden]) => ({
    name: String(name),
    declared: String(type),
    isKey: key === 1 && keyCount === 1 && /^INTEGER$/i.test(String(type)),
    isComputed: hidden === 2,
  }));
}

/** The rows of one of the tables that describe the file, with `undefined` for a column that it lacks. */
function describingRows(database: Database, table: string, wanted: readonly string[]): Value[][] | undefined {
  const stored = columnsOf(database, table)?.filter(({ isComputed }) => !isComputed);
  const selected = wanted.map((column) =>
    stored?.some(({ name }) => name.toLowerCase() === column) ? column : "NULL",
  );
  return stored && database.query(`SELECT ${selected.join()} FROM ${table} NOT INDEXED`, [], LIMITS.columns);
}

function readLayer(
  database: Database,
  { name, bytes }: Pick<Source, "name" | "bytes">,
  options: ReadOptions,
  budget: ValueBudget,
): Layer {
  const contents = describingRows(database, "gpkg_contents", ["table_name", "data_type"]);
  if (!contents) {
    throw new InputError(`${name} is an SQLite database but not a GeoPackage. Convert it with ogr2ogr new.gpkg FILE.`);
  }
  const spatial = describingRows(database, "gpkg_geometry_columns", ["table_name", "column_name", "srs_id"]) ?? [];
  const shapeOf = new Map(spatial.map(([table, column, srs]) => [String(table).toLowerCase(), { column, srs }]));
  const all = contents
    .filter(([, type]) => /^(?:features|attributes|aspatial)$/i.test(String(type)))
    .map(([table]) => ({ name: String(table), shape: shapeOf.get(String(table).toLowerCase()) }));
  if (all.length === 0) throw new InputError(`${name} has no layer of features. It may hold only map tiles.`);
  const layer = chooseLayer({ name, all, likely: all.filter(({ shape }) => shape) }, options);
  const columns = columnsOf(database, layer.name);
  if (!columns) {
    throw new InputError(
      `Layer ${quoted(layer.name)} of ${name} is missing, or is a view, whose query is not run. ` +
        "Save it as a layer of its own with ogr2ogr new.gpkg FILE LAYER.",
    );
  }
  const computed = columns.filter(({ isComputed }) => isComputed).map((column) => column.name);
  if (computed.length > 0)
    options.onNotice?.(`Left out ${quotedList(computed)}, which ${name} computes and does not store.`);
  const stored = columns.filter(({ isComputed }) => !isComputed);
  const shape = stored.find((column) => column.name.toLowerCase() === String(layer.shape?.column).toLowerCase());
  const attributes = stored.filter((column) => column !== shape);

  const selected = [...attributes, ...(shape ? [shape] : [])].map((column) => identifier(column.name));
  const from = `FROM ${identifier(layer.name)} NOT INDEXED`;
  // Pages that point to one another could give far more than the file holds.
  const [mostRows, mostBytes] = [Math.ceil(bytes.length / 4), decompressedLimit(bytes.length)];
  const size = shape ? `length(${identifier(shape.name)})` : "0";
  const sizes = `SELECT count(*), total(max(0, n - ${POINT_BYTES})) FROM (SELECT ${size} AS n ${from} LIMIT ?)`;
  const [rowCount, shapeBytes] = database.query(sizes, [Math.min(mostRows, LIMITS.layerValues)])[0].map(Number);
  if (rowCount >= mostRows) throw new RangeError("its pages are tangled");
  budget.cells(rowCount * (attributes.length + 2));
  budget.corners(shapeBytes / 16);

  const statement = database.prepare(`SELECT ${selected.join()} ${from}`);
  const cells = attributes.map(() => new Array<Cell>(rowCount));
  const geometries = new Geometries();
  const reader = new WkbReader(database.view);
  for (let row = 0; row < rowCount; row++) {
    if (!statement.step() || statement.bytesRead > mostBytes) throw new RangeError("its pages are tangled");
    for (let column = 0; column < cells.length; column++) cells[column][row] = statement.value(column);
    if (!shape) continue;
    const at = statement.blobAt(cells.length);
    const length = statement.byteLength(cells.length);
    reader.view = database.view;
    geometries.add(length === 0 ? null : readGeometry(reader, at, at + length));
  }
  const fields = attributes.map((column, i) => fieldOf(column, cells[i]));
  const crs = layer.shape && readCrs(database, layer.shape.srs);
  return { rowCount, fields, geometries, crs, hasMeasures: reader.hasMeasures };
}

/** A short header, and then well-known binary. */
function readGeometry(reader: WkbReader, start: number, end: number): Geometry | null {
  const { view } = reader;
  if (end - start < 8 || view.getUint16(start) !== 0x4750) throw new RangeError("a geometry is malformed");
  const flags = view.getUint8(start + 3);
  if (flags & EXTENDED) throw new CurvedGeometry();
  const envelope = ENVELOPE_BYTES[(flags >> 1) & 7];
  if (envelope === undefined) throw new RangeError("a geometry is malformed");
  return flags & EMPTY ? null : reader.read(start + 8 + envelope, end);
}

function fieldOf({ name, declared, isKey }: StoredColumn, cells: Cell[]): Field {
  const type = TYPES.find(([pattern]) => pattern.test(declared))?.[1] ?? "text";
  if (type === "boolean")
    return { name, type, cells: cells.map((cell) => (cell === 0 || cell === 1 ? cell === 1 : cell)) };
  if (type === "date")
    return { name, type, cells: cells.map((cell) => (typeof cell === "string" ? dayCell(cell) : cell)) };
  return { name, type, cells, isKey };
}

function readCrs(database: Database, id: Value): Crs | undefined {
  // The standard's 0 is "some longitude and latitude", but GDAL has long given it to any layer with no system.
  if (id === 0 || id === -1) return id === 0 ? undefined : PLANE;
  const wanted = ["srs_id", "organization", "organization_coordsys_id", "definition_12_063", "definition"];
  const [, authority, number, ...texts] =
    describingRows(database, "gpkg_spatial_ref_sys", wanted)?.find(([own]) => own === id) ?? [];
  const coded = /^(?:EPSG|ESRI)$/i.test(String(authority)) ? [`${authority}:${number}`] : [];
  const defined = texts.reverse().filter((text): text is string => typeof text === "string" && text !== "undefined");
  return findAnyCrs([...coded, ...defined]);
}
