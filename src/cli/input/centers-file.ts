// Reads the file of --centers-out, or any other file of points that stand for centers.
import { InputError } from "../../errors.js";
import { type Crs, findCrs } from "../../io/crs/crs.js";
import type { Table, TablePoints } from "../../io/index.js";
import { findAddedColumn } from "../../io/output/added.js";
import type { OnNotice } from "../../io/types.js";
import type { PointFlags } from "../flags/groups.js";
import { type Counterpart, readCounterparts } from "./counterparts.js";
import { keyReader, readIds } from "./tables.js";

export interface CentersFile {
  points: TablePoints;
  /** Each center's `cluster`, or without that column the number of its row, from 0. */
  names: string[];
}

/** The columns that --centers-out puts first. */
const OWN_COLUMNS = ["cluster", "size", "radius"];

type CenterFlags = PointFlags & { centerColumns?: string[] };

/** How to find the positions in a file of centers. */
export function centerPlaces(table: Table, flags: CenterFlags, onNotice: OnNotice): Counterpart {
  const isOurs = OWN_COLUMNS.every((name) => table.columns.includes(name));
  const exclude = isOurs ? OWN_COLUMNS : table.columns.filter((name) => name === "cluster");
  const crs = isOurs ? recordedCrs(table) : undefined;
  return { flag: "--center-columns", columns: flags.centerColumns, exclude, crs, onNotice };
}

function recordedCrs(table: Table): Crs | undefined {
  const column = findAddedColumn(table, "crs");
  const code = column === undefined || table.rowCount === 0 ? "" : keyReader(table, column, "")(0);
  const crs = /^(?:EPSG|ESRI):\d+$/.test(code) ? findCrs(code) : undefined;
  return crs?.kind && crs;
}

export function readCenters(table: Table, located: TablePoints, flags: CenterFlags, onNotice: OnNotice): CentersFile {
  return namedCenters(table, readCounterparts(table, located, flags, centerPlaces(table, flags, onNotice)));
}

export function namedCenters(table: Table, points: TablePoints): CentersFile {
  const ids = table.columns.includes("cluster")
    ? [...readIds(table, "cluster", "A file of centers").keys()]
    : undefined;
  return { points, names: Array.from(points.rows, (row) => ids?.[row] ?? String(row)) };
}

/** Where a file of centers keeps a column of the points, which it renames if the name is one of its own. */
export function centerColumn(table: Table, name: string): string {
  return table.columns.includes(`center_${name}`) ? `center_${name}` : (findAddedColumn(table, name) ?? name);
}

/** The value of a flag that --centers-out recorded in a column. A user's column of that name holds other values. */
export function recordedSetting<T extends string>(table: Table, name: string, values: readonly T[]): T | undefined {
  if (table.rowCount === 0) throw new InputError(`${table.name} has no centers.`);
  const column = findAddedColumn(table, name);
  const text = column === undefined ? undefined : keyReader(table, column, "")(0);
  return values.find((value) => value === text);
}
