import type { Chunks, FileSet } from "../files/atomic.js";
import type { Bytes } from "../files/bytes.js";
import type { IsUtf8 } from "../files/encoding.js";
import type { ZipMember } from "../files/zip.js";
import type { Output } from "../output/plan.js";
import type { InputFormat, PointOptions, Reading, ReadOptions, Table } from "../types.js";

/** How the caller will go on to find the points, given the first rows of the table. */
export type Intent = (sample: Table) => PointOptions;

/** What a reader is given. For a text format, `bytes` are UTF-8 whatever the file held. */
export interface Source {
  /** What messages call the file. */
  name: string;
  /** Where it lies, if it is a file of its own. */
  path?: string;
  bytes: Bytes;
  /** The file of the same name with this extension, in the same folder or archive. Standard input has none. */
  sibling?(extension: string): Promise<Bytes | undefined>;
  /** For a format that is a zip archive: its files. */
  members?: readonly ZipMember[];
  /** See `Utf8Text.marked`. */
  marked?: boolean;
  isUtf8?: IsUtf8;
  /** With it, a large CSV is read on all threads. */
  intent?: Intent;
}

export type Reader = (source: Source, options: Reading & { format: InputFormat }) => Table | Promise<Table>;
export type Writer = (output: Output, path: string) => Chunks | FileSet;

export interface Format {
  /** The first is the usual one. */
  extensions: readonly string[];
  /** Only a binary format has this: a test of a file's first bytes, as Latin-1. */
  signature?: RegExp;
  /** For a format that is a zip archive: the path of a file that marks it. */
  member?: RegExp;
  /** For a text format that its first characters give away. */
  opening?: RegExp;
  /** The options that mean something for it. The others are refused. */
  options: readonly (keyof ReadOptions)[];
  /** Each loads the format's code when a file needs it. */
  reader(): Promise<Reader>;
  writer?(): Promise<Writer>;
  /** Whether its writer gives a `FileSet`, which cannot be piped or gzipped. */
  isSeveralFiles?: boolean;
}

/** A format that is recognised only to say what to do about it. */
export interface ForeignFormat {
  what: string;
  signature: RegExp;
  member?: RegExp;
  advice: string;
}
