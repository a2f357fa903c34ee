// Measures a workbook before the library unpacks it, which it does with no limit.
import { inflateRawSync } from "node:zlib";
import { InputError } from "../../../errors.js";
import { decompressedLimit, LIMITS, mebibytes } from "../../limits.js";
import { counted } from "../../wording.js";

const END_OF_DIRECTORY = Buffer.from([0x50, 0x4b, 5, 6]);
const DIRECTORY_ENTRY = 0x02014b50;
const DEFLATE = 8;
const UNKNOWN = 0xffffffff;

export function checkArchive(zip: Buffer, name: string): void {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new Error("it is incomplete or not a zip archive");
  const limit = Math.min(decompressedLimit(zip.length), LIMITS.stringBytes);
  const tooLarge = new InputError(`${name} unpacks to over ${mebibytes(limit)}, the limit for it. Save it as CSV.`);
  let left = limit;
  let isWorkbook = false;
  for (const { path, method, start } of entries(zip, end)) {
    isWorkbook ||= path === "xl/workbook.xml";
    if (!/\.(?:xml|rels)$/.test(path) || method !== DEFLATE) continue;
    let content: Buffer;
    try {
      // The sizes that the archive declares may be false, so this unpacks.
      content = inflateRawSync(zip.subarray(start), { maxOutputLength: Math.max(1, left) });
    } catch (error) {
      throw error instanceof RangeError ? tooLarge : error;
    }
    left -= content.length;
    if (path.startsWith("xl/worksheets/")) checkExtent(content.toString("latin1"), name);
  }
  if (!isWorkbook) {
    throw new InputError(`${name} is a zip archive but not an xlsx workbook. Unzip it, or export it as xlsx or CSV.`);
  }
}

/** The offsets are those of the zip specification (APPNOTE.TXT, sections 4.3.7, 4.3.12 and 4.3.16). */
function* entries(zip: Buffer, end: number): Generator<{ path: string; method: number; start: number }> {
  let at = zip.readUInt32LE(end + 16);
  if (at === UNKNOWN) at = Number(zip.readBigUInt64LE(Number(zip.readBigUInt64LE(end - 12)) + 48));
  while (zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const extra = at + 46 + zip.readUInt16LE(at + 28);
    let header = zip.readUInt32LE(at + 42);
    if (header === UNKNOWN) {
      const longSizes = [20, 24].filter((field) => zip.readUInt32LE(at + field) === UNKNOWN).length;
      header = Number(zip.readBigUInt64LE(extra + 4 + 8 * longSizes));
    }
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    yield { path: zip.toString("utf8", at + 46, extra), method: zip.readUInt16LE(at + 10), start };
    at = extra + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
}

/** The library fills the whole rectangle up to the farthest value, so one stray cell could exhaust the memory. */
function checkExtent(sheet: string, name: string): void {
  let widest = "A";
  let rows = 0;
  for (const [, column, row] of sheet.matchAll(/\sr="([A-Z]+)(\d+)"[^<>/]*>/g)) {
    if (column.length > widest.length || (column.length === widest.length && column > widest)) widest = column;
    rows = Math.max(rows, Number(row));
  }
  const columns = [...widest].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0);
  if (rows * columns > LIMITS.sheetCells) {
    throw new InputError(
      `${name} has a sheet that reaches cell ${widest}${rows}, over the limit of ` +
        `${counted(LIMITS.sheetCells, "cell")}. Delete any stray cells, or save it as CSV.`,
    );
  }
}
