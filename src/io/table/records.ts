import { InputError } from "../../errors.js";
import { LIMITS } from "../limits.js";
import type { Cell, OnNotice } from "../types.js";
import { counted, quoted } from "../wording.js";

type Entry = [key: string, value: Cell];

/** The keys of an object in the order of its file, where JavaScript would order them otherwise. */
const keyOrders = new WeakMap<object, string[]>();
const gathered = new WeakSet<object>();

/** In a table with more columns than `LIMITS.sparseColumns`, a key that less than this share of the rows have is rare. */
const RARE = 0.01;

export function isRecord(cell: Cell): cell is Record<string, Cell> {
  return typeof cell === "object" && cell !== null && !Array.isArray(cell);
}

export function orderedRecord(entries: readonly Entry[]): Record<string, Cell> {
  const record = Object.fromEntries(entries);
  if (entries.some(([key]) => /^\d+$/.test(key))) keyOrders.set(record, [...new Set(entries.map(([key]) => key))]);
  return record;
}

/** For formats that may repeat a name: later ones get a number. */
export function distinctRecord(entries: readonly Entry[]): Record<string, Cell> {
  const counts = new Map<string, number>();
  return orderedRecord(
    entries.map(([key, value]) => {
      let distinct = key;
      while (counts.has(distinct)) {
        counts.set(key, (counts.get(key) ?? 1) + 1);
        distinct = `${key}_${counts.get(key)}`;
      }
      counts.set(distinct, 1);
      return [distinct, value];
    }),
  );
}

/** Whether the cell holds the rare members of its row, which a format with keys can take back into the row. */
export function holdsRareMembers(cell: Cell): cell is Record<string, Cell> {
  return typeof cell === "object" && cell !== null && gathered.has(cell);
}

/** Gathers objects into columns, in the order in which their keys first appear. */
export class RecordColumns {
  private readonly columns = new Map<string, { cells: Cell[]; count: number }>();

  constructor(private readonly name: string) {}

  add(record: Record<string, Cell>, row: number): void {
    for (const key of keyOrders.get(record) ?? Object.keys(record)) {
      let column = this.columns.get(key);
      if (!column) {
        if (this.columns.size === LIMITS.columns) {
          throw new InputError(`${this.name} has more keys than the limit of ${counted(LIMITS.columns, "column")}.`);
        }
        column = { cells: [], count: 0 };
        this.columns.set(key, column);
      }
      column.cells[row] = record[key];
      column.count++;
    }
  }

  /** If rows keep bringing keys of their own, a column for each would make all work quadratic, so they share one. */
  finish(rowCount: number, onNotice?: OnNotice): { columns: string[]; cells: Cell[][] } {
    const { columns } = this;
    const rare =
      columns.size > LIMITS.sparseColumns ? [...columns].filter(([, { count }]) => count < RARE * rowCount) : [];
    if (rare.length > 0) {
      const entries: Entry[][] = [];
      for (const [key, { cells }] of rare) {
        columns.delete(key);
        for (const row of Object.keys(cells).map(Number)) {
          entries[row] ??= [];
          entries[row].push([key, cells[row]]);
        }
      }
      const cells = entries.map((members) => Object.fromEntries(members));
      for (const members of Object.values(cells)) gathered.add(members);
      let name = "other_keys";
      while (columns.has(name)) name = `_${name}`;
      columns.set(name, { cells, count: rowCount });
      onNotice?.(
        `${this.name} has ${counted(rare.length, "key")} that few rows use. They share the column ${quoted(name)}.`,
      );
    }
    return { columns: [...columns.keys()], cells: Array.from(columns.values(), ({ cells }) => cells) };
  }
}
