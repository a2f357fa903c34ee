import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { InputError } from "../../errors.js";
import { fileError } from "./file-error.js";

export type Chunk = string | Uint8Array;
export type Chunks = Iterable<Chunk> | AsyncIterable<Chunk>;

const pending = new Set<string>();

/** /dev/stdout may lead to a file that the shell has opened, which must be written through and not replaced. */
function isStandardOutput(path: string): boolean {
  return path === "-" || path === "/dev/stdout";
}

/** Removes the temporary files of unfinished writes. It is synchronous, so a signal handler may exit right after. */
export function removePendingFiles(): void {
  for (const path of pending) rmSync(path, { force: true });
  pending.clear();
}

/** Fails as writing to `path` would, so that a command can refuse before it does the work. */
export function checkWritable(path: string): void {
  if (isStandardOutput(path)) return;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new InputError(`Cannot write ${path}: it is a folder. Name a file in it.`);
    if (existing) accessSync(path, constants.W_OK);
    if (!existing || existing.isFile()) accessSync(dirname(followLinks(path)), constants.W_OK);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

/**
 * Writes beside `path` and then renames, so a failure leaves any earlier file whole. Standard output (`-`), pipes and
 * devices cannot be replaced and are written directly. Each chunk is written before the next is asked for.
 */
export async function writeAtomically(path: string, content: Chunk | Chunks): Promise<void> {
  const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  if (isStandardOutput(path)) return writeToStandardOutput(chunks);
  checkWritable(path);
  const existing = statSync(path, { throwIfNoEntry: false });

  try {
    if (existing && !existing.isFile()) await writeAndClose(openSync(path, "w"), chunks);
    else await replaceFile(followLinks(path), chunks, existing?.mode);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

async function replaceFile(target: string, chunks: Chunks, mode: number | undefined): Promise<void> {
  const temporary = join(dirname(target), `.quorate-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  // Opened synchronously, so that no signal can fall between the file's creation and its being listed.
  const fd = openSync(temporary, "wx", mode);
  pending.add(temporary);
  try {
    await writeAndClose(fd, chunks);
    if (mode !== undefined) chmodSync(temporary, mode);
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
    pending.delete(temporary);
  }
}

async function writeAndClose(descriptor: number, chunks: Chunks): Promise<void> {
  try {
    for await (const chunk of chunks) {
      writeFileSync(descriptor, chunk);
      // Lets a signal handler run.
      await setImmediate();
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Renaming onto a symbolic link would replace the link and leave its file stale. */
function followLinks(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  try {
    return resolve(dirname(path), readlinkSync(path));
  } catch {
    return path;
  }
}

async function writeToStandardOutput(chunks: Chunks): Promise<void> {
  // A failed write reaches its callback and is also emitted, which would crash the process if nobody listened.
  if (process.stdout.listenerCount("error") === 0) process.stdout.once("error", () => {});
  for await (const chunk of chunks) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => {
      process.stdout.write(chunk, done);
    });
    // The reader has seen enough, as with `| head`.
    if (error?.code === "EPIPE") return;
    if (error) throw fileError(error, "write", "standard output");
  }
}
