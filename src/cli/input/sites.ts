import { InputError } from "../../errors.js";
import { limitColumn } from "../../io/columns/limits.js";
import { describeCell, findColumn, indexOfRows, locateRow } from "../../io/columns/lookup.js";
import { usableRows } from "../../io/columns/points.js";
import type { Table, TablePoints } from "../../io/index.js";
import type { UsableRows } from "../../io/types.js";
import type { RequestFlags } from "../flags/groups.js";
import { readCounterparts } from "./counterparts.js";
import { parseYesNo, readIds, readSideTable } from "./tables.js";

/** Site `i` is row `points.rows[i]` of `table`. */
export interface Sites {
  table: Table;
  points: UsableRows | TablePoints;
  /** For each site: its `--site-id`, or else the number of its row, from 1. */
  names: string[];
  mustOpen?: number[];
  minSizes?: Float64Array;
  maxSizes?: Float64Array;
}

/** Without `located` points, the sites need no coordinates either. */
export function readSites(path: string, flags: RequestFlags, located: TablePoints | undefined): Promise<Sites> {
  const { siteId, openSites, siteMinSize, siteMaxSize, siteColumns: columns } = flags;
  return readSideTable(path, flags, (table, onNotice) => {
    const ids = siteId === undefined ? undefined : [...readIds(table, siteId, "--site-id").keys()];
    const find = (name: string | undefined, flag: string) =>
      name === undefined ? undefined : findColumn(table, name, flag);
    const marks = find(openSites, "--open-sites");
    const [least, greatest] = [find(siteMinSize, "--site-min-size"), find(siteMaxSize, "--site-max-size")];
    const exclude = [siteId, openSites, siteMinSize, siteMaxSize].filter((name) => name !== undefined);
    const points = located
      ? readCounterparts(table, located, flags, { flag: "--site-columns", columns, exclude, onNotice })
      : usableRows(table);
    const names = Array.from(points.rows, (row) => ids?.[row] ?? String(row + 1));
    const mustOpen = marks === undefined ? undefined : markedSites(table, points, marks);
    const limits = (column: number | undefined, none: number) =>
      column === undefined ? undefined : limitColumn(table, column, points.rows, none, onNotice);
    return { table, points, names, mustOpen, minSizes: limits(least, 0), maxSizes: limits(greatest, Infinity) };
  });
}

function markedSites(table: Table, { rows }: UsableRows, column: number): number[] {
  const marked: number[] = [];
  indexOfRows(table, rows).forEach((site, row) => {
    const mustOpen = parseYesNo(table.text(row, column));
    if (mustOpen === undefined) {
      const cell = describeCell(table, row, column);
      throw new InputError(`--open-sites takes yes or no, true or false, 1 or 0, or an empty cell, but found ${cell}.`);
    }
    if (mustOpen && site < 0) {
      throw new InputError(`The site at ${locateRow(table, row)} must open, but has no position.`);
    }
    if (mustOpen) marked.push(site);
  });
  return marked;
}
