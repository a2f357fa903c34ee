// While a program has a database open, SQLite keeps its latest changes in a log beside it.
import { existsSync, realpathSync, statSync } from "node:fs";

/** The size of the log with this ending; undefined if there is none. It lies beside the file that a link leads to. */
export function logBytes(path: string, ending: "-wal" | "-journal"): number | undefined {
  const names = existsSync(path) ? [path, realpathSync(path)] : [path];
  const sizes = names.flatMap((name) => statSync(name + ending, { throwIfNoEntry: false })?.size ?? []);
  return sizes.length > 0 ? Math.max(...sizes) : undefined;
}
