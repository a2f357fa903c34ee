import { isEmpty, TypedText } from "../table/cells.js";
import type { FieldType } from "../table/layer.js";
import type { Cell } from "../types.js";
import type { OutputColumn } from "./plan.js";

const DAY_MILLISECONDS = 86_400_000;

function typeOf(cell: Cell): FieldType {
  if (typeof cell === "number") return cell === (cell | 0) ? "integer" : Number.isSafeInteger(cell) ? "long" : "real";
  if (typeof cell === "boolean") return "boolean";
  if (typeof cell === "bigint") return BigInt.asIntN(64, cell) === cell ? "long" : "text";
  if (cell instanceof Date) return cell.getTime() % DAY_MILLISECONDS === 0 ? "date" : "datetime";
  return cell instanceof Uint8Array ? "bytes" : "text";
}

/** Each type holds all that those before it in its list do. */
const WIDENINGS: FieldType[][] = [
  ["integer", "long", "real"],
  ["date", "datetime"],
];

function widen(a: FieldType, b: FieldType): FieldType {
  const list = WIDENINGS.find((types) => types.includes(a) && types.includes(b));
  return list ? list[Math.max(list.indexOf(a), list.indexOf(b))] : "text";
}

/** The narrowest type that holds every cell exactly, and no narrower than the input declared. */
export function fieldType({ type, numbers, value }: OutputColumn, rowCount: number, declared?: FieldType): FieldType {
  if (type) return type;
  if (numbers) return "real";
  let found = declared;
  let hasLongInteger = false;
  for (let row = 0; row < rowCount && found !== "text"; row++) {
    const cell = value(row);
    if (isEmpty(cell) || (declared === "datetime" && (typeof cell === "string" || cell instanceof TypedText))) continue;
    const own = typeOf(cell);
    if (own !== found) found = found === undefined ? own : widen(found, own);
    hasLongInteger ||= typeof cell === "bigint" && !Number.isSafeInteger(Number(cell));
  }
  return found === "real" && hasLongInteger ? "text" : (found ?? "text");
}
