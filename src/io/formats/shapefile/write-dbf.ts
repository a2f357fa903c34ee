import { InputError } from "../../../errors.js";
import { DOT, SPACE } from "../../files/bytes.js";
import { NUMBER_BYTES, printNumber } from "../../numbers/print.js";
import { numberFirst, SHORT_NAME } from "../../output/added.js";
import { caselessNames, type Layer, type LayerField } from "../../output/layer.js";
import { cellText, isEmpty } from "../../table/cells.js";
import type { Cell, OnNotice } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import { DESCRIPTOR_BYTES, END_OF_HEADER } from "./dbf.js";
import { checkFileSize } from "./write-shapes.js";

const TEXT_BYTES = 254;
/** ArcGIS opens no more. The format itself ends where the header or a record passes 65,535 bytes. */
const USUAL_FIELDS = 255;
/** The longest that the shortest exact form of a double can be. */
const REAL_BYTES = 25;
/** Readers take a wider field for a real, and round it. */
const LONG_DIGITS = 18;
const CHUNK_BYTES = 2 ** 20;
const END_OF_FILE = 0x1a;

interface Storage {
  code: "N" | "C" | "D" | "L";
  width: number;
  decimals?: number;
  value(row: number): Cell;
}

/** The longest start of the text that has at most this many bytes of UTF-8. */
function cut(text: string, bytes: number): string {
  const buffer = Buffer.alloc(bytes);
  return buffer.toString("utf8", 0, buffer.write(text));
}

function storageOf({ name, fieldType, value }: LayerField, rowCount: number, onNotice?: OnNotice): Storage {
  const count = (test: (cell: Cell) => boolean): number => {
    let found = 0;
    for (let row = 0; row < rowCount; row++) if (test(value(row))) found++;
    return found;
  };
  if (fieldType === "boolean") return { code: "L", width: 1, value };
  if (fieldType === "date" && count((cell) => !/^(?:\d{4}-|$)/.test(cellText(cell))) === 0)
    return { code: "D", width: 8, value };
  if (fieldType === "real" && count((cell) => cell === Infinity || cell === -Infinity) === 0) {
    return { code: "N", width: REAL_BYTES, decimals: 15, value };
  }
  const exceeds = (width: number): boolean => {
    const [low, high] = [-(10 ** (width - 1)), 10 ** width];
    return count((cell) => !isEmpty(cell) && ((cell as number) <= low || (cell as number) >= high)) > 0;
  };
  if (fieldType === "integer" && !exceeds(9)) return { code: "N", width: 9, value };
  if ((fieldType === "integer" || fieldType === "long") && !exceeds(LONG_DIGITS))
    return { code: "N", width: LONG_DIGITS, value };

  let width = 1;
  const tooLong = count((cell) => {
    const text = cellText(cell);
    const bytes = 3 * text.length > width ? Buffer.byteLength(text) : 0;
    width = Math.min(TEXT_BYTES, Math.max(width, bytes));
    return bytes > TEXT_BYTES;
  });
  if (tooLong > 0) {
    onNotice?.(
      `A Shapefile holds ${TEXT_BYTES} bytes of text, which shortens ${counted(tooLong, "value")} of ${quoted(name)}. ` +
        "A GeoPackage keeps them whole.",
    );
  }
  if (fieldType !== "text") onNotice?.(`A Shapefile has no type for the values of ${quoted(name)}, so they are text.`);
  return { code: "C", width, value };
}

function shortNames(fields: readonly LayerField[], onNotice?: OnNotice): string[] {
  // Our own columns choose first, so that `verify` can tell them.
  const order = [...fields.keys()].sort(
    (a, b) => Number(fields[b].place === undefined) - Number(fields[a].place === undefined),
  );
  const spelled = caselessNames(
    order.map((i) => numberFirst(fields[i].name)),
    (name, ending) => cut(name.replaceAll("\0", "_").trim(), SHORT_NAME - ending.length).trimEnd() + ending,
  );
  const names = fields.map((_, i) => spelled[order.indexOf(i)]);
  const changes = fields.flatMap(({ name }, i) => (name === names[i] ? [] : `${quoted(name)} is ${quoted(names[i])}`));
  if (changes.length > 0) {
    onNotice?.(`A Shapefile's names have at most ${SHORT_NAME} bytes and all differ, so ${changes.join(", ")}.`);
  }
  return names;
}

export function dbfChunks(layer: Layer, onNotice?: OnNotice): Iterable<Uint8Array> {
  const { rowCount } = layer;
  // A table of no fields is not valid.
  const counter: LayerField = { name: "FID", source: -1, fieldType: "integer", isKey: false, value: (row) => row };
  const fields = layer.fields.length > 0 ? layer.fields : [counter];
  const headerBytes = DESCRIPTOR_BYTES * (fields.length + 1) + 1;
  const storages = fields.map((field) => storageOf(field, rowCount, onNotice));
  const recordBytes = storages.reduce((sum, { width }) => sum + width, 1);
  if (Math.max(headerBytes, recordBytes) > 0xffff) {
    throw new InputError(`A Shapefile cannot hold these ${counted(fields.length, "column")}. Write GeoPackage or CSV.`);
  }
  checkFileSize(headerBytes + rowCount * recordBytes);
  if (fields.length > USUAL_FIELDS) {
    onNotice?.(`The Shapefile has ${fields.length} fields, and some programs open only ${USUAL_FIELDS}.`);
  }

  const header = Buffer.alloc(headerBytes);
  const today = new Date();
  header.set([3, today.getUTCFullYear() - 1900, today.getUTCMonth() + 1, today.getUTCDate()]);
  header.writeUInt32LE(rowCount, 4);
  header.writeUInt16LE(headerBytes, 8);
  header.writeUInt16LE(recordBytes, 10);
  for (const [i, name] of shortNames(fields, onNotice).entries()) {
    const { code, width, decimals = 0 } = storages[i];
    const at = DESCRIPTOR_BYTES * (i + 1);
    header.write(name, at);
    header.write(code, at + 11);
    header.set([width, decimals], at + 16);
  }
  header[headerBytes - 1] = END_OF_HEADER;
  return recordChunks(header, storages, rowCount, recordBytes);
}

function* recordChunks(
  header: Buffer,
  storages: Storage[],
  rowCount: number,
  recordBytes: number,
): Generator<Uint8Array> {
  yield header;
  const step = Math.ceil(CHUNK_BYTES / recordBytes);
  for (let first = 0; first < rowCount; first += step) {
    const end = Math.min(rowCount, first + step);
    const chunk = Buffer.alloc((end - first) * recordBytes, SPACE);
    for (let row = first; row < end; row++) {
      let at = (row - first) * recordBytes + 1;
      for (const storage of storages) {
        const cell = storage.value(row);
        if (!isEmpty(cell)) writeCell(chunk, at, storage, cell);
        else if (storage.code === "D") chunk.fill("0", at, at + storage.width);
        at += storage.width;
      }
    }
    yield chunk;
  }
  yield Uint8Array.of(END_OF_FILE);
}

const digits = new Uint8Array(NUMBER_BYTES);

function writeCell(chunk: Buffer, at: number, { code, width }: Storage, cell: Cell): void {
  if (code === "L") chunk[at] = (cell ? "T" : "F").charCodeAt(0);
  else if (code === "D") chunk.write(cellText(cell).replaceAll("-", ""), at, width);
  else if (code === "C") chunk.write(cellText(cell), at, width);
  else if (typeof cell === "number") {
    const length = printNumber(digits, 0, cell, DOT);
    for (let i = 0; i < length; i++) chunk[at + width - length + i] = digits[i];
  } else chunk.write(String(cell).padStart(width), at, width);
}
