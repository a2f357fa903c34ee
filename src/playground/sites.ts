/** Candidate sites from a second file. */
import { InputError } from "../errors.js";
import { limitColumn } from "../io/columns/limits.js";
import { locatePoints } from "../io/columns/points.js";
import { movePoints, placeOnEarth } from "../io/columns/system.js";
import { describeCrs } from "../io/crs/crs.js";
import type { Table } from "../io/types.js";
import { siteNames } from "../report/names.js";
import { axesOf, drawnPositions } from "../report/subject.js";
import type { Options } from "../types.js";
import type { Dataset } from "./dataset.js";
import { inPageWords } from "./wording.js";

/** The columns that hold each site's limits; −1 for none. */
export interface SiteColumns {
  least: number;
  greatest: number;
}

export function withSites(data: Dataset, table: Table, { least, greatest }: SiteColumns): Dataset {
  const remarks = [...data.subject.remarks];
  const onNotice = (message: string) => remarks.push(inPageWords(message));
  const { points } = data;
  const hasSameNames = !table.position?.crs && points.columns.every((name) => table.columns.includes(name));
  const exclude = [least, greatest].flatMap((column) => table.columns[column] ?? []);
  const reading = { columns: hasSameNames ? points.columns : undefined, exclude };
  // Plain coordinates are taken to be on the points' own map.
  const isPlain = points.crs?.kind === "projected" && !placeOnEarth(locatePoints(table, reading));
  const own = locatePoints(table, { ...reading, crs: isPlain ? points.crs : undefined, onNotice });
  const canMove = placeOnEarth(own) && placeOnEarth(points) && own.dims === points.dims;
  const found = canMove ? movePoints(table, own, points, onNotice) : own;
  if (found.metric !== points.metric || found.dims !== points.dims) {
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
  const sites = {
    axes: axesOf(drawnPositions(found), found.rows),
    names: siteNames(table, found.rows, { taken: [...found.columnIndices, least, greatest] }),
  };
  return { ...data, options, sites: { table, rows: found.rows }, subject: { ...data.subject, sites, remarks } };
}
