// The attributes of a Shapefile, which are a dBASE III table: a header, then records of fixed width.
import { isAscii } from "node:buffer";
import { DOT, SPACE } from "../../files/bytes.js";
import { scanNumber } from "../../numbers/scan.js";
import { dayCell, type Field, type FieldType, type ValueBudget } from "../../table/layer.js";
import type { Cell, ReadOptions } from "../../types.js";
import { quoted } from "../../wording.js";
import { chooseDecoder, type Decode } from "./code-pages.js";

export const DESCRIPTOR_BYTES = 32;
export const END_OF_HEADER = 0x0d;
const DELETED = 0x2a;
const SAMPLE_TEXTS = 1000;
/** Stars fill a number that is missing. The rest is how C prints what is no number, on Unix and on Windows. */
const MISSING = /^(?:\**|[+-]?(?:nan(?:\(\w*\))?|1\.#(?:QNAN|IND)\d*))$/i;
const INFINITE = /^[+-]?(?:inf(?:inity)?|1\.#INF\d*)$/i;

interface Descriptor {
  name: Uint8Array;
  code: string;
  offset: number;
  width: number;
  decimals: number;
}

export interface Attributes {
  fields: Field[];
  recordCount: number;
  /** The numbers, from 0, of the records that are not marked as deleted. The fields hold only these. */
  kept: number[];
}

export function readDbf(
  dbf: Buffer,
  { name, cpg, budget }: { name: string; cpg?: string; budget: ValueBudget },
  options: ReadOptions,
): Attributes {
  const [recordCount, first, recordBytes] = [dbf.readUInt32LE(4), dbf.readUInt16LE(8), dbf.readUInt16LE(10)];
  const descriptors = readDescriptors(dbf.subarray(0, first), recordBytes);
  if (first + recordCount * recordBytes > dbf.length) throw new RangeError("its .dbf is cut short");
  budget.cells(recordCount * Math.max(1, descriptors.length));
  const kept: number[] = [];
  for (let record = 0; record < recordCount; record++)
    if (dbf[first + record * recordBytes] !== DELETED) kept.push(record);
  const starts = kept.map((record) => first + record * recordBytes);

  const sample = descriptors.map((descriptor) => descriptor.name).filter((bytes) => !isAscii(bytes));
  for (const { code, offset, width } of descriptors) {
    const end = sample.length + SAMPLE_TEXTS;
    for (let row = 0; code === "C" && row < starts.length && sample.length < end; row++) {
      const start = starts[row] + offset;
      if (!isPlain(dbf, start, start + width)) sample.push(dbf.subarray(start, textEnd(dbf, start, start + width)));
    }
  }
  const decode = chooseDecoder({ name, cpg, driver: dbf[29], sample }, options);
  const fields = descriptors.map((descriptor): Field => {
    const { offset, width } = descriptor;
    const { type, read } = cellReader(dbf, descriptor, decode);
    const fieldName = decode(descriptor.name).trim();
    if (descriptor.code === "M") {
      options.onNotice?.(
        `The text of the memo field ${quoted(fieldName)} is not in ${name}, only its place in a .dbt.`,
      );
    }
    const cells = starts.map((start) => read(start + offset, start + offset + width));
    // A wide field without decimals may be meant for reals, unless its digits are more than a real holds.
    const isLong = type === "real" && cells.some((cell) => typeof cell === "bigint");
    return { name: fieldName, type: isLong ? "long" : type, cells };
  });
  return { fields, recordCount, kept };
}

function readDescriptors(header: Buffer, recordBytes: number): Descriptor[] {
  const descriptors: Descriptor[] = [];
  let offset = 1;
  for (let at = 32; at + DESCRIPTOR_BYTES <= header.length && header[at] !== END_OF_HEADER; at += DESCRIPTOR_BYTES) {
    const name = header.subarray(at, textEnd(header, at, at + 11));
    const [width, decimals] = [header[at + 16], header[at + 17]];
    descriptors.push({ name, code: String.fromCharCode(header[at + 11]), offset, width, decimals });
    offset += width;
  }
  if (offset > recordBytes) throw new RangeError("the fields of its .dbf do not fit their records");
  return descriptors;
}

/** Text ends at a NUL, and is padded with spaces. */
function textEnd(data: Uint8Array, start: number, end: number): number {
  let last = start;
  for (let at = start; at < end && data[at] !== 0; at++) if (data[at] !== SPACE) last = at + 1;
  return last;
}

function isPlain(data: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (data[at] > 127) return false;
  return true;
}

function cellReader(
  dbf: Buffer,
  { code, width, decimals }: Descriptor,
  decode: Decode,
): { type: FieldType; read(start: number, end: number): Cell } {
  const data = new Uint8Array(dbf.buffer, dbf.byteOffset, dbf.length);
  const text = (start: number, padded: number): string | null => {
    const end = textEnd(data, start, padded);
    if (end === start) return null;
    return isPlain(data, start, end) ? dbf.toString("latin1", start, end) : decode(data.subarray(start, end));
  };
  const number = (padded: number, paddedEnd: number): Cell => {
    let [start, end] = [padded, paddedEnd];
    while (start < end && data[start] === SPACE) start++;
    while (end > start && data[end - 1] <= SPACE) end--;
    const value = scanNumber(data, start, end, DOT);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    const written = text(start, end) ?? "";
    if (decimals === 0 && /^-?\d+$/.test(written)) return BigInt(written);
    if (!Number.isNaN(value)) return value;
    if (MISSING.test(written)) return null;
    if (INFINITE.test(written)) return written.startsWith("-") ? -Infinity : Infinity;
    return /^-?\d*,\d+$/.test(written) ? Number(written.replace(",", ".")) : written;
  };
  const day = (start: number, end: number): Cell => {
    const digits = text(start, end)?.trim() ?? "";
    return /^0*$/.test(digits) ? null : dayCell(digits.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3"));
  };
  const truth = (start: number): Cell => {
    const letter = String.fromCharCode(data[start]);
    return "TtYy".includes(letter) ? true : "FfNn".includes(letter) ? false : null;
  };
  if (code === "N" || code === "F") {
    return { type: decimals > 0 || width > 18 ? "real" : width < 10 ? "integer" : "long", read: number };
  }
  if (code === "I" && width === 4) return { type: "integer", read: (start) => dbf.readInt32LE(start) };
  if (code === "D") return { type: "date", read: day };
  return code === "L" ? { type: "boolean", read: truth } : { type: "text", read: text };
}
