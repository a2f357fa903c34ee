import { closeSync, createReadStream, fstatSync, openSync, readSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { InputError } from "../../errors.js";
import { blocksOf, type Range } from "../../parallel/blocks.js";
import { coreCount } from "../../parallel/threads.js";
import { decompressedLimit, LIMITS, mebibytes } from "../limits.js";
import { reasonOf } from "../wording.js";
import { type Bytes, bytesInMemory, joinBytes, startsWith } from "./bytes.js";
import { fileError } from "./file-error.js";

/** A larger file stays on disk and is read again for each pass, which leaves the memory to the solver. */
const HELD_FILE_BYTES = 128 * 2 ** 20;
const LEAST_PART_BYTES = 2 ** 22;
/** Rows that are read one by one and in order share a read of this size. */
const READ_AHEAD = 2 ** 16;

const openFiles = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** The content of a file, a pipe or standard input (`-`), unpacked if it is gzipped. */
export async function openSource(path: string, name: string, threads = coreCount()): Promise<Bytes> {
  const tooLarge = `${name} is over the limit of ${mebibytes(LIMITS.heldBytes)} for a pipe. Save it to a file first.`;
  let bytes: Bytes;
  try {
    const stats = path === "-" ? undefined : statSync(path);
    if (stats?.isFile()) bytes = stats.size > HELD_FILE_BYTES ? openFile(path) : await readWhole(path, threads);
    else bytes = await collect(stats ? createReadStream(path) : process.stdin, LIMITS.heldBytes, tooLarge);
  } catch (error) {
    throw fileError(error, "read", name);
  }
  return startsWith(bytes.read(0, 2), [0x1f, 0x8b]) ? gunzip(bytes, name) : bytes;
}

/** A file of which only the parts that are asked for are read. */
export function openOnDisk(path: string): Bytes {
  try {
    return openFile(path);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/** Most of the time of reading goes to mapping fresh memory, so parts of the file are read side by side. */
async function readWhole(path: string, threads: number): Promise<Bytes> {
  const file = await open(path, "r");
  try {
    const { size, mtimeMs } = await file.stat();
    const data = new Uint8Array(size);
    const parts = blocksOf(size, Math.max(LEAST_PART_BYTES, Math.ceil(size / threads)));
    const readPart = async ([start, end]: Range): Promise<void> => {
      for (let at = start; at < end; ) {
        const { bytesRead } = await file.read(data, at, end - at, at);
        if (bytesRead === 0) throw changed(path);
        at += bytesRead;
      }
    };
    await Promise.all(parts.map(readPart));
    if (size >= READ_AHEAD && (await file.stat()).mtimeMs !== mtimeMs) throw changed(path);
    return bytesInMemory(data);
  } finally {
    await file.close();
  }
}

/** The descriptor of a large file stays open while its bytes are in use, so the output may replace the input. */
function openFile(path: string): Bytes {
  const descriptor = openSync(path, "r");
  const { size, mtimeMs } = fstatSync(descriptor);
  const readRange = (start: number, end: number): Uint8Array => {
    const data = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    for (let done = 0; done < data.length; ) {
      const count = readSync(descriptor, data, done, Math.min(data.length - done, 2 ** 30), start + done);
      if (count === 0) throw changed(path);
      done += count;
    }
    if (data.length >= READ_AHEAD && fstatSync(descriptor).mtimeMs !== mtimeMs) throw changed(path);
    return data;
  };
  let cache: Uint8Array = new Uint8Array(0);
  let cacheStart = 0;
  const read = (start: number, end: number): Uint8Array => {
    const cacheEnd = cacheStart + cache.length;
    if (start < cacheStart || end > cacheEnd) {
      const inOrder = start >= cacheStart && start <= cacheEnd;
      cache = readRange(start, inOrder ? Math.max(end, start + READ_AHEAD) : end);
      cacheStart = start;
    }
    return cache.subarray(start - cacheStart, end - cacheStart);
  };
  openFiles.register(read, descriptor);
  return { length: size, read };
}

function changed(path: string): InputError {
  return new InputError(`${path} changed while it was being read. Run again once it is complete.`);
}

async function collect(stream: AsyncIterable<Uint8Array>, limit: number, tooLarge: string): Promise<Bytes> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of stream) {
    size += part.length;
    if (size > limit) throw new InputError(tooLarge);
    parts.push(part);
  }
  return bytesInMemory(joinBytes(parts));
}

async function gunzip(packed: Bytes, name: string): Promise<Bytes> {
  const limit = decompressedLimit(packed.length);
  const tooLarge = `${name} unpacks to over ${mebibytes(limit)}, the limit for its size. Unpack it with gunzip first.`;
  if (packed.length > limit) throw new InputError(tooLarge);
  const { createGunzip } = await import("node:zlib");
  try {
    return await collect(createGunzip({ chunkSize: 2 ** 20 }).end(packed.read(0, packed.length)), limit, tooLarge);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name} is a damaged or incomplete gzip file (${reasonOf(error)}).`);
  }
}
