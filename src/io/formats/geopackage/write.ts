// One layer of a GeoPackage (OGC 12-128, version 1.2), with no spatial index.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../../errors.js";
import { type Crs, WGS84 } from "../../crs/crs.js";
import { PLANE } from "../../crs/members.js";
import { crsAsWkt } from "../../crs/print.js";
import { stemOf } from "../../files/names.js";
import type { Geometry } from "../../geo/geometry.js";
import { wkbLength, writeWkb } from "../../geo/wkb.js";
import { caselessNames, Extent, type Layer, type LayerField, planLayer } from "../../output/layer.js";
import type { Output } from "../../output/plan.js";
import { cellText, isEmpty } from "../../table/cells.js";
import type { FieldType } from "../../table/layer.js";
import type { Cell, OnNotice } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import { type Database, identifier, type Statement, type Value } from "./sqlite.js";
import { cannotKeep, OWN_DESCRIPTION, openTarget } from "./target.js";

const TYPES: Record<FieldType, string> = {
  boolean: "BOOLEAN",
  integer: "MEDIUMINT",
  long: "INTEGER",
  real: "REAL",
  date: "DATE",
  datetime: "DATETIME",
  bytes: "BLOB",
  text: "TEXT",
};
/** SQLite's limit. */
const MOST_COLUMNS = 2000;
/** Most of the cost of a row is that of its statement, so one statement takes as many rows as have this many values. */
const VALUES_PER_STATEMENT = 500;
const KEY = "INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL";
const OWN_SRS_ID = 100_000;
const TIME = /^(\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?)(Z|[+-]\d\d(?::?\d\d)?)?$/;

export async function* writeGeoPackage(output: Output, path: string): AsyncGenerator<Uint8Array> {
  const layer = planLayer(output, "GeoPackage");
  const { fields } = layer;
  if (fields.length + 2 > MOST_COLUMNS) {
    throw new InputError(`A GeoPackage cannot hold ${counted(fields.length, "column")}. Write Parquet or CSV.`);
  }
  const names = caselessNames(
    [...fields.map(({ name }) => name), "geom", "fid"],
    (name, ending) => name.replaceAll("\0", "_") + ending,
  );
  const changes = fields.flatMap(({ name }, i) => (name === names[i] ? [] : `${quoted(name)} is ${quoted(names[i])}`));
  if (changes.length > 0) output.onNotice?.(`A GeoPackage's names differ in more than case, so ${changes.join(", ")}.`);
  if (output.onNotice) noteLocalTimes(layer, output.onNotice);

  const table = (path === "-" ? "layer" : basename(stemOf(path))).replace(/^(?=gpkg|sqlite_|rtree_)/i, "layer_");
  try {
    const database = await openTarget(path, table, likelyBytes(layer), output.onNotice);
    addLayer(database, layer, table, names);
    database.query("COMMIT");
    yield database.export();
  } catch (error) {
    throw error instanceof RangeError && existsSync(path) ? cannotKeep(path, error.message) : error;
  }
}

/** `names` are those of the fields, and then of the geometry and the key. */
function addLayer(database: Database, layer: Layer, table: string, names: readonly string[]): void {
  const { fields, crs } = layer;
  const [shapeName, keyName] = names.slice(-2);
  const type = geometryType(layer);
  const columns = fields.map(({ fieldType, isKey }, i) => `${identifier(names[i])} ${isKey ? KEY : TYPES[fieldType]}`);
  const inserted = names.slice(0, crs ? -1 : -2).map(identifier);
  if (crs) columns.push(`${identifier(shapeName)} ${type.toUpperCase()}`);
  if (!fields.some(({ isKey }) => isKey)) columns.unshift(`${identifier(keyName)} ${KEY}`);
  database.query(`CREATE TABLE ${identifier(table)} (${columns.join(", ")})`);
  const srsId = describeLayer(database, layer, { table, shapeName, type });

  const batch = Math.ceil(VALUES_PER_STATEMENT / inserted.length);
  const insertOf = (count: number): Statement => {
    const rows = new Array(count).fill(`(${inserted.map(() => "?").join()})`);
    return database.prepare(`INSERT INTO ${identifier(table)} (${inserted.join()}) VALUES ${rows.join()}`);
  };
  const shapes = { database, srsId, type, hasHeights: layer.extent.has(2) };
  let insert = insertOf(batch);
  for (let first = 0; first < layer.rowCount; first += batch) {
    const end = Math.min(layer.rowCount, first + batch);
    if (end - first < batch) {
      insert.close();
      insert = insertOf(end - first);
    }
    for (let row = first, index = 1; row < end; row++) {
      for (const field of fields) insert.bind(index++, storedValue(field, field.value(row)));
      if (crs) bindGeometry(insert, index++, layer.geometryAt(row), shapes);
    }
    insert.run();
  }
  insert.close();
}

/** A little more than the file will take, judged from a hundred rows. */
function likelyBytes({ rowCount, fields, geometryAt }: Layer): number {
  const step = Math.ceil(rowCount / 100);
  let bytes = 0;
  for (let row = 0; row < rowCount; row += step) {
    const geometry = geometryAt(row);
    bytes += 24 + (geometry ? wkbLength(geometry, 3) : 0);
    for (const { value } of fields) bytes += 2 + (typeof value(row) === "number" ? 8 : cellText(value(row)).length);
  }
  return bytes * step;
}

/** Single shapes among multiple ones become multiple too, since ArcGIS opens no layer of mixed types. */
function geometryType({ types }: Layer): string {
  if (types.size === 1) return [...types][0];
  const multiple = new Set([...types].map((type) => type.replace(/^(?:Multi)?/, "Multi")));
  return multiple.size === 1 ? [...multiple][0] : "Geometry";
}

/** Lists the layer and its system, and returns the system's id. */
function describeLayer(
  database: Database,
  { crs, extent }: Layer,
  { table, shapeName, type }: { table: string; shapeName: string; type: string },
): number {
  addSystem(database, WGS84);
  const srsId = crs ? addSystem(database, crs) : 0;
  const box = [...extent.least.slice(0, 2), ...extent.greatest.slice(0, 2)].map((x) => (Number.isFinite(x) ? x : null));
  database.query(
    "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, max_x, max_y, srs_id) " +
      "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    [table, crs ? "features" : "attributes", table, OWN_DESCRIPTION, ...box, srsId],
  );
  // The standard's numbers for heights that are absent, always there, and optional.
  const heights = !extent.has(2) ? 0 : extent.lacksHeights ? 2 : 1;
  const row = [table, shapeName, type.toUpperCase(), srsId, heights];
  if (crs) database.query("INSERT INTO gpkg_geometry_columns VALUES (?, ?, ?, ?, ?, 0)", row);
  return srsId;
}

function addSystem(database: Database, crs: Crs): number {
  const [authority, number] = crs.code?.split(":") ?? ["NONE", OWN_SRS_ID];
  const wkt = crsAsWkt(crs);
  if (crs === PLANE || (!wkt && !crs.code)) return -1;
  const needsCode = crs.code && wkt === crs.registered?.wkt && !wkt?.includes("AUTHORITY");
  const definition = needsCode ? wkt?.replace(/\]$/, `,AUTHORITY["${authority}","${number}"]]`) : wkt;
  const row: Record<string, Value> = {
    srs_name: crs.name,
    organization: String(authority),
    organization_coordsys_id: Number(number),
    definition: definition ?? "undefined",
  };
  // A file from another program may list the system already, or have given its number to another.
  const firstId = (condition: string, ...values: Value[]): Value | undefined =>
    database.query(`SELECT srs_id FROM gpkg_spatial_ref_sys WHERE ${condition}`, values, 1)[0]?.[0];
  const listed = crs.code
    ? firstId("upper(organization) = ? AND organization_coordsys_id = ?", row.organization, Number(number))
    : firstId("definition = ?", row.definition);
  if (listed !== undefined) return Number(listed);
  let id = Number(number);
  while (firstId("srs_id = ?", id) !== undefined) id = Math.max(id + 1, OWN_SRS_ID);
  row.srs_id = id;
  const wkt2 = "SELECT 1 FROM pragma_table_info('gpkg_spatial_ref_sys') WHERE name = 'definition_12_063'";
  if (database.query(wkt2).length > 0) row.definition_12_063 = "undefined";
  const columns = Object.keys(row);
  const sql = `INSERT INTO gpkg_spatial_ref_sys (${columns.join()}) VALUES (${columns.map(() => "?").join()})`;
  database.query(sql, Object.values(row));
  return id;
}

function storedValue({ fieldType }: LayerField, cell: Cell): Value {
  if (isEmpty(cell)) return null;
  if (fieldType === "boolean") return Number(cell);
  if (fieldType === "datetime") return cell instanceof Date ? cell.toISOString() : standardTime(cellText(cell));
  return fieldType === "text" || fieldType === "date" ? cellText(cell) : (cell as Value);
}

/** The standard wants UTC, to the millisecond. Finer digits, and text that is no time, are kept as they are. */
function standardTime(text: string): string {
  const [, clock, zone = "Z"] = TIME.exec(text) ?? [];
  const time = new Date(clock === undefined ? Number.NaN : clock + (zone.length === 3 ? `${zone}:00` : zone));
  return Number.isNaN(time.getTime()) ? text : time.toISOString();
}

function noteLocalTimes({ fields, rowCount }: Layer, onNotice: OnNotice): void {
  for (const { name, value } of fields.filter(({ fieldType }) => fieldType === "datetime")) {
    for (let row = 0; row < rowCount; row++) {
      const [, clock, zone] = (value(row) instanceof Date ? null : TIME.exec(cellText(value(row)))) ?? [];
      if (clock === undefined || zone !== undefined) continue;
      onNotice(`A GeoPackage's times are in UTC, so those of ${quoted(name)} that have no zone are marked as UTC.`);
      break;
    }
  }
}

function bindGeometry(
  insert: Statement,
  index: number,
  own: Geometry | undefined,
  { database, srsId, type, hasHeights }: { database: Database; srsId: number; type: string; hasHeights: boolean },
): void {
  if (!own) {
    insert.bind(index, null);
    return;
  }
  const isSingle = own.type !== type && type !== "Geometry";
  const geometry = isSingle ? ({ type, coordinates: [own.coordinates] } as Geometry) : own;
  const extent = geometry.type === "Point" ? undefined : new Extent().addGeometry(geometry);
  const dims = hasHeights && (extent ?? new Extent().addGeometry(geometry)).has(2) ? 3 : 2;
  const headerBytes = extent ? 40 : 8;
  const length = headerBytes + wkbLength(geometry, dims);
  const at = database.scratch(length);
  const { view } = database;
  // "GP", version 0, and flags: little-endian, with or without an envelope.
  view.setUint32(at, extent ? 0x47500003 : 0x47500001);
  view.setInt32(at + 4, srsId, true);
  for (let axis = 0; extent && axis < 2; axis++) {
    view.setFloat64(at + 8 + 16 * axis, extent.least[axis], true);
    view.setFloat64(at + 16 + 16 * axis, extent.greatest[axis], true);
  }
  writeWkb(view, at + headerBytes, geometry, dims);
  insert.bindScratch(index, length);
}
