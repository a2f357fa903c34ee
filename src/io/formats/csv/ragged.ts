import { InputError } from "../../../errors.js";
import { coordinateName } from "../../columns/names.js";
import { isMissing } from "../../numbers/written.js";
import { isValue, type TextRow } from "../../table/layout.js";
import { counted } from "../../wording.js";
import type { CsvHead } from "./head.js";

export class RaggedRow extends InputError {
  constructor(
    /** What is wrong, for a caller to whom the advice does not apply. */
    readonly fault: string,
    advice: string,
  ) {
    super(`${fault} ${advice}`);
  }
}

/** Refuses a row with too few or too many fields. `first` are the fields of the file's first rows. */
export function raggedError(head: CsvHead, { cells, line }: TextRow, first: readonly string[][]): InputError {
  const { name, columns, hasHeader } = head;
  const regular = first.filter((fields) => fields.length === columns.length);
  const isLong = cells.length > columns.length;
  const sentences = [
    `Line ${line} of ${name} has ${counted(cells.length, "field")}, but the ` +
      `${hasHeader ? "header" : "first row"} has ${columns.length}.`,
  ];
  if (isLong && hasHeader && regular.length === 0) sentences.push("The header may lack the name of a column.");
  if (isLong) sentences.push("A value may hold the delimiter and need quotes.");
  const fault = sentences.splice(0).join(" ");
  if (mayBeShifted(cells, columns, regular)) sentences.push("Correct the file, as values may be in the wrong columns.");
  else sentences.push(`Pass --ragged to ${isLong ? "keep the extra fields in new columns" : "leave the rest empty"}.`);
  if (regular.length < first.length / 2) sentences.push("If the fields are split wrongly, pass --delimiter.");
  return new RaggedRow(fault, sentences.join(" "));
}

/** Whether the odd field may be elsewhere than at the row's end, which is where `--ragged` takes it to be. */
function mayBeShifted(cells: readonly string[], columns: readonly string[], regular: readonly string[][]): boolean {
  const isMisfit = (text: string, column: number): boolean => {
    const others = regular.map((fields) => fields[column]).filter((other) => !isMissing(other));
    if (others.length > 0) return others.every((other) => isValue(other) !== isValue(text));
    return coordinateName(columns[column])?.rank === 2 && !isValue(text);
  };
  // A number past the end may have been pushed there, as by a decimal comma.
  if (cells.length > columns.length && isValue(cells[columns.length]) && isValue(cells[columns.length - 1]))
    return true;
  return cells.slice(0, columns.length).some((text, column) => !isMissing(text) && isMisfit(text, column));
}
