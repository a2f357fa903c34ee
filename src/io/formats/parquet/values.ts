// Parquet values as cells. The library's own conversions would round long decimals and fine timestamps.
import type { ParquetParsers, SchemaElement } from "hyparquet";
import { TypedText } from "../../table/cells.js";
import type { Cell } from "../../types.js";
import { JsonCursor } from "../json/cursor.js";

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

const NANOSECONDS: Record<string, bigint> = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };

export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMicroseconds: (micros) => timestamp(micros * 1000n),
  timestampFromNanoseconds: timestamp,
  jsonFromBytes: (bytes) => bytes && new JsonCursor(bytes, "A JSON column").value(),
  stringFromBytes(bytes) {
    try {
      return bytes && strictDecoder.decode(bytes);
    } catch {
      return bytes;
    }
  },
};

function timestamp(nanos: bigint): Cell {
  const finer = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const date = new Date(Number((nanos - finer) / 1_000_000n));
  if (finer === 0n) return date;
  return new TypedText(date.toISOString().slice(0, -1) + String(finer).padStart(6, "0").replace(/000$/, ""), false);
}

function isLongDecimal({ type, converted_type, precision = 0 }: SchemaElement): boolean {
  return converted_type === "DECIMAL" && precision > 15 && type !== "BYTE_ARRAY";
}

/** The element to give the library, so that it leaves alone what `cellConverter` will convert. */
export function readAs(element: SchemaElement): SchemaElement {
  const isRaw = isLongDecimal(element) || ["INTERVAL", "BSON"].includes(element.converted_type ?? "");
  return isRaw ? { ...element, converted_type: undefined, logical_type: undefined } : element;
}

export function cellConverter(element: SchemaElement): ((cell: Cell) => Cell) | undefined {
  const { logical_type: logical, converted_type: converted = "", scale = 0 } = element;
  if (converted === "INTERVAL") return (cell) => interval(cell as Uint8Array);
  const timeUnit = logical?.type === "TIME" ? logical.unit : /^TIME_(.*)/.exec(converted)?.[1];
  if (timeUnit) return (cell) => timeOfDay(BigInt(cell as bigint) * NANOSECONDS[timeUnit]);
  if (isLongDecimal(element)) return (cell) => decimal(cell as bigint | Uint8Array, scale);
  if (logical?.type === "TIMESTAMP" ? logical.isAdjustedToUTC : converted.startsWith("TIMESTAMP")) {
    return (cell) => {
      const text = cell instanceof Date ? cell.toISOString().replace(".000Z", "Z") : `${(cell as TypedText).text}Z`;
      return new TypedText(text, false);
    };
  }
  return undefined;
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

function decimal(raw: bigint | Uint8Array, scale: number): Cell {
  const unscaled =
    raw instanceof Uint8Array
      ? BigInt.asIntN(
          8 * raw.length,
          raw.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
        )
      : BigInt(raw);
  if (scale === 0) return unscaled;
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return new TypedText(`${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`, true);
}
