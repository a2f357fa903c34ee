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

/** A file that is written and waits to be put in place. Without a `temporary`, the target is to be removed. */
interface Draft {
  /** What the user calls it. */
  path: string;
  target: string;
  temporary?: string;
}

/** Writes that take effect together. */
interface Batch {
  drafts: Draft[];
  /** Writes to standard output, pipes and devices. They cannot be taken back, so they wait for all the drafts. */
  streams: (() => Promise<void>)[];
}

const pending = new Set<string>();

/** The batch of `writeAllOrNone`, while that runs. */
let sharedBatch: Batch | undefined;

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
 * Holds back every write that `write` makes until all are complete, and then puts them in place in one step. If one
 * fails, or `signal` is aborted, all earlier files stay as they were. This applies to the whole process, so it is for
 * commands, and `write` cannot read back what it has written.
 */
export function writeAllOrNone(write: () => Promise<unknown>, signal?: AbortSignal): Promise<void> {
  return inBatch(async (batch) => {
    sharedBatch = batch;
    try {
      await write();
    } finally {
      sharedBatch = undefined;
    }
  }, signal);
}

/**
 * Writes beside `path` and then renames, so a failure leaves any earlier file whole. Standard output (`-`), pipes and
 * devices cannot be replaced and are written directly. Each chunk is written before the next is asked for.
 */
export function writeAtomically(path: string, content: Chunk | Chunks): Promise<void> {
  const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  return inBatch(async (batch) => {
    checkWritable(path);
    if (isStandardOutput(path)) batch.streams.push(() => writeToStandardOutput(chunks));
    else if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      batch.streams.push(() => writeToDevice(path, chunks));
    } else await addDraft(batch, { path, target: followLinks(path) }, chunks);
  });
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
  await inBatch(async (batch) => {
    for (const { target, chunks } of parts) await addDraft(batch, { path, target }, chunks);
  });
}

/** Adds to the shared batch if there is one, and otherwise completes a batch of its own. */
async function inBatch(fill: (batch: Batch) => Promise<void>, signal?: AbortSignal): Promise<void> {
  if (sharedBatch) return fill(sharedBatch);
  const batch: Batch = { drafts: [], streams: [] };
  try {
    await fill(batch);
    for (const stream of batch.streams) await stream();
    signal?.throwIfAborted();
    renameAll(batch.drafts);
  } finally {
    for (const { temporary } of batch.drafts) {
      if (temporary && pending.delete(temporary)) rmSync(temporary, { force: true });
    }
  }
}

function temporaryBeside(target: string): string {
  return join(dirname(target), `.quorate-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

async function addDraft({ drafts }: Batch, { path, target }: Draft, chunks: Chunks | undefined): Promise<void> {
  // The parts of a shapefile are not named on the command line, so another output may have the name of one.
  const rival = drafts.find((draft) => resolve(draft.target) === resolve(target));
  if (rival) throw new InputError(`${rival.path} and ${path} would both write to ${target}. Give each its own name.`);
  const temporary = chunks && temporaryBeside(target);
  drafts.push({ path, target, temporary });
  if (!chunks || !temporary) return;
  try {
    const mode = statSync(target, { throwIfNoEntry: false })?.mode;
    // Opened synchronously, so that no signal can fall between the file's creation and its being listed.
    const descriptor = openSync(temporary, "wx", mode);
    pending.add(temporary);
    await writeAndClose(descriptor, chunks);
    if (mode !== undefined) chmodSync(temporary, mode);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

/** Synchronous, so no signal handler runs in between. Until the last is in place, earlier files are only set aside. */
function renameAll(drafts: readonly Draft[]): void {
  const done: [from: string, to: string][] = [];
  const setAside: string[] = [];
  const rename = (from: string, to: string): void => {
    renameSync(from, to);
    done.push([from, to]);
  };
  for (const [i, { path, target, temporary }] of drafts.entries()) {
    try {
      if ((i < drafts.length - 1 || !temporary) && existsSync(target)) {
        setAside.push(temporaryBeside(target));
        rename(target, setAside[setAside.length - 1]);
      }
      if (temporary) rename(temporary, target);
    } catch (error) {
      for (const [from, to] of done.reverse()) renameSync(to, from);
      throw fileError(error, "write", path);
    }
  }
  for (const path of setAside) rmSync(path, { force: true });
}

async function writeToDevice(path: string, chunks: Chunks): Promise<void> {
  try {
    await writeAndClose(openSync(path, "w"), chunks);
  } catch (error) {
    throw fileError(error, "write", path);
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
