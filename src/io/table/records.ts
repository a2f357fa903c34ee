import { InputError } from "../../errors.js";
import { LIMITS } from "../limits.js";
import type { Cell } from "../types.js";
import { counted } from "../wording.js";

/** The keys of an object in the order of its file, where JavaScript would order them otherwise. */
export const keyOrders = new WeakMap<object, string[]>();

export function isRecord(cell: Cell): cell is Record<string, Cell> {
  return typeof cell === "object" && cell !== null && !Array.isArray(cell);
}

/** Gathers objects into columns, in the order in which their keys first appear. */
export class RecordColumns {
  readonly cells = new Map<string, Cell[]>();

  constructor(private readonly name: string) {}

  add(record: Record<string, Cell>, row: number): void {
    for (const key of keyOrders.get(record) ?? Object.keys(record)) {
      let column = this.cells.get(key);
      if (!column) {
        if (this.cells.size === LIMITS.columns) {
          throw new InputError(`${this.name} has more keys than the limit of ${counted(LIMITS.columns, "column")}.`);
        }
        column = [];
        this.cells.set(key, column);
      }
      column[row] = record[key];
    }
  }
}
