import { InputError } from "../../errors.js";
import { describeCell, describeRow, findColumn } from "../../io/columns/lookup.js";
import { usableRows } from "../../io/columns/points.js";
import type { Table, TablePoints } from "../../io/index.js";
import type { UsableRows } from "../../io/types.js";
import type { RequestFlags } from "../flags/groups.js";
import { indexOfRows, parseYesNo, readCounterparts, readIds, readSideTable } from "./tables.js";

/** Site `i` is row `points.rows[i]` of `table`. */
export interface Sites {
  table: Table;
  points: UsableRows | TablePoints;
  /** For each site: its `--site-id`, or else the number of its row, from 1. */
  names: string[];
  mustOpen?: number[];
}

/** Without `located` points, the sites need no coordinates either. */
export function readSites(path: string, flags: RequestFlags, located: TablePoints | undefined): Promise<Sites> {
  const { siteId, openSites, siteColumns: columns } = flags;
  return readSideTable(path, flags, (table, onNotice) => {
    const ids = siteId === undefined ? undefined : [...readIds(table, siteId, "--site-id").keys()];
    const marks = openSites === undefined ? undefined : findColumn(table, openSites, "--open-sites");
    const exclude = [siteId, openSites].filter((name) => name !== undefined);
    const points = located
      ? readCounterparts(table, located, flags, { flag: "--site-columns", columns, exclude, onNotice })
      : usableRows(table);
    const names = Array.from(points.rows, (row) => ids?.[row] ?? String(row + 1));
    return { table, points, names, mustOpen: marks === undefined ? undefined : markedSites(table, points, marks) };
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
      throw new InputError(`The site at ${describeRow(table, row)} of ${table.name} must open, but has no position.`);
    }
    if (mustOpen) marked.push(site);
  });
  return marked;
}
