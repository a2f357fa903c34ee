import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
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
import { stemOf } from "./names.js";

export type Chunk = string | Uint8Array;
export type Chunks = Iterable<Chunk> | AsyncIterable<Chunk>;
/** Files of one name, by their extensions. One with no content must not exist. */
export type FileSet = Map<string, Chunks | undefined>;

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
    else await replaceFiles([{ target: followLinks(path), chunks }]);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

/** Writes the files that go with `path`, so that all appear or none does and any earlier ones stay. */
export async function writeTogether(path: string, files: FileSet): Promise<void> {
  const isUpperCase = /\.[A-Z]+$/.test(path);
  const parts = [...files].map(([extension, chunks]) => {
    const [usual, other] = [extension, extension.toUpperCase()].map((ending) => `${stemOf(path)}.${ending}`);
    const isOther = !existsSync(usual) && (isUpperCase || existsSync(other));
    const own = path.toLowerCase() === usual.toLowerCase() ? path : isOther ? other : usual;
    if (chunks || existsSync(own)) checkWritable(own);
    return { target: chunks ? followLinks(own) : own, chunks };
  });
  try {
    await replaceFiles(parts);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

function temporaryBeside(target: string): string {
  return join(dirname(target), `.quorate-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

async function replaceFiles(files: readonly { target: string; chunks?: Chunks }[]): Promise<void> {
  const drafts = files.map(({ target, chunks }) => ({ target, chunks, temporary: chunks && temporaryBeside(target) }));
  try {
    for (const { target, chunks, temporary } of drafts) {
      if (!chunks || !temporary) continue;
      const mode = statSync(target, { throwIfNoEntry: false })?.mode;
      // Opened synchronously, so that no signal can fall between the file's creation and its being listed.
      const fd = openSync(temporary, "wx", mode);
      pending.add(temporary);
      await writeAndClose(fd, chunks);
      if (mode !== undefined) chmodSync(temporary, mode);
    }
    renameAll(drafts);
  } finally {
    for (const { temporary } of drafts) if (temporary && pending.delete(temporary)) rmSync(temporary, { force: true });
  }
}

/** Synchronous, so no signal handler runs in between. Until the last is in place, earlier files are only set aside. */
function renameAll(drafts: readonly { target: string; temporary?: string }[]): void {
  const done: [from: string, to: string][] = [];
  const setAside: string[] = [];
  const rename = (from: string, to: string): void => {
    renameSync(from, to);
    done.push([from, to]);
  };
  try {
    for (const [i, { target, temporary }] of drafts.entries()) {
      if ((i < drafts.length - 1 || !temporary) && existsSync(target)) {
        setAside.push(temporaryBeside(target));
        rename(target, setAside[setAside.length - 1]);
      }
      if (temporary) rename(temporary, target);
    }
  } catch (error) {
    for (const [from, to] of done.reverse()) renameSync(to, from);
    throw error;
  }
  for (const path of setAside) rmSync(path, { force: true });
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
