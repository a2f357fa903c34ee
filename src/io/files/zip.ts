// Reads zip archives. The offsets are those of the specification (APPNOTE.TXT, sections 4.3.7, 4.3.12 and 4.3.16).
import { isUtf8 } from "node:buffer";
import zlib from "node:zlib";
import { InputError } from "../../errors.js";
import { decompressedLimit, mebibytes } from "../limits.js";
import { quoted, reasonOf } from "../wording.js";
import { type Bytes, bytesInMemory, joinBytes, LF } from "./bytes.js";
import { decodedAs, foreignWords, likelyEncodings, looksLatin } from "./legacy.js";

/** A file in an archive. Its path is only ever a name: nothing is written to disk. */
export interface ZipMember {
  path: string;
  read(): Bytes;
}

interface Entry {
  name: Buffer;
  flags: number;
  method: number;
  checksum: number;
  packedSize: number;
  size: number;
  offset: number;
}

const END_OF_DIRECTORY = Buffer.from([0x50, 0x4b, 5, 6]);
const DIRECTORY_ENTRY = 0x02014b50;
const [STORED, DEFLATED] = [0, 8];
const ENCRYPTED = 1;
/** It has a letter for every byte. */
const WESTERN_PAGE = "cp850";
/** Says that the true value is in the entry's Zip64 field. */
const TOO_LONG = 0xffffffff;

/** The files of an archive, less folders and what macOS adds. All that are read share one limit on their size. */
export function zipMembers(bytes: Bytes, name: string): ZipMember[] {
  const data = bytes.read(0, bytes.length);
  const zip = Buffer.from(data.buffer, data.byteOffset, data.length);
  const limit = decompressedLimit(zip.length);
  let left = limit;
  const counted = new Set<Entry>();
  const checked = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${name} is a damaged or incomplete zip archive (${reasonOf(error)}).`);
    }
  };
  const read = (entry: Entry, path: string): Bytes => {
    if (entry.flags & ENCRYPTED || ![STORED, DEFLATED].includes(entry.method)) {
      const fault = entry.flags & ENCRYPTED ? "needs a password" : "is packed by a method other than deflate";
      throw new InputError(`${quoted(path)} in ${name} ${fault}. Unzip it first.`);
    }
    if (!counted.has(entry)) left -= entry.size;
    counted.add(entry);
    if (left < 0) {
      throw new InputError(
        `${name} unpacks to over ${mebibytes(limit)}, the limit for its size. Save its table as CSV.`,
      );
    }
    return bytesInMemory(checked(() => unpack(zip, entry)));
  };
  const all = checked(() => [...entries(zip)]);
  return decodeNames(all.map((entry) => entry.name))
    .map((written) => written.replaceAll("\\", "/"))
    .map((path, i) => ({ path, read: () => read(all[i], path) }))
    .filter(({ path }) => !/\/$|(?:^|\/)(?:__MACOSX\/|\._)/.test(path));
}

/** Windows writes names in the DOS code page of its language, and does not say which. Different names stay different. */
function decodeNames(names: readonly Buffer[]): string[] {
  const legacy = names.filter((name) => !isUtf8(name));
  const sample = joinBytes(legacy.slice(0, 100).flatMap((name) => [name.subarray(0, 200), Uint8Array.of(LF)]));
  const countDistinct = (encoding: string): number =>
    new Set(legacy.flatMap((name) => decodedAs(encoding, name) ?? [])).size;
  const guesses = looksLatin(foreignWords(sample)) ? [] : likelyEncodings(sample);
  const encoding = guesses.find((guess) => countDistinct(guess) === countDistinct(WESTERN_PAGE)) ?? WESTERN_PAGE;
  return names.map((name) => (isUtf8(name) ? name.toString() : (decodedAs(encoding, name) ?? "")));
}

function* entries(zip: Buffer): Generator<Entry> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new Error("its directory is missing");
  let at = zip.readUInt32LE(end + 16);
  if (at === TOO_LONG) at = Number(zip.readBigUInt64LE(Number(zip.readBigUInt64LE(end - 12)) + 48));
  while (zip.readUInt32LE(at) === DIRECTORY_ENTRY) {
    const extras = at + 46 + zip.readUInt16LE(at + 28);
    const comment = extras + zip.readUInt16LE(at + 30);
    let long = extras;
    while (long < comment && zip.readUInt16LE(long) !== 1) long += 4 + zip.readUInt16LE(long + 2);
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      if (zip.readUInt32LE(at + field) !== TOO_LONG) return zip.readUInt32LE(at + field);
      long += 8;
      return Number(zip.readBigUInt64LE(long - 4));
    });
    const name = zip.subarray(at + 46, extras);
    const [flags, method] = [zip.readUInt16LE(at + 8), zip.readUInt16LE(at + 10)];
    yield { name, flags, method, checksum: zip.readUInt32LE(at + 16), packedSize, size, offset };
    at = comment + zip.readUInt16LE(at + 32);
  }
}

function unpack(zip: Buffer, { method, checksum, packedSize, size, offset }: Entry): Uint8Array {
  const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
  const packed = zip.subarray(start, start + packedSize);
  // The size that the archive declares may be false, so it is a limit too.
  const content = method === STORED ? packed : zlib.inflateRawSync(packed, { maxOutputLength: size + 1 });
  // Node has crc32 from 20.15 on.
  if (content.length !== size || (zlib.crc32?.(content) ?? checksum) !== checksum) {
    throw new Error("a file does not match its checksum");
  }
  return content;
}
