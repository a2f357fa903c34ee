/** Candidate sites from a second file. */
import { InputError } from "../errors.js";
import { limitColumn } from "../io/columns/limits.js";
import { tablePoints } from "../io/columns/points.js";
import { describeCrs, isSameCrs } from "../io/crs/crs.js";
import type { Table, TablePoints } from "../io/types.js";
import { axesOf } from "../report/subject.js";
import type { Options } from "../types.js";
import type { Dataset } from "./dataset.js";

/** The columns that hold each site's limits; −1 for none. */
export interface SiteColumns {
  least: number;
  greatest: number;
}

function isSameSpace(a: TablePoints, b: TablePoints): boolean {
  const isSameSystem = a.geographic || !a.crs || !b.crs || isSameCrs(a.crs, b.crs);
  return a.metric === b.metric && a.dims === b.dims && isSameSystem;
}

export function withSites(data: Dataset, table: Table, { least, greatest }: SiteColumns): Dataset {
  const remarks = [...data.subject.remarks];
  const onNotice = (message: string) => remarks.push(message);
  const hasSameNames = data.points.columns.every((name) => table.columns.includes(name));
  const exclude = [least, greatest].flatMap((column) => table.columns[column] ?? []);
  const found = tablePoints(table, { columns: hasSameNames ? data.points.columns : undefined, exclude, onNotice });
  if (!isSameSpace(found, data.points)) {
    const system = data.points.crs ? `, in ${describeCrs(data.points.crs)}` : "";
    throw new InputError(`The sites in ${table.name} need coordinates of the same kind as the points'${system}.`);
  }
  const limits = (column: number, none: number) =>
    column < 0 ? undefined : limitColumn(table, column, found.rows, none, onNotice);
  const options: Options = {
    ...data.options,
    sites: { coords: found.coords, dims: found.dims },
    siteMinSizes: limits(least, 0),
    siteMaxSizes: limits(greatest, Infinity),
  };
  const sites = { axes: axesOf(found, found.rows), names: Array.from(found.rows, (row) => String(row + 1)) };
  return { ...data, options, subject: { ...data.subject, sites, remarks } };
}
