// Parquet values as cells. The library's own conversions would round long decimals and fine timestamps.
import type { ParquetParsers, SchemaElement } from "hyparquet";
import { TypedText } from "../cells.js";
import type { Cell } from "../types.js";

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMicroseconds: (micros) => timestamp(micros * 1000n),
  timestampFromNanoseconds: timestamp,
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

function isLongDecimal({ converted_type, precision = 0 }: SchemaElement): boolean {
  return converted_type === "DECIMAL" && precision > 15;
}

/** The element to give the library, so that it leaves alone what `cellConverter` will convert. */
export function readAs(element: SchemaElement): SchemaElement {
  const isRaw = isLongDecimal(element) && element.type !== "BYTE_ARRAY";
  return isRaw ? { ...element, converted_type: undefined, logical_type: undefined } : element;
}

export function cellConverter(element: SchemaElement): ((cell: Cell) => Cell) | undefined {
  const { logical_type: logical, converted_type: converted = "", scale = 0 } = element;
  if (readAs(element) !== element) return (cell) => decimal(cell as bigint | Uint8Array, scale);
  if (logical?.type === "TIMESTAMP" ? logical.isAdjustedToUTC : converted.startsWith("TIMESTAMP")) {
    return (cell) => {
      const text = cell instanceof Date ? cell.toISOString().replace(".000Z", "Z") : `${(cell as TypedText).text}Z`;
      return new TypedText(text, false);
    };
  }
  return undefined;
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
