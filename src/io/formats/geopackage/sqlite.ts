// SQLite as sql.js compiles it, in memory and with no access to files. The build copies its module beside this one,
// since the whole package is forty times as large. Rows go through SQLite's own C functions, which is several times
// as fast as the package's wrappers.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { InitSqlJsStatic, Database as SqlJsDatabase } from "sql.js";
import { decodeUtf8 } from "../../files/bytes.js";

type Functions = Record<`_${string}`, (...values: (number | bigint)[]) => number>;
export type Value = number | bigint | string | Uint8Array | null;

const [ROW, DONE] = [100, 101];
const [INTEGER, REAL, TEXT, BLOB] = [1, 2, 3, 4];
/** Asks SQLite to copy a value that is bound. */
const TRANSIENT = -1;
const MOST_ROOM = 2 ** 30;

let compiled: Promise<WebAssembly.Module> | undefined;

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** SQLite's faults are thrown as `RangeError`, as every reader of layers does for damage. */
export class Database {
  private bytes = new Uint8Array(0);
  private numbers = new DataView(this.bytes.buffer);
  private scratchAt = 0;
  private scratchBytes = 0;
  readonly pointer: number;

  private constructor(
    readonly c: Functions,
    private readonly memory: WebAssembly.Memory,
    private readonly file: SqlJsDatabase,
  ) {
    this.pointer = (file as unknown as { db: number }).db;
  }

  /** Each has an instance of its own, whose memory goes when the database does. */
  static async open(content?: Uint8Array): Promise<Database> {
    compiled ??= WebAssembly.compile(readFileSync(new URL("./sql-wasm.wasm", import.meta.url)));
    const module = await compiled;
    const start: InitSqlJsStatic = createRequire(import.meta.url)("./sql-wasm.cjs")();
    let memory: unknown;
    const sql = await start({
      instantiateWasm(imports, done) {
        const instance = new WebAssembly.Instance(module, imports);
        memory = Object.values(instance.exports).find((value) => value instanceof WebAssembly.Memory);
        done(instance);
        return instance.exports;
      },
    });
    // Two bytes would have SQLite look for a write-ahead log.
    const whole = content?.[18] === 2 ? new Uint8Array(content).fill(1, 18, 20) : content;
    return new Database(sql as unknown as Functions, memory as WebAssembly.Memory, new sql.Database(whole));
  }

  /**
   * An empty one in a file that has room for this many bytes, which SQLite cuts to size at its first commit. A file
   * that grows is copied each time it gains an eighth, which took half the time of writing a million points.
   */
  static async create(room: number): Promise<Database> {
    const empty = await Database.open();
    empty.query("VACUUM");
    const header = empty.export();
    const content = new Uint8Array(header.length * Math.ceil(Math.min(room, MOST_ROOM) / header.length + 1));
    content.set(header);
    return Database.open(content);
  }

  /** SQLite's memory. Any call may move it, which empties earlier views. */
  get heap(): Uint8Array {
    if (this.bytes.length === 0) {
      this.bytes = new Uint8Array(this.memory.buffer);
      this.numbers = new DataView(this.memory.buffer);
    }
    return this.bytes;
  }

  get view(): DataView {
    return this.heap && this.numbers;
  }

  /** The address of this many bytes, to use until the next call. */
  scratch(bytes: number): number {
    if (bytes > this.scratchBytes) {
      this.c._free(this.scratchAt);
      this.scratchBytes = bytes + 2 ** 16;
      this.scratchAt = this.c._malloc(this.scratchBytes) >>> 0;
      if (this.scratchAt === 0) throw new RangeError("a value is too large");
    }
    return this.scratchAt;
  }

  /** Puts the text in the scratch space, and returns its length there. */
  store(text: string): number {
    const at = this.scratch(3 * text.length + 8);
    const { heap } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) return new TextEncoder().encodeInto(text, heap.subarray(at)).written;
      heap[at + i] = code;
    }
    return text.length;
  }

  check(status: number): number {
    if (status === 0 || status === ROW || status === DONE) return status;
    const at = this.c._sqlite3_errmsg(this.pointer) >>> 0;
    const message = decodeUtf8(this.heap, at, this.heap.indexOf(0, at));
    throw new RangeError(message.replace(/\p{Cc}/gu, " ").slice(0, 200));
  }

  prepare(sql: string): Statement {
    const length = this.store(sql);
    const result = (this.scratch(0) + length + 3) & ~3;
    this.check(this.c._sqlite3_prepare_v2(this.pointer, this.scratch(0), length, result, 0));
    return new Statement(this, this.view.getUint32(result >>> 0, true));
  }

  /** Runs one statement, and gives at most this many rows of its result. */
  query(sql: string, values: readonly Value[] = [], most = 10_000): Value[][] {
    const statement = this.prepare(sql);
    for (const [i, value] of values.entries()) statement.bind(i + 1, value);
    const rows: Value[][] = [];
    while (rows.length < most && statement.step()) {
      rows.push(Array.from({ length: statement.columnCount }, (_, column) => statement.value(column)));
    }
    statement.close();
    return rows;
  }

  export(): Uint8Array {
    return this.file.export();
  }
}

export class Statement {
  private readonly c: Functions;
  /** The bytes of text and blobs that have been read. */
  bytesRead = 0;

  constructor(
    private readonly database: Database,
    private readonly pointer: number,
  ) {
    this.c = database.c;
  }

  get columnCount(): number {
    return this.c._sqlite3_column_count(this.pointer);
  }

  step(): boolean {
    return this.database.check(this.c._sqlite3_step(this.pointer)) === ROW;
  }

  run(): void {
    this.step();
    this.c._sqlite3_reset(this.pointer);
  }

  close(): void {
    this.c._sqlite3_finalize(this.pointer);
  }

  value(column: number): Value {
    const { c, pointer } = this;
    const type = c._sqlite3_column_type(pointer, column);
    if (type === INTEGER || type === REAL) {
      const number = c._sqlite3_column_double(pointer, column);
      if (type === REAL || Number.isSafeInteger(number)) return number;
    } else if (type !== TEXT && type !== BLOB) return null;
    const at = (type === BLOB ? this.blobAt(column) : c._sqlite3_column_text(pointer, column)) >>> 0;
    const end = at + this.byteLength(column);
    if (type === BLOB) return this.database.heap.slice(at, end);
    const text = decodeUtf8(this.database.heap, at, end);
    return type === INTEGER ? BigInt(text) : text;
  }

  /** Where a blob lies in the heap until the next step; 0 if the cell is empty. */
  blobAt(column: number): number {
    return this.c._sqlite3_column_blob(this.pointer, column) >>> 0;
  }

  byteLength(column: number): number {
    const length = this.c._sqlite3_column_bytes(this.pointer, column);
    this.bytesRead += length;
    return length;
  }

  /** Parameters count from 1. */
  bind(index: number, value: Value): void {
    const { c, pointer, database } = this;
    if (typeof value === "number") {
      if (value === (value | 0)) c._sqlite3_bind_int(pointer, index, value);
      else c._sqlite3_bind_double(pointer, index, value);
    } else if (typeof value === "string") {
      const length = database.store(value);
      database.check(c._sqlite3_bind_text(pointer, index, database.scratch(0), length, TRANSIENT));
    } else if (value === null) c._sqlite3_bind_blob(pointer, index, 0, 0, 0);
    else if (typeof value === "bigint") c._sqlite3_bind_int64(pointer, index, value);
    else {
      const at = database.scratch(value.length + 1);
      database.heap.set(value, at);
      this.bindScratch(index, value.length);
    }
  }

  /** Binds the start of the scratch space as a blob. */
  bindScratch(index: number, length: number): void {
    this.database.check(this.c._sqlite3_bind_blob(this.pointer, index, this.database.scratch(0), length, TRANSIENT));
  }
}
