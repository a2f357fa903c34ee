// The database that a layer is written into: a new one, or the GeoPackage at that path if it holds anything else.
import { statSync } from "node:fs";
import { InputError } from "../../../errors.js";
import { openSource } from "../../files/source.js";
import { LIMITS, mebibytes } from "../../limits.js";
import type { OnNotice } from "../../types.js";
import { quoted, quotedList } from "../../wording.js";
import { logBytes } from "./logs.js";
import { GEOMETRY_COLUMNS, NEW_FILE, OPENING } from "./schema.js";
import { Database, identifier } from "./sqlite.js";

/** The description of every layer that we write, by which a later run knows that it may replace it. */
export const OWN_DESCRIPTION = "Written by quorate";

const SIGNATURE = "SQLite format 3\0";
/** Tables that only describe or index the layers. */
const BOOKKEEPING = /^(?:gpkg|sqlite|rtree)_/i;

export function cannotKeep(path: string, reason: string): InputError {
  return new InputError(`Cannot write into ${path} without losing what it holds: ${reason}. Choose another name.`);
}

/** Has a transaction open, and no layer called `table`. `room` is the likely size of a new file. */
export async function openTarget(path: string, table: string, room: number, onNotice?: OnNotice): Promise<Database> {
  const log = logBytes(path, "-wal") !== undefined ? "-wal" : logBytes(path, "-journal") ? "-journal" : undefined;
  if (log) {
    throw new InputError(
      `${path} is open in another program, as its ${log} file shows. Close it, or choose another name.`,
    );
  }
  const existing = await openExisting(path);
  const names = existing ? tableNames(existing) : [];
  const others = names.filter((name) => !BOOKKEEPING.test(name) && name.toLowerCase() !== table.toLowerCase());
  if (!existing || others.length === 0) {
    const database = await Database.create(room);
    for (const statement of [...OPENING, ...NEW_FILE]) database.query(statement);
    return database;
  }

  if (!names.includes("gpkg_contents")) throw cannotKeep(path, "it is an SQLite database but not a GeoPackage");
  // What a replaced layer held must not linger in the file's free pages.
  for (const statement of ["PRAGMA secure_delete = ON", ...OPENING]) existing.query(statement);
  if (!names.includes("gpkg_geometry_columns")) existing.query(GEOMETRY_COLUMNS);
  const earlier = names.find((name) => name.toLowerCase() === table.toLowerCase());
  if (earlier !== undefined) {
    const [[description] = []] = existing.query("SELECT description FROM gpkg_contents WHERE table_name = ?", [
      earlier,
    ]);
    if (description !== OWN_DESCRIPTION) throw cannotKeep(path, `it has a layer ${quoted(earlier)} of its own`);
    dropLayer(existing, earlier, names);
  }
  const change =
    earlier === undefined ? `Added the layer ${quoted(table)} to` : `Replaced the layer ${quoted(table)} of`;
  onNotice?.(`${change} ${path}, which keeps ${quotedList(others, 5)}.`);
  return existing;
}

/** Undefined unless there is a file at this path, and it is a database. */
async function openExisting(path: string): Promise<Database | undefined> {
  if (path === "-" || !statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = await openSource(path, path);
  if (String.fromCharCode(...bytes.read(0, SIGNATURE.length)) !== SIGNATURE) return undefined;
  if (bytes.length >= LIMITS.heldBytes) throw cannotKeep(path, `it is over ${mebibytes(LIMITS.heldBytes)}`);
  return Database.open(bytes.read(0, bytes.length));
}

function tableNames(database: Database): string[] {
  const sql = "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')";
  return database.query(sql, [], Infinity).map(([name]) => String(name));
}

/** Also drops what a GIS may have added to the layer since: a spatial index, and rows that describe it. */
function dropLayer(database: Database, table: string, names: readonly string[]): void {
  const shapes = database.query("SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?", [table]);
  database.query(`DROP TABLE ${identifier(table)}`);
  for (const index of shapes.map(([column]) => `rtree_${table}_${column}`).filter((name) => names.includes(name))) {
    // This build of SQLite has no R-trees, and so cannot drop one by name.
    database.query("PRAGMA writable_schema = ON");
    database.query("DELETE FROM sqlite_schema WHERE name = ?", [index]);
    database.query("PRAGMA writable_schema = RESET");
    for (const part of ["node", "parent", "rowid"]) database.query(`DROP TABLE ${identifier(`${index}_${part}`)}`);
  }
  for (const name of names.filter((other) => other.startsWith("gpkg_"))) {
    const namesLayers = database.query("SELECT 1 FROM pragma_table_info(?) WHERE name = 'table_name'", [name]);
    if (namesLayers.length > 0) database.query(`DELETE FROM ${identifier(name)} WHERE table_name = ?`, [table]);
  }
}
