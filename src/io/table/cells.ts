import { isGeometry, toWkt } from "../geo/geometry.js";
import type { Cell } from "../types.js";

/** An `integer` has 32 bits and a `long` 64. A `datetime` is held as ISO text, which keeps its zone. */
export type FieldType = "boolean" | "integer" | "long" | "real" | "date" | "datetime" | "bytes" | "text";

export function isEmpty(cell: Cell): boolean {
  return cell === null || cell === undefined || Number.isNaN(cell);
}

/** The cell for a format that has only text. */
export function cellText(cell: Cell): string {
  if (typeof cell === "string") return cell;
  if (isEmpty(cell)) return "";
  if (typeof cell !== "object") return String(cell);
  if (cell instanceof Date) return dateText(cell);
  if (cell instanceof Uint8Array) return Array.from(cell, (byte) => byte.toString(16).padStart(2, "0")).join("");
  if (cell instanceof TypedText) return cell.text;
  return isGeometry(cell) ? toWkt(cell) : cellJson(cell);
}

/** A value that no JavaScript type holds exactly, such as a long decimal or a time in nanoseconds. */
export class TypedText {
  constructor(
    readonly text: string,
    readonly isNumber: boolean,
  ) {}
}

function dateText(date: Date): string {
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().replace(/T00:00:00\.000Z$|(?:\.000)?Z$/, "");
}

/** Like `JSON.stringify`, but long integers keep every digit. */
export function cellJson(cell: Cell): string {
  if (typeof cell === "bigint") return String(cell);
  if (typeof cell !== "object" || cell === null) return JSON.stringify(cell ?? null);
  if (cell instanceof TypedText && cell.isNumber) return cell.text;
  if (cell instanceof Date || cell instanceof Uint8Array || cell instanceof TypedText) {
    return JSON.stringify(cellText(cell));
  }
  if (Array.isArray(cell)) return `[${cell.map(cellJson).join(",")}]`;
  const members = Object.entries(cell).filter(([, value]) => value !== undefined);
  return `{${members.map(([key, value]) => `${JSON.stringify(key)}:${cellJson(value)}`).join(",")}}`;
}
