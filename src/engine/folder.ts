// The folder of one run. Every file that a job reads or writes goes through here, and none can lie outside it.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import type { Chunks } from "../io/files/atomic.js";
import { tryJson } from "../io/files/bytes.js";
import { fileError } from "../io/files/file-error.js";
import { Outage } from "./outage.js";
import { syncToDisk } from "./sync.js";

export type Arrays = Record<string, Float64Array>;

/** Reads the values `start` to `end − 1` of a stored array, by default all. */
export type ArrayReader = (name: string, start?: number, end?: number) => Float64Array;

/** What `KEY.done` holds. */
interface Receipt<Report> {
  report: Report;
  /** In bytes, of each file that the job wrote. */
  lengths: Record<string, number>;
}

const RUN_NAME = /^run-[0-9a-f]{16}$/;
const FILE_NAME = /^[a-z0-9][a-z0-9.-]{0,99}$/;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

export class RunFolder {
  readonly directory: string;
  /** The files that were placed through this object and are in no receipt yet, with their lengths. */
  private readonly placed = new Map<string, number>();

  constructor(
    workDir: string,
    readonly name: string,
  ) {
    if (typeof name !== "string" || !RUN_NAME.test(name)) throw new Outage("A job names no run of the work folder.");
    this.directory = join(workDir, name);
  }

  /** A link to a folder does not count. */
  get exists(): boolean {
    return fs.lstatSync(this.directory, { throwIfNoEntry: false })?.isDirectory() ?? false;
  }

  create(): void {
    this.attempt("write", () => fs.mkdirSync(this.directory, { recursive: true }));
    if (!this.exists) throw new Outage(`${this.directory} is a link, and must be a folder.`);
  }

  /** Renaming first stops jobs that are still writing, and leaves no half of a run to be resumed. */
  destroy(): void {
    if (!this.exists) return;
    const discarded = `${this.directory}-${randomUUID()}.tmp`;
    fs.renameSync(this.directory, discarded);
    fs.rmSync(discarded, { recursive: true, force: true, maxRetries: 5 });
  }

  path(file: string): string {
    if (typeof file !== "string" || !FILE_NAME.test(file)) throw new Outage("A job names a file outside its run.");
    const path = join(this.directory, file);
    if (fs.lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      throw new Outage(`${path} is not a plain file. Workers follow no links.`);
    }
    return path;
  }

  has(file: string): boolean {
    return fs.existsSync(this.path(file));
  }

  remove(files: readonly string[]): void {
    for (const file of files) fs.rmSync(this.path(file), { force: true });
  }

  isDone(key: string): boolean {
    return this.has(`${key}.done`);
  }

  /**
   * Says that a job is done, once its files are safe on the disk. Their names are `key`, or start with `key.`.
   * Any other file is written anew by a resumed run, so it need not outlast a power cut.
   */
  async finish(key: string, report: unknown): Promise<void> {
    const own = [...this.placed].filter(([file]) => `${file}.`.startsWith(`${key}.`));
    const receipt: Receipt<unknown> = { report, lengths: Object.fromEntries(own) };
    await this.place(`${key}.done`, (temporary) => {
      fs.writeFileSync(temporary, JSON.stringify(receipt), { flag: "wx" });
      for (const path of [...own.map(([file]) => this.path(file)), temporary, this.directory]) syncToDisk(path);
    });
    for (const file of [`${key}.done`, ...own.map(([name]) => name)]) this.placed.delete(file);
  }

  reportOf<Report>(key: string): Report {
    return this.readJson<Receipt<Report>>(`${key}.done`).report;
  }

  /** A file that no longer has the length it was written with. One that is gone may simply have been used up. */
  findDamage(): string | undefined {
    const names = new Set(this.attempt("read", () => fs.readdirSync(this.directory)));
    for (const name of names) {
      if (!name.endsWith(".done")) continue;
      const text = this.attempt("read", () => fs.readFileSync(this.path(name), "utf8"));
      const lengths = tryJson<Receipt<unknown>>(text)?.lengths;
      if (!lengths) return join(this.directory, name);
      for (const [file, length] of Object.entries(lengths)) {
        if ((this.lengthOf(file) ?? length) !== length) return join(this.directory, file);
      }
    }
    return undefined;
  }

  private lengthOf(file: string): number | undefined {
    return fs.statSync(this.path(file), { throwIfNoEntry: false })?.size;
  }

  /** `make` fills a temporary file, which then takes the name. So no reader sees half a file. */
  async place(file: string, make: (temporary: string) => unknown): Promise<void> {
    const temporary = this.path(`${randomUUID()}.tmp`);
    try {
      await make(temporary);
      this.placed.set(file, fs.statSync(temporary).size);
      fs.renameSync(temporary, this.path(file));
    } catch (error) {
      throw this.explain(error, "write");
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }

  write(file: string, chunks: Chunks): Promise<void> {
    return this.place(file, async (temporary) => {
      const descriptor = fs.openSync(temporary, "wx");
      try {
        for await (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
      } finally {
        fs.closeSync(descriptor);
      }
    });
  }

  writeJson(file: string, value: unknown): Promise<void> {
    return this.write(file, [JSON.stringify(value)]);
  }

  readJson<T>(file: string): T {
    return this.parse(
      file,
      this.attempt("read", () => fs.readFileSync(this.path(file), "utf8")),
    );
  }

  /** The layout: the length of a JSON header, that header, which gives each array's length, and then the arrays. */
  writeArrays(file: string, arrays: Arrays): Promise<void> {
    const header = Buffer.from(JSON.stringify(Object.entries(arrays).map(([name, { length }]) => [name, length])));
    const bytes = Object.values(arrays).map(
      (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
    );
    return this.write(file, [Uint8Array.of(header.length), header, ...bytes]);
  }

  readArrays<T>(file: string, use: (read: ArrayReader) => T): T {
    const descriptor = this.attempt("read", () => fs.openSync(this.path(file), "r"));
    const fill = <View extends Uint8Array | Float64Array>(view: View, position: number): View => {
      for (let done = 0; done < view.byteLength; ) {
        const wanted = Math.min(view.byteLength - done, 2 ** 30);
        const count = this.attempt("read", () => fs.readSync(descriptor, view, done, wanted, position + done));
        if (count === 0) throw this.damaged(file);
        done += count;
      }
      return view;
    };
    try {
      const header = fill(Buffer.alloc(fill(new Uint8Array(1), 0)[0]), 1);
      const lengths = this.parse<[string, number][]>(file, header.toString());
      return use((wanted, start = 0, end) => {
        let position = 1 + header.length;
        for (const [name, length] of lengths) {
          if (name === wanted) return fill(new Float64Array((end ?? length) - start), position + start * BYTES);
          position += length * BYTES;
        }
        throw this.damaged(file);
      });
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** The bytes of a job's file, which must be as many as the job wrote. */
  async *stream(file: string): AsyncGenerator<Uint8Array> {
    let missing = this.readJson<Receipt<unknown>>(`${file.split(".")[0]}.done`).lengths[file];
    try {
      for await (const chunk of fs.createReadStream(this.path(file), { highWaterMark: 2 ** 22 })) {
        missing -= chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw this.explain(error, "read");
    }
    if (missing !== 0) throw this.damaged(file);
  }

  private parse<T>(file: string, text: string): T {
    const value = tryJson<T>(text);
    if (value === undefined) throw this.damaged(file);
    return value;
  }

  private damaged(file: string): Outage {
    return new Outage(`${join(this.directory, file)} is damaged, so this run must start afresh.`);
  }

  private attempt<T>(verb: "read" | "write", call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw this.explain(error, verb);
    }
  }

  private explain(error: unknown, verb: "read" | "write"): unknown {
    const worded = fileError(error, verb, `in ${this.directory}`);
    return worded === error ? error : new Outage((worded as Error).message);
  }
}
