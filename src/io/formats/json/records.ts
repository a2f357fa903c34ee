import { InputError } from "../../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Cell } from "../../types.js";
import { counted } from "../../wording.js";
import { keysOf } from "./cursor.js";

/** Gathers objects into columns, in the order in which their keys first appear. */
export class RecordColumns {
  readonly cells = new Map<string, Cell[]>();

  constructor(private readonly name: string) {}

  add(record: Record<string, Cell>, row: number): void {
    for (const key of keysOf(record)) {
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
