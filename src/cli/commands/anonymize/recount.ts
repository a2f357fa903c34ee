// Counts the classes of a release from its written cells, with no regard to the clusters that they came from.
import { sensitiveKinds } from "../../../anonymize/sensitive.js";
import type { Table } from "../../../io/types.js";
import { counted } from "../../../io/wording.js";
import { NO_KIND } from "../../../rule/diversity.js";
import { CheckFailed } from "../../terminal/failure.js";
import { textsOf } from "./columns.js";

export interface WrittenColumns {
  masked: number[];
  strata: number[];
  sensitive?: number;
}

export interface Promised {
  rows: number;
  /** How many of the rows have any masked value. */
  filled: number;
  minSize: number;
  diversity?: number;
}

/** Throws unless every combination of masked cells and strata, blank ones included, is as common and diverse as promised. */
export function recount(written: Table, { masked, strata, sensitive }: WrittenColumns, promised: Promised): void {
  const { minSize, diversity = 0 } = promised;
  const kinds =
    diversity > 0 && sensitive !== undefined ? sensitiveKinds(textsOf(written, sensitive), written.decimal) : undefined;
  const classes = new Map<string, { size: number; kinds: number[] }>();
  const classOf = (cells: readonly string[]) => {
    const key = JSON.stringify(cells);
    const found = classes.get(key) ?? { size: 0, kinds: [] };
    if (found.size === 0) classes.set(key, found);
    return found;
  };
  const shown = [...masked, ...strata];
  let filled = 0;
  for (let row = 0; row < written.rowCount; row++) {
    const cells = shown.map((column) => written.text(row, column));
    if (cells.some((cell, i) => cell !== "" && i < masked.length)) filled++;
    const own = classOf(cells);
    const kind = kinds?.[row] ?? NO_KIND;
    own.size++;
    if (kind !== NO_KIND && own.kinds.length < diversity && !own.kinds.includes(kind)) own.kinds.push(kind);
  }
  // Readers pass over rows that are wholly empty.
  if (written.rowCount < promised.rows) classOf(shown.map(() => "")).size += promised.rows - written.rowCount;

  const all = [...classes.values()];
  const rare = all.filter(({ size }) => size < minSize).length;
  const plain = all.filter(({ kinds }) => kinds.length < diversity).length;
  if (rare > 0) throw failedRecount(`${counted(rare, "combination")} would occur fewer than ${minSize} times`);
  if (plain > 0)
    throw failedRecount(`${counted(plain, "combination")} would have fewer than ${diversity} sensitive values`);
  if (filled !== promised.filled || written.rowCount > promised.rows) {
    throw failedRecount(`it would have ${counted(filled, "record")} with masked values instead of ${promised.filled}`);
  }
}

export function failedRecount(fault: string): CheckFailed {
  return new CheckFailed(`The release was not written: read back, ${fault}. Try another format, and report this.`);
}
