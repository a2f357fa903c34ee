// Which files the names on the command line stand for, and the columns that their folders' names hold.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { InputError } from "../errors.js";
import { fileError } from "../io/files/file-error.js";
import { type DeltaTable, deltaRootOf, readDeltaTable } from "./delta.js";

/** The columns that have one value in all of a file's rows, and that only its folders' names give: `year=2020/`. */
export type Partition = { name: string; value: string | number | null; type?: "integer" }[];

type Values = Record<string, string | null>;

interface Found {
  name: string;
  /** From the folders below the one that was named. */
  below: Values;
}

const EXPORT = "Export its rows as plain Parquet first.";
const inOrder = new Intl.Collator("en", { numeric: true }).compare;

export function listFiles(names: readonly string[]): { name: string; partition: Partition }[] {
  const tables = new Map<string, DeltaTable>();
  const tableAt = (folder: string): DeltaTable | undefined => {
    const root = deltaRootOf(folder);
    if (root !== undefined && !tables.has(root)) tables.set(root, readDeltaTable(root));
    return root === undefined ? undefined : tables.get(root);
  };
  const found = names.flatMap((name) => expand(name, {}, tableAt));
  // Of the folders that were typed, only those in which the files differ say anything about the rows.
  const typed = found.map(({ name }) => partitionOf(dirname(name)));
  const varies = (key: string): boolean => typed.some((partition) => partition[key] !== typed[0][key]);
  const keys = new Set([...keysOf(typed).filter(varies), ...keysOf(found.map(({ below }) => below))]);
  const columns = Array.from(keys, (key) => {
    const values = found.map(({ below }, i) => (Object.hasOwn(below, key) ? below[key] : (typed[i][key] ?? null)));
    const isWhole = values.every((value) => value === null || /^(?:0|-?[1-9]\d{0,8})$/.test(String(value)));
    return values.map((value): Partition[number] =>
      isWhole ? { name: key, value: value === null ? null : Number(value), type: "integer" } : { name: key, value },
    );
  });
  return found.map(({ name }, i) => ({ name, partition: columns.map((column) => column[i]) }));
}

function keysOf(partitions: readonly Values[]): string[] {
  return [...new Set(partitions.flatMap(Object.keys))];
}

/** A folder stands for its files in the order of their names, less markers such as `_SUCCESS` and hidden files. */
function expand(name: string, below: Values, tableAt: (folder: string) => DeltaTable | undefined): Found[] {
  if (name === "-") throw new InputError("--engine cannot read standard input. Save it to a file first.");
  try {
    const status = statSync(name);
    if (status.isFile()) {
      if (!tableAt(dirname(name))?.removed.has(resolve(name))) return [{ name, below }];
      throw new InputError(`${name} has been removed from its Delta table. Name the table's folder instead.`);
    }
    if (!status.isDirectory()) throw new InputError(`--engine cannot read the pipe ${name}. Save it to a file first.`);
    const table = tableAt(name);
    if (table) return currentFiles(table, name, below);
    refuseVersioned(name);
    // Spark too reads a partition whose column starts with an underscore.
    const inside = readdirSync(name).filter((entry) => !/^\.|^_[^=]*$/.test(entry));
    if (inside.length === 0) throw new InputError(`The folder ${name} has no files.`);
    return inside.sort(inOrder).flatMap((entry) => {
      const path = join(name, entry);
      return expand(path, { ...below, ...(statSync(path).isDirectory() && partitionOf(entry)) }, tableAt);
    });
  } catch (error) {
    throw fileError(error, "read", name);
  }
}

function currentFiles({ live, obstacle }: DeltaTable, folder: string, below: Values): Found[] {
  if (obstacle) throw new InputError(`${folder} is a Delta table ${obstacle}. ${EXPORT}`);
  const paths = [...live.keys()].filter((path) => path.startsWith(resolve(folder) + sep)).sort(inOrder);
  if (paths.length === 0) throw new InputError(`The current version of the Delta table ${folder} has no files.`);
  return paths.map((path) => ({ name: join(folder, relative(folder, path)), below: { ...below, ...live.get(path) } }));
}

/** These tables also keep the files of earlier versions. */
function refuseVersioned(folder: string): void {
  if (existsSync(join(folder, ".hoodie"))) throw new InputError(`${folder} is a Hudi table. ${EXPORT}`);
  const metadata = join(folder, basename(resolve(folder)) === "data" ? "../metadata" : "metadata");
  const entries = statSync(metadata, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(metadata) : [];
  if (entries.some((entry) => entry.endsWith(".metadata.json"))) {
    throw new InputError(`${folder} is an Iceberg table. ${EXPORT}`);
  }
}

/** Hive's way of naming folders. */
function partitionOf(folders: string): Values {
  const partition: Values = Object.create(null);
  for (const folder of folders.split(sep === "/" ? "/" : /[\\/]/)) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
    if (key !== undefined) partition[unescaped(key)] = value === "__HIVE_DEFAULT_PARTITION__" ? null : unescaped(value);
  }
  return partition;
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
