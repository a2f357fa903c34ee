// Parquet values as cells. The library's own conversions would round long decimals and fine timestamps.
import type { ParquetParsers, SchemaElement, SchemaTree } from "hyparquet";
import { TypedText } from "../../table/cells.js";
import type { Cell } from "../../types.js";
import { JsonCursor } from "../json/cursor.js";

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

const NANOSECONDS: Record<string, bigint> = { DAYS: 86_400n * 10n ** 9n, MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const LARGEST = 2n ** 63n - 1n;

export const PARSERS: Partial<ParquetParsers> = {
  dateFromDays: (days) => (Math.abs(days) >= 2 ** 31 - 1 ? infinity(days) : timestamp(BigInt(days), NANOSECONDS.DAYS)),
  timestampFromMilliseconds: (count) => timestamp(count, NANOSECONDS.MILLIS),
  timestampFromMicroseconds: (count) => timestamp(count, NANOSECONDS.MICROS),
  timestampFromNanoseconds: (count) => timestamp(count, NANOSECONDS.NANOS),
  jsonFromBytes: (bytes) => bytes && new JsonCursor(bytes, "A JSON column").value(),
  stringFromBytes(bytes) {
    try {
      return bytes && strictDecoder.decode(bytes);
    } catch {
      return bytes;
    }
  },
};

/** DuckDB and PostgreSQL store an infinite date or time as the largest number that its type has. */
function infinity(sign: number | bigint): TypedText {
  return new TypedText(sign < 0 ? "-infinity" : "infinity", false);
}

function timestamp(count: bigint, unit: bigint): Cell {
  if (count === LARGEST || count === -LARGEST || count === -LARGEST - 1n) return infinity(count);
  const nanos = count * unit;
  const finer = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const date = new Date(Number((nanos - finer) / 1_000_000n));
  // Past the year 275,760 there is only the stored number to show.
  if (Number.isNaN(date.getTime())) return new TypedText(String(count), false);
  if (finer === 0n) return date;
  return new TypedText(date.toISOString().slice(0, -1) + String(finer).padStart(6, "0").replace(/000$/, ""), false);
}

/** The scale of a decimal that is kept as its digits. A column of short ones is read as numbers, to be measured. */
function exactScale({ converted_type, logical_type, ...element }: SchemaElement, isTop: boolean): number | undefined {
  const { precision = 0, scale = 0 } = logical_type?.type === "DECIMAL" ? logical_type : element;
  if (converted_type !== "DECIMAL") return logical_type?.type === "DECIMAL" ? scale : undefined;
  return isTop && precision <= 15 ? undefined : scale;
}

/** The element to give the library, so that it leaves alone what `cellConverter` will convert. */
export function readAs(element: SchemaElement, isTop: boolean): SchemaElement {
  const isRaw = exactScale(element, isTop) !== undefined || ["INTERVAL", "BSON"].includes(element.converted_type ?? "");
  return isRaw ? { ...element, converted_type: undefined, logical_type: undefined } : element;
}

type Converter = (cell: Cell) => Cell;

/** Follows the shape in which the library puts lists, maps and structs together. Undefined if nothing needs it. */
export function cellConverter({ element, children, path }: SchemaTree): Converter | undefined {
  if (element.logical_type?.type === "VARIANT") return undefined;
  if (children.length === 0) return throughLists(leafConverter(element, path.length === 1));
  const entry = children.length === 1 && children[0].element.repetition_type === "REPEATED" ? children[0] : undefined;
  if (entry && element.converted_type === "LIST" && entry.children.length <= 1) {
    return cellConverter(entry.children[0] ?? entry);
  }
  const isMap = entry?.children.length === 2 && element.converted_type === "MAP";
  const members = (isMap ? entry.children.slice(1) : children).map(
    (child) => [child.element.name, cellConverter(child)] as const,
  );
  if (members.every(([, convert]) => !convert)) return undefined;
  const converters = new Map(members);
  const member = ([key, cell]: [string, Cell]) => [key, converters.get(isMap ? "value" : key)?.(cell) ?? cell];
  return throughLists((cell) => Object.fromEntries(Object.entries(cell as object).map(member)));
}

function throughLists(convert: Converter | undefined): Converter | undefined {
  if (!convert) return undefined;
  const each: Converter = (cell) => {
    if (cell === null || cell === undefined) return cell;
    return Array.isArray(cell) ? cell.map(each) : convert(cell);
  };
  return each;
}

function leafConverter(element: SchemaElement, isTop: boolean): Converter | undefined {
  const { logical_type: logical, converted_type: converted = "" } = element;
  if (converted === "INTERVAL") return (cell) => interval(cell as Uint8Array);
  const timeUnit = logical?.type === "TIME" ? logical.unit : /^TIME_(.*)/.exec(converted)?.[1];
  if (timeUnit) return (cell) => timeOfDay(BigInt(cell as bigint) * NANOSECONDS[timeUnit]);
  const scale = exactScale(element, isTop);
  if (scale !== undefined) return (cell) => decimal(cell as bigint | Uint8Array | string, scale);
  const isUtc = logical?.type === "TIMESTAMP" ? logical.isAdjustedToUTC : converted.startsWith("TIMESTAMP");
  return isUtc ? withZone : undefined;
}

function withZone(cell: Cell): Cell {
  if (cell instanceof Date) return new TypedText(cell.toISOString().replace(".000Z", "Z"), false);
  return cell instanceof TypedText && cell.text.includes("T") ? new TypedText(`${cell.text}Z`, false) : cell;
}

function timeOfDay(nanos: bigint): string {
  const clock = new Date(Number(nanos / 1_000_000n)).toISOString().slice(11, 19);
  return clock + `.${String(nanos % 1_000_000_000n).padStart(9, "0")}`.replace(/\.?0*$/, "");
}

/** Months, days and milliseconds, as an ISO 8601 duration. */
function interval(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return `P${view.getUint32(0, true)}M${view.getUint32(4, true)}DT${view.getUint32(8, true) / 1000}S`;
}

function decimal(stored: bigint | Uint8Array | string, scale: number): Cell {
  // The library takes bytes of no fixed length for text if they can be.
  const raw = typeof stored === "string" ? new TextEncoder().encode(stored) : stored;
  const unscaled =
    raw instanceof Uint8Array
      ? BigInt.asIntN(
          8 * raw.length,
          raw.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
        )
      : BigInt(raw);
  if (scale > 1000) throw new Error(`a decimal has ${scale} places`);
  if (scale === 0) return unscaled;
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return new TypedText(`${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`, true);
}
