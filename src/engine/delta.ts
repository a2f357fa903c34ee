// Delta tables keep files that are no longer part of them. Their log says which are.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";

export interface DeltaTable {
  /** By their full paths: the files of the current version, with their partitions' values, and those that left it. */
  live: Map<string, Record<string, string | null>>;
  removed: Set<string>;
  /** Why the files of the current version are not its rows, or cannot be told. */
  obstacle?: string;
}

interface Action {
  add?: { path: string; partitionValues?: Record<string, string | null>; deletionVector?: object | null };
  remove?: { path: string };
  metaData?: { configuration?: Record<string, string> };
}

const LOG = "_delta_log";
const COMMIT = /^\d{20}\.json$/;

/** The folder of the table that this folder is, or is a partition of. */
export function deltaRootOf(folder: string): string | undefined {
  const path = resolve(folder);
  if (existsSync(join(path, LOG))) return path;
  return basename(path).includes("=") ? deltaRootOf(dirname(path)) : undefined;
}

export function readDeltaTable(root: string): DeltaTable {
  const table: DeltaTable = { live: new Map(), removed: new Set() };
  const commits = readdirSync(join(root, LOG))
    .filter((name) => COMMIT.test(name))
    .sort();
  const withDeletions = new Set<string>();
  let mapsColumns = false;
  const pathOf = ({ path }: { path: string }): string => resolve(root, decodeURIComponent(path));
  for (const commit of commits) {
    const file = join(root, LOG, commit);
    const lines = readFileSync(file, "utf8").split("\n");
    try {
      const actions = lines.filter((line) => line.trim() !== "").map((line): Action => JSON.parse(line));
      // A commit may remove a file and add it again, in either order.
      for (const path of actions.flatMap(({ remove }) => (remove ? pathOf(remove) : []))) {
        table.live.delete(path);
        table.removed.add(path);
        withDeletions.delete(path);
      }
      for (const { add, metaData } of actions) {
        if (metaData) mapsColumns = (metaData.configuration?.["delta.columnMapping.mode"] ?? "none") !== "none";
        if (!add) continue;
        table.live.set(pathOf(add), add.partitionValues ?? {});
        table.removed.delete(pathOf(add));
        if (add.deletionVector) withDeletions.add(pathOf(add));
      }
    } catch {
      throw new InputError(`${file}, a part of a Delta table's log, is damaged.`);
    }
  }
  if (commits.length === 0 || commits.some((name, version) => Number.parseInt(name, 10) !== version)) {
    table.obstacle = "whose log no longer holds every commit";
  } else if (withDeletions.size > 0) table.obstacle = "with rows deleted by deletion vectors";
  else if (mapsColumns) table.obstacle = "whose columns have other names in its files";
  else if ([...table.live.keys()].some((path) => !path.startsWith(root) || /:[\\/]/.test(path.slice(root.length)))) {
    table.obstacle = "with files outside its folder";
  }
  return table;
}
